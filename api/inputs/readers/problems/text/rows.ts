/** Rows of cells for the formats that people also keep in spreadsheets: edge lists and matrices. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth, forEachRow, type Row } from "../../tables/delimited-text.js";
import { DECIMAL_MARKS, parseNumber } from "../../tables/numbers.js";
import type { ReadOptions } from "../listing.js";
import { LineScanner, parseDecimal } from "./line-scanner.js";

export const WHITE_SPACE = " ";
export const SAMPLED_LINES = 100;

/** A spreadsheet's #DIV/0! or #N/A. */
export const ERROR_VALUE = /^#(?:[A-Z/0]+[!?]|N\/A)$/;

/** Quotes keep a name with spaces whole, and braces a dictionary of NetworkX. */
export const WORDS = /"([^"]*)"|\{.*|\S+/g;

/** Not a comment, nor Excel's line that names the delimiter. A spreadsheet may quote a comment, but as its row's only cell. */
function isData({ cells, quoted }: Row): boolean {
  const [first] = cells;
  if (!/^[#%]/.test(first)) return first !== "sep=";
  return ERROR_VALUE.test(first) || (quoted === true && (filledWidth(cells) > 1 || !/\s/.test(first)));
}

/** With a decimal point or a decimal comma. */
export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseDecimal(cell.replace(",", ".")));
}

/** The one that most of the first lines have. */
export function delimiterOf(source: TextFile): string {
  const scanner = new LineScanner(source, false);
  const lines: { content: string; hasDecimalCommas: boolean }[] = [];
  while (lines.length < SAMPLED_LINES && scanner.next()) {
    const { content, width } = scanner;
    lines.push({
      content,
      hasDecimalCommas: width > 1 && !/,\s|\s,/.test(content) && scanner.fields().every(isNumber),
    });
  }
  const splits = (delimiter: string): boolean =>
    2 * lines.filter((line) => line.content.includes(delimiter) && !line.hasDecimalCommas).length > lines.length ||
    (delimiter === "\t" &&
      lines.length > 0 &&
      lines.every(({ content }) => content.includes("\t") && !content.includes(" ")));
  return [";", "|", "\t", ","].find(splits) ?? WHITE_SPACE;
}

/** Lets a list under two counts be read as it was before it was saved as CSV. */
export function withoutDelimiters(source: TextFile): TextFile {
  const delimiter = delimiterOf(source);
  if (delimiter === WHITE_SPACE || delimiter === "\t") return source;
  const scanner = new LineScanner(source, false);
  const isList = scanner.next() && /^"?\d+"?\s*[,;|]\s*"?\d+"?[\s,;|]*$/.test(scanner.content);
  return isList ? { ...source, text: source.text.replaceAll(delimiter, " ").replaceAll('"', "") } : source;
}

/** Visits the rows that are not empty or comments, their cells trimmed, until `visit` returns "stop". */
export async function forEachRecord(source: TextFile, visit: (row: Row) => "stop" | void): Promise<void> {
  const delimiter = delimiterOf(source);
  if (delimiter === WHITE_SPACE) {
    const scanner = new LineScanner(source, false);
    while (scanner.next()) {
      if (visit(splitWords(scanner)) === "stop") return;
    }
    return;
  }
  const visitData = (found: Row): "stop" | void => {
    const row = { ...found, cells: found.cells.map((cell) => cell.trim()) };
    return isData(row) ? visit(row) : undefined;
  };
  await forEachRow(source, delimiter, visitData, true);
}

function splitWords(scanner: LineScanner): Row {
  const { content, line } = scanner;
  if (!/["{]/.test(content)) return { cells: scanner.fields(), line };
  const cells = Array.from(content.matchAll(WORDS), ([word, quoted]) => quoted ?? word);
  return { cells, line, quoted: content.startsWith('"') };
}

export async function firstRecords(source: TextFile): Promise<Row[]> {
  const rows: Row[] = [];
  await forEachRecord(source, (row) => (rows.push(row) < SAMPLED_LINES ? undefined : "stop"));
  return rows;
}

/** Reads a cell as a finite number, with a decimal comma if the text has one that cannot be a thousands separator. */
export function weightReader(source: TextFile, { decimal }: ReadOptions): (cell: string, line: number) => number {
  const sample = source.text.slice(0, 2 ** 20).replace(/^[ \t]*[#%].*/gm, "");
  const commaIsFree = delimiterOf(source) !== ",";
  const showsComma = commaIsFree && /\d,(?:\d\d?|\d{4,})(?![\d,.])|(?<![\d,])0,\d/.test(sample);
  const mark = DECIMAL_MARKS[decimal ?? (showsComma ? "comma" : "point")];
  return (cell, line) => {
    const location = { file: source.file, line };
    const needsMark = cell.includes(",") || (mark === "," && cell.includes("."));
    const hasOnlyOtherMark = needsMark && !cell.includes(mark);
    if (hasOnlyOtherMark && decimal === undefined) {
      throw new InputError(`the decimal mark of ${show(cell)} is in doubt: give --decimal point or comma`, location);
    }
    const weight = needsMark ? parseNumber(cell, mark) : parseDecimal(cell);
    if (Number.isFinite(weight)) return weight!;
    throw new InputError(`the weight ${show(cell)} is not a finite number`, location);
  };
}
