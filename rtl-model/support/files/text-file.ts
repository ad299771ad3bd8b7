import { readFileSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { InputError } from "../errors.js";

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** As UTF-8, unless a byte order mark says UTF-16. The mark is dropped. */
function decodeText(bytes: Buffer): string {
  return new TextDecoder({ fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8").decode(bytes);
}

const CAUSES: Readonly<Record<string, string>> = { ENOENT: "there is no such file", EISDIR: "it is a folder" };

/** `from` is the line that asks for the file, which is then blamed if it cannot be read. */
export function readTextFile(file: string, from?: { readonly file: string; readonly line: number }): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    const cause = CAUSES[code] ?? message;
    throw from ? new InputError(`cannot read ${file}: ${cause}`, from) : new InputError(cause, { file });
  }
}

/** The first of the folders that has the file. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
}
