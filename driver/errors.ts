/** OPAE's result codes, and TIMEOUT for a wait that ran out of simulated time. */
export type DriverErrorCode =
  "INVALID_PARAM" | "BUSY" | "EXCEPTION" | "NOT_FOUND" | "NO_MEMORY" | "NOT_SUPPORTED" | "TIMEOUT";

export class DriverError extends Error {
  override readonly name = "DriverError";

  constructor(
    readonly code: DriverErrorCode,
    cause: string,
  ) {
    super(`${code}: ${cause}`);
  }
}
