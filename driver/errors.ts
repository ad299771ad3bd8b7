import { EXIT, SbmError } from "../rtl-model/support/errors.js";

/** OPAE's result codes; TIMEOUT for a wait that ran out of simulated time; CORRUPTED for a checksum that differs. */
export type DriverErrorCode =
  "INVALID_PARAM" | "BUSY" | "EXCEPTION" | "NOT_FOUND" | "NO_MEMORY" | "TIMEOUT" | "CORRUPTED";

export class DriverError extends SbmError {
  override readonly name = "DriverError";
  readonly exitStatus = EXIT.failed;

  constructor(
    readonly code: DriverErrorCode,
    /** The message without the code. */
    readonly reason: string,
  ) {
    super(`${code}: ${reason}`);
  }
}
