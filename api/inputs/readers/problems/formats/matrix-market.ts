/** Matrix Market: a banner, the sizes, then `i j value` from 1 (coordinate) or values column by column (array). */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { lineAt } from "../../../../../rtl-model/support/files/lines.js";
import { kindOfMatrix, type Listing, type ReadOptions } from "../listing.js";
import { LineScanner } from "../text/line-scanner.js";
import { NumberedNodes } from "../text/numbered-nodes.js";

const BANNER = /^[ \t]*%%?MatrixMarket\b([^\n]*)/im;
const BANNER_WORDS = [
  ["matrix"],
  ["coordinate", "array"],
  ["real", "double", "integer", "unsigned-integer", "pattern"],
  ["general", "symmetric"],
] as const;

export function hasMatrixMarketBanner({ text }: TextFile): boolean {
  return BANNER.test(text.slice(0, 2 ** 16));
}

/** Some collections keep the banner but turn the line of sizes into a comment, which leaves an edge list. */
export function lacksSizes(source: TextFile): boolean {
  const scanner = new LineScanner(source);
  return scanner.next() && scanner.width === 2 && /\bcoordinate\b/i.test(BANNER.exec(source.text)![1]);
}

function readBanner({ file, text }: TextFile): string[] {
  const banner = BANNER.exec(text);
  if (banner === null) throw new InputError('the banner "%%MatrixMarket matrix ..." is missing', { file, line: 1 });
  const words = banner[1].trim().toLowerCase().split(/\s+/);
  for (const [at, choices] of BANNER_WORDS.entries()) {
    if (choices.some((choice) => choice === words[at])) continue;
    const cause = `the banner has ${show(words[at] ?? "")} where a problem needs ${choices.join(" or ")}`;
    throw new InputError(cause, { file, line: lineAt(text, banner.index) });
  }
  return words;
}

export function readMatrixMarket(source: TextFile, options: ReadOptions): Listing {
  const [, layout, field, symmetry] = readBanner(source);
  const scanner = new LineScanner(source);
  const sizes = layout === "array" ? ["ROWS", "COLUMNS"] : ["ROWS", "COLUMNS", "ENTRIES"];
  if (!scanner.next() || scanner.width !== sizes.length || !sizes.every((_, at) => scanner.isCount(at))) {
    throw scanner.expected(`the sizes "${sizes.join(" ")}"`);
  }
  const [rows, columns, declared] = [0, 1, 2].map((at) => scanner.number(at));
  if (rows !== columns) throw scanner.error(`the matrix must be square, not ${rows} by ${columns}`);
  const nodes = new NumberedNodes(scanner, rows, options);
  if (layout === "array") readArray(scanner, nodes, symmetry === "symmetric");
  else {
    const [width, entry] = field === "pattern" ? [2, '"I J"'] : [3, '"I J VALUE"'];
    while (scanner.next()) {
      if (scanner.width !== width) throw scanner.expected(`an entry ${entry}`);
      nodes.addLine(0);
    }
    nodes.checkLineCount(declared, "line");
  }
  const { labels, entries } = nodes;
  const negative = field === "unsigned-integer" ? entries.weights.findIndex((weight) => weight < 0) : -1;
  if (negative >= 0) {
    const cause = `the value ${entries.weights[negative]} is below 0, but the banner says unsigned-integer`;
    throw new InputError(cause, { file: source.file, line: entries.origins[negative] });
  }
  const kind = field === "pattern" ? "mis" : kindOfMatrix(entries);
  return { labels, entries, meaning: symmetry === "symmetric" ? "triangle" : "matrix", kind, repeatsAdd: true };
}

function readArray(scanner: LineScanner, nodes: NumberedNodes, lowerTriangle: boolean): void {
  const size = nodes.labels.length;
  let [row, column, found] = [0, 0, 0];
  while (scanner.next()) {
    if (scanner.width !== 1) throw scanner.expected("one value on each line");
    const value = scanner.weight(0);
    if (value !== 0 && column < size) nodes.entries.add(row, column, value, scanner.line);
    found++;
    if (++row < size) continue;
    column++;
    row = lowerTriangle ? column : 0;
  }
  nodes.checkLineCount(lowerTriangle ? (size * (size + 1)) / 2 : size * size, "value", found);
}
