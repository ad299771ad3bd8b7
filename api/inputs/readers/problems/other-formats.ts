/** Errors for files that are in none of our formats, naming theirs where it shows. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../decode-text.js";
import { firstLines, lineAt } from "../../../../rtl-model/support/files/lines.js";
import { FILE_FORMATS } from "./format-names.js";

const SUPPORTED = `--format takes ${FILE_FORMATS.join(", ")}`;

/** Matched against the first bytes, one character each. */
const BINARY_FORMATS: readonly [RegExp, string][] = [
  [/^(?:BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd)/, "a bzip2, xz or zstd archive: unpack it, or pipe it in"],
  [/^DIMODBQM/, "dimod's binary file: save the JSON of to_serializable() instead"],
  [/^\x93NUMPY/, "a NumPy array: save it with savetxt() instead"],
];

/** Matched against the first lines. */
const TEXT_FORMATS: readonly [RegExp, string][] = [
  [/^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d/im, "a DIMACS file of another kind than an undirected graph"],
  [/^\s*\[/, "a JSON array"],
  [/^\s*<[?!a-z][^\n,]*(?:\n|$)/i, "HTML or XML"],
  [/^\s*(?:(?:strict )?(?:di)?graph\b[^\n,]{0,80}\s*[{[]|\*vertices\b)/i, "a DOT, GML or Pajek graph"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer in place of the data"],
];

export function refuseBinaryFormats(bytes: Buffer, file: string): void {
  const start = bytes.toString("latin1", 0, 32);
  const match = BINARY_FORMATS.find(([pattern]) => pattern.test(start));
  if (match !== undefined) throw new InputError(`this is ${match[1]}`, { file });
}

export function refuseTextFormats({ file, text }: TextFile): void {
  const head = firstLines(text.slice(0, 2 ** 14), 100);
  const match = TEXT_FORMATS.find(([pattern]) => pattern.test(head));
  if (match !== undefined) {
    throw new InputError(`this looks like ${match[1]}, which is not read; ${SUPPORTED}`, { file });
  }
}

export function unknownFormat({ file, text }: TextFile): InputError {
  const start = text.search(/\S/);
  const found = show(firstLines(text.slice(start), 1));
  return new InputError(`${found} starts no known format; ${SUPPORTED}`, { file, line: lineAt(text, start) });
}
