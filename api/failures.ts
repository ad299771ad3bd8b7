import { EXIT, SbmError } from "../rtl-model/support/errors.js";

/** How the command line and the server report an error. Any but ours is a fault in this program, and keeps its stack trace. */
export function describeFailure(error: unknown): Pick<SbmError, "exitStatus" | "message"> {
  if (error instanceof SbmError) return error;
  return { exitStatus: EXIT.failed, message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}
