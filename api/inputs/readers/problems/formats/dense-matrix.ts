/** A square table of numbers, with or without names above it and beside it. */
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import { Entries } from "../../../problems/input/entries.js";
import { count, show } from "../../../../../rtl-model/support/basics/wording.js";
import type { TextFile } from "../../decode-text.js";
import { filledWidth, type Row } from "../../tables/delimited-text.js";
import { kindOfMatrix, type Listing, type ReadOptions } from "../listing.js";
import { filledCells, isCounting, isUnnamed, startWithRowNumbers } from "../text/heading-words.js";
import { quoteMarkedNames } from "../text/marked-names.js";
import { checkDeclaredSize } from "../text/numbered-nodes.js";
import { firstRecords, forEachRecord, isNumber, weightReader } from "../text/rows.js";

function isName(cell: string): boolean {
  return cell !== "" && !isNumber(cell) && !/^[+-]?(?:nan|inf|infinity)$/i.test(cell);
}

/** One word among numbers is a bad cell, not a name. */
function areMostlyNames(cells: readonly string[]): boolean {
  return 2 * cells.filter(isName).length > cells.filter((cell) => cell !== "").length;
}

/** Leaves out the lines of text above the table. */
export function withoutTitles(rows: readonly Row[]): readonly Row[] {
  const last = rows.at(-1)?.cells ?? [];
  const isTitle = ({ cells }: Row): boolean =>
    isName(cells[0]) && (filledWidth(cells) === 1 || cells.length < last.length - 1 || cells.length > last.length);
  const first = rows.findIndex((row) => !isTitle(row));
  return first < 0 ? rows : rows.slice(first);
}

/** Whether the rows are named as the columns are, which no price table and no edge list does. */
export function namesRowsAsColumns([header, ...body]: readonly Row[]): boolean {
  if (body.length === 0 || body[0].cells.length < 2) return false;
  // "a b" above "b c" is a path.
  if (filledWidth(body[0].cells) === 2 && isName(body[0].cells[1])) return false;
  const hasCorner = header.cells.length >= body[0].cells.length;
  const names = header.cells.slice(hasCorner ? 1 : 0, filledWidth(header.cells));
  if (!(hasCorner ? !isNumber(header.cells[0]) : names.some(isName)) || names.length < body.length) return false;
  // The first row and column of any symmetric matrix agree too, but its numbers repeat.
  if (names.every(isNumber) && new Set(names).size < names.length) return false;
  return body.every(({ cells }, row) => cells[0] === names[row]);
}

function isHeader(rows: readonly Row[], rowCount: number): boolean {
  const { cells } = rows[0];
  if (rowCount === 1) return false;
  if (namesRowsAsColumns(rows) || areMostlyNames(cells.slice(1))) return true;
  // pandas numbers the columns of a bare array.
  return cells.length === rowCount - 1 && isCounting(cells);
}

/** R and pandas number the rows of a table whose columns alone have names. */
function hasRowNumbers(header: Row, body: readonly Row[], size: number): boolean {
  const names = filledCells(header).slice(isUnnamed(header.cells[0]) ? 1 : 0);
  return names.length === size && names.some(isName) && startWithRowNumbers(body) && filledWidth(body[0].cells) > size;
}

export async function readDenseMatrix(given: TextFile, options: ReadOptions): Promise<Listing> {
  const source = quoteMarkedNames(given, options.header);
  const { file } = source;
  const top = withoutTitles(await firstRecords(source));
  if (top.length === 0) throw new InputError("the file has no rows", { file });
  let [rowCount, lastLine] = [0, 0];
  await forEachRecord(source, ({ line }) => {
    if (line >= top[0].line) [rowCount, lastLine] = [rowCount + 1, line];
  });
  const header = (options.header ?? isHeader(top, rowCount)) ? top[0] : undefined;
  const body = top.slice(header ? 1 : 0);
  if (body.length === 0) throw new InputError("the file has no rows below its heading", { file, line: lastLine });
  const [firstRow] = body;
  const size = rowCount - (header ? 1 : 0);
  const hasRowNames = areMostlyNames(body.map(({ cells }) => cells[0])) || (header && namesRowsAsColumns(top));
  const skip = hasRowNames || (header && hasRowNumbers(header, body, size)) ? 1 : 0;
  const width = filledWidth((header ?? firstRow).cells);
  const columns = width - (header && width < firstRow.cells.length && width === size ? 0 : skip);
  if (columns > size) {
    const shape = `${count(size, "row")} of ${count(columns, "value")}`;
    throw new InputError(`the matrix is cut short or not square: it ends after ${shape}`, { file, line: lastLine });
  }
  if (header ? columns < size : firstRow.cells.length - skip < size) {
    const cause = `the matrix must be square, but it has ${count(size, "row")} and ${count(columns, "column")}`;
    throw new InputError(cause, { file, line: top[0].line });
  }
  checkDeclaredSize(size, { file }, options);

  const columnNames = header?.cells.slice(width - size, width);
  const readWeight = weightReader(source, options);
  const entries = new Entries();
  const labels = new Set<string>();
  let blanks = 0;
  await forEachRecord(source, ({ cells, line }) => {
    if (line < firstRow.line) return;
    const row = labels.size;
    const refuse = (cause: string): never => {
      throw new InputError(cause, { file, line });
    };
    if (cells.length < skip + size || filledWidth(cells) > skip + size) {
      refuse(`the row has ${count(filledWidth(cells) - skip, "value")}, but the matrix has ${count(size, "row")}`);
    }
    const label = hasRowNames ? cells[0] : (columnNames?.[row] ?? String(row));
    if (columnNames && label !== columnNames[row]) {
      refuse(`row ${show(label)} stands where column ${show(columnNames[row])} does`);
    }
    if (labels.has(label)) refuse(`a second variable named ${show(label)}`);
    labels.add(label);
    for (let column = 0; column < size; column++) {
      const cell = cells[skip + column];
      if (cell === "") blanks++;
      const weight = cell === "" || cell === "0" ? 0 : readWeight(cell, line);
      if (weight !== 0) entries.add(row, column, weight, line);
    }
  });
  const warnings = [...source.warnings];
  if (blanks > 0) warnings.push(locate(`took ${count(blanks, "empty cell")} for 0`, { file }));
  return { labels: [...labels], entries, meaning: "matrix", kind: kindOfMatrix(entries), warnings };
}
