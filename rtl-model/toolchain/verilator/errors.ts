import { EXIT, SbmError } from "../../support/errors.js";

/** Something the caller can mend: a program is not installed, or the user's code does not compile or fit. */
export class VerilatorBuildError extends SbmError {
  override readonly name = "VerilatorBuildError";
  readonly exitStatus = EXIT.badInput;
}

export type VerilatorFailure = "died" | "hung" | "finished" | "stopped";

/** The simulation has ended before its time, and cannot go on. */
export class VerilatorError extends SbmError {
  override readonly name = "VerilatorError";
  readonly exitStatus = EXIT.failed;

  constructor(
    readonly code: VerilatorFailure,
    message: string,
  ) {
    super(message);
  }
}
