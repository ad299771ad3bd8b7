import { InputError } from "../errors.js";
import { show } from "../problems/wording.js";
import type { TextFile } from "./decode-text.js";
import { firstLines, lineAt } from "./lines.js";

const SUPPORTED = 'DIMACS text graphs ("p edge NODES EDGES") and wide price tables ("Date,AAA,BBB"), plain or gzip';

/** Matched against the first bytes, one character each. */
const BINARY_FORMATS: readonly [RegExp, string][] = [
  [/^\d+\r?\n[cp]\s/, "a binary DIMACS graph"],
  // eslint-disable-next-line no-control-regex
  [/^PK\x03\x04/, "a zip archive or an xlsx workbook"],
  [/^\xd0\xcf.\xe0/, "an xls workbook"],
  [/^(?:BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd)/, "a bzip2, xz or zstd archive"],
];

/** Matched against the first lines. */
const TEXT_FORMATS: readonly [RegExp, string][] = [
  [/^%%MatrixMarket/i, "a Matrix Market file"],
  [/^p[ \t]+qubo\b/im, "a qbsolv QUBO file"],
  [/^p[ \t]+\w+[ \t]+\d/im, "a DIMACS file of another kind than edge or col"],
  [/^\s*[{[]/, "JSON"],
  [/^\s*</, "HTML or XML"],
  [/^#[ \t]*vartype/im, "a dimod COO file"],
  [/^\s*\d+[ \t]+\d+\s/, "an edge list, a METIS graph or a max-cut file"],
];

function unsupported(name: string, file: string): InputError {
  return new InputError(`this looks like ${name}, which is not supported. Supported are ${SUPPORTED}`, { file });
}

export function refuseBinaryFormats(bytes: Buffer, file: string): void {
  const start = bytes.toString("latin1", 0, 32);
  const match = BINARY_FORMATS.find(([pattern]) => pattern.test(start));
  if (match !== undefined) throw unsupported(match[1], file);
}

/** The error for a text that no reader took, naming its format where that shows. */
export function unknownFormat({ file, text }: TextFile): InputError {
  const head = firstLines(text, 100);
  const match = TEXT_FORMATS.find(([pattern]) => pattern.test(head));
  if (match !== undefined) return unsupported(match[1], file);
  const start = text.search(/\S/);
  const found = show(firstLines(text.slice(start), 1));
  const line = lineAt(text, start);
  return new InputError(`${found} starts no known format. Supported are ${SUPPORTED}`, { file, line });
}
