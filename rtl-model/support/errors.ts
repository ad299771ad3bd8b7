export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** The base of all our errors. Its message says all that a user needs, so it is shown without a stack trace. */
export abstract class SbmError extends Error {
  /** What `sbm` exits with: 1 if the work ran and failed, 2 for bad input. */
  abstract readonly exitStatus: 1 | 2;
}

/** Where in the input a fault lies. Lines count from 1. */
export interface InputLocation {
  readonly file?: string;
  readonly line?: number;
}

/** `file:line: text`, with as much of the location as is known. */
export function locate(text: string, { file, line }: InputLocation): string {
  if (file === undefined) return line === undefined ? text : `line ${line}: ${text}`;
  return line === undefined ? `${file}: ${text}` : `${file}:${line}: ${text}`;
}

/** Bad input or usage: something the caller can mend. */
export class InputError extends SbmError {
  override readonly name = "InputError";
  readonly exitStatus = EXIT.badInput;
  readonly file?: string;
  readonly line?: number;

  constructor(cause: string, location: InputLocation = {}) {
    super(locate(cause, location));
    this.file = location.file;
    this.line = location.line;
  }
}

/** A design, host or device that cannot be built. */
export class DesignError extends SbmError {
  override readonly name = "DesignError";
  readonly exitStatus = EXIT.badInput;
}

/** Says where a value was refused. Any other error stays as it is. */
export function refusedAt(where: string, error: unknown): unknown {
  return error instanceof RangeError ? new RangeError(`${where}: ${error.message}`) : error;
}
