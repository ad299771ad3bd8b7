import { EXIT, SbmError } from "../rtl-model/support/errors.js";
import { failedWrite } from "../rtl-model/support/files/atomic-file.js";

/** Wherever these come from, scratch files included, a write has failed. */
const WRITE_CODES = ["ENOSPC", "EDQUOT", "EFBIG", "EROFS"];
const WRITE_CALLS = ["mkdir", "mkdtemp"];

/** How the command line and the server report an error. Any but ours is a fault in this program, and keeps its stack trace. */
export function describeFailure(error: unknown): Pick<SbmError, "exitStatus" | "message"> {
  if (error instanceof SbmError) return error;
  const { code = "", syscall = "", path = "a working file" } = Object(error) as NodeJS.ErrnoException;
  if (WRITE_CODES.includes(code) || WRITE_CALLS.includes(syscall)) return failedWrite(path, error);
  return { exitStatus: EXIT.failed, message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}
