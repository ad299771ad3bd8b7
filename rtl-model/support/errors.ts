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

/** Bad input or usage: something the caller can mend, to be shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly file?: string;
  readonly line?: number;

  constructor(cause: string, location: InputLocation = {}) {
    super(locate(cause, location));
    this.file = location.file;
    this.line = location.line;
  }
}
