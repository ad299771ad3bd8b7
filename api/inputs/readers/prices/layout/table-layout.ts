import { InputError } from "../../../../../rtl-model/support/errors.js";
import { isBlank, type Row } from "../../tables/delimited-text.js";
import { isNumber } from "../../tables/numbers.js";
import { dayNumberReadings, looksLikeDate, monthReadings, unixTime } from "../cells/dates.js";
import type { Grid } from "../grid.js";
import { hasRole, roleOf } from "./headings.js";
import { hasAllQuotes, withoutNumber } from "./spell-out.js";

export interface TableLayout {
  readonly grid: Grid;
  /** The row that names the columns, as an index into the grid's head. */
  readonly headerAt: number;
  /** Undefined where the dates run across the header. */
  readonly dateColumn?: number;
  /** The first row with a date and a number. */
  readonly sample?: Row;
}

/** Finds the first of the grids that is a table of prices by date, and its header. */
export async function findTableLayout(grids: AsyncIterable<Grid> | Iterable<Grid>): Promise<TableLayout | undefined> {
  let withoutPrices: TableLayout | undefined;
  for await (const grid of grids) {
    const heading = grid.head.findIndex(namesDateColumn);
    // Any prose splits at spaces, so such a table must name its dates.
    if (grid.delimiter === " " && (heading < 0 || withoutPrices !== undefined)) break;
    const layout = datesDown(grid, heading) ?? datesAcross(grid) ?? unixTimesDown(grid);
    if (layout !== undefined) return layout;
    // With a heading but no readable date, the reader can still say what is wrong with the first row.
    if (heading >= 0 && grid.delimiter !== " ") {
      withoutPrices ??= { grid, headerAt: heading, dateColumn: grid.head[heading].cells.findIndex(isDateHeading) };
    }
  }
  return withoutPrices;
}

function isDateHeading(cell: string | undefined): boolean {
  return cell !== undefined && cell.length < 40 && roleOf(withoutNumber(cell)) === "date";
}

function namesDateColumn({ cells }: Row): boolean {
  return cells.length > 1 && cells.some(isDateHeading) && !cells.some(looksLikeDate);
}

/** −1 unless the row holds a date and a number. Beside a column headed "Date", eight digits are a volume. */
function dateColumnOf({ cells }: Row, headed: readonly number[]): number {
  const day =
    headed.find((at) => looksLikeDate(cells[at] ?? "") || dayNumberReadings(cells[at] ?? "") !== undefined) ??
    cells.findIndex((cell) => looksLikeDate(cell) && !(headed.length > 0 && isNumber(cell)));
  const column = day >= 0 ? day : ([...headed, 0].find((at) => monthReadings(cells[at] ?? "")) ?? -1);
  const isOtherNumber = (cell: string, at: number): boolean => at !== column && isNumber(cell) && !looksLikeDate(cell);
  return column >= 0 && cells.some(isOtherNumber) ? column : -1;
}

/** A title may hold a date and a number too, so the search starts at the row that names the date column, if one does. */
function datesDown(grid: Grid, heading: number): TableLayout | undefined {
  const { head, file } = grid;
  const headed = heading < 0 ? [] : head[heading].cells.flatMap((cell, at) => (isDateHeading(cell) ? at : []));
  const first = head.findIndex((row, at) => at > heading && dateColumnOf(row, headed) >= 0);
  if (first < 0) return undefined;
  const sample = head[first];
  const dateColumn = dateColumnOf(sample, headed);

  // The header is the row that names the date column or, failing that, the last undated one above the prices.
  const couldBeHeader = ({ cells }: Row): boolean =>
    !looksLikeDate(cells[dateColumn] ?? "") && cells.some((cell, column) => column !== dateColumn && !isBlank(cell));
  const above = head.slice(0, first);
  const titled = above.findLastIndex((row) => couldBeHeader(row) && isDateHeading(row.cells[dateColumn]));
  const headerAt = titled >= 0 ? titled : above.findLastIndex(couldBeHeader);
  if (headerAt >= 0) return { grid, headerAt, dateColumn, sample };
  throw new InputError('prices start here with no header above them, such as "Date,AAA,BBB"', {
    file,
    line: sample.line,
  });
}

/** Any large number could be one, so the header must name it a date, or a time beside quotes. */
function unixTimesDown(grid: Grid): TableLayout | undefined {
  for (const [headerAt, { cells }] of grid.head.entries()) {
    const sample = grid.head[headerAt + 1];
    const namesTime = (cell: string): boolean =>
      /^\s*(?:t|time|unix(?:.?time)?|epoch|open.?time)\s*$/i.test(cell) &&
      (hasAllQuotes(cells) || cells.some((other) => hasRole(other, ["adjusted", "close"])));
    const dateColumn = cells.findIndex(
      (cell, at) => unixTime(sample?.cells[at] ?? "") !== undefined && (isDateHeading(cell) || namesTime(cell)),
    );
    if (dateColumn >= 0) return { grid, headerAt, dateColumn, sample };
  }
  return undefined;
}

function datesAcross(grid: Grid): TableLayout | undefined {
  const headerAt = grid.head.findLastIndex(({ cells }) => {
    const first = cells.findIndex(looksLikeDate);
    const rest = cells.slice(first).filter((cell) => !isBlank(cell));
    return first > 0 && rest.length > 1 && rest.every(looksLikeDate);
  });
  const hasPrices = headerAt >= 0 && grid.head.slice(headerAt + 1).some(({ cells }) => cells.some(isNumber));
  return hasPrices ? { grid, headerAt } : undefined;
}
