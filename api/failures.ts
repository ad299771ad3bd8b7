/** How the command line and the server tell bad input from a job that failed. */

export interface Failure {
  readonly kind: "input" | "failed";
  readonly message: string;
}

/** The errors whose message says it all. They are told by name so that their modules need not be loaded. */
const KIND_BY_ERROR_NAME = new Map<string, Failure["kind"]>([
  ["InputError", "input"],
  ["OutputError", "input"],
  ["WaveformError", "input"],
  ["DesignError", "input"],
  ["JobError", "input"],
  ["ElaborationError", "input"],
  ["CosimError", "input"],
  ["ProtocolError", "input"],
  ["DriverError", "failed"],
  ["CrossCheckError", "failed"],
  ["StudyError", "failed"],
  ["AssertionFailure", "failed"],
  ["ProtocolViolation", "failed"],
]);

/** Any other error is a fault in this program, and keeps its stack trace. */
export function describeFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { kind: "failed", message: String(error) };
  const kind = KIND_BY_ERROR_NAME.get(error.name);
  return kind ? { kind, message: error.message } : { kind: "failed", message: error.stack ?? error.message };
}
