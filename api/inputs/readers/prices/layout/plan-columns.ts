import { InputError } from "../../../../../rtl-model/support/errors.js";
import { firstFew, show } from "../../../../../rtl-model/support/basics/wording.js";
import { filledWidth, isBlank, type Row } from "../../tables/delimited-text.js";
import { isNumber, parseNumber } from "../../tables/numbers.js";
import type { PriceFileOptions } from "../options.js";
import { factorColumn, isSurelyFactor } from "./factor-columns.js";
import type { ColumnPlan, Series } from "./column-plan.js";
import { fieldsByStock } from "./fields-by-stock.js";
import { bestColumn, hasRole, namedColumn, PRICE_ROLES, roleOf, TICKER_ROLES, tickerIn } from "./headings.js";
import { spellOut } from "./spell-out.js";
import type { TableLayout } from "./table-layout.js";

/** What pandas, R and people call a column of row numbers. */
const ROW_NUMBER_HEADING = /^(?:|#|index|no\.?|unnamed: 0)$/i;

/** A header, with what the first row of prices shows of its columns. */
interface Columns {
  readonly header: Row;
  /** The headings, spelt out and without their numbers. */
  readonly names: readonly string[];
  /** Those with a heading, apart from the dates, times and row numbers. */
  readonly named: number[];
  holdsText(column: number): boolean;
  refuse(cause: string): never;
}

/** Tells the shape of a table from its headings, and picks the columns to read. */
export function planColumns(layout: TableLayout, dateColumn: number, options: PriceFileOptions): ColumnPlan {
  const grouped = fieldsByStock(layout, dateColumn, options);
  if (grouped !== undefined) return grouped;

  const { grid, headerAt, sample } = layout;
  const header = grid.head[headerAt];
  const { cells } = header;
  const holdsText = (column: number): boolean => {
    const cell = sample?.cells[column] ?? "";
    return !isNumber(cell) && parseNumber(cell, ".") === undefined;
  };
  const isPassedOver = (column: number): boolean =>
    column === dateColumn ||
    (column < dateColumn && ROW_NUMBER_HEADING.test(cells[column].trim())) ||
    (holdsText(column) && roleOf(cells[column]) === "clock");
  const width = Math.max(dateColumn + 1, filledWidth(cells));
  const others = [...cells.keys()].filter((column) => column < width && !isPassedOver(column));
  const body = grid.head.filter(({ line }) => line >= (sample?.line ?? Infinity));
  const names = spellOut(cells, body);
  const columns: Columns = {
    header,
    names,
    named: others.filter((column) => !isBlank(cells[column])),
    holdsText,
    refuse(cause) {
      throw new InputError(cause, { file: grid.file, line: header.line });
    },
  };
  const common = { dateColumn, headers: [header], width, unnamed: [] };

  const { price, ticker } = priceAndTicker(columns, options);
  const factors = factorColumn(
    cells,
    names,
    columns.named.filter((column) => column !== price && column !== ticker),
  );
  if (price === undefined) {
    const unnamed = others.filter((column) => isBlank(cells[column]));
    const isWords = (column: number): boolean =>
      !body.some((row) => isNumber(row.cells[column] ?? "")) &&
      body.some((row) => parseNumber(row.cells[column] ?? "", ".") === undefined);
    const series = tickerSeries(columns).map((one) => ({ ...one, isWords: isWords(one.column) }));
    if (factors === undefined || factors.kind.isVague) return { ...common, shape: "wide", series, unnamed };
    const stocks = series.filter(({ column }) => column !== factors.column);
    if (stocks.length === 1) return { ...common, shape: "wide", series: [{ ...stocks[0], factors }], unnamed };
    const advice = "name the prices beside them with --price-column, or give each stock a table of its own";
    columns.refuse(`nothing says which prices the split factors in ${show(factors.heading)} are for; ${advice}`);
  }
  checkOnlyColumn(columns, price, options);
  const isRaw = roleOf(names[price]) !== "adjusted";
  const series = [{ column: price, ticker: grid.name, field: cells[price].trim(), ...(isRaw && { factors }) }];
  return { ...common, shape: ticker === undefined ? "one stock" : "long", series, tickerColumn: ticker };
}

/** Neither is found in a wide table. */
function priceAndTicker(columns: Columns, options: PriceFileOptions): { price?: number; ticker?: number } {
  const { header, names, named, holdsText } = columns;
  const { cells } = header;
  const headings = (): string => `the headings are ${firstFew(named.map((column) => show(cells[column].trim())))}`;
  const chosen = (name: string | undefined): number | undefined => {
    if (name === undefined) return undefined;
    return (
      namedColumn(cells, named, name) ??
      namedColumn(names, named, name) ??
      columns.refuse(`no column is headed ${show(name)}; ${headings()}`)
    );
  };
  // "Value" heads a field if it stands alone or among other fields, and an index if it stands beside "Growth".
  const known = named.filter((column) => ![undefined, "vaguePrice"].includes(roleOf(names[column])));
  const mostlyKnown = 2 * known.length >= named.length || named.length === 1;
  const sureRoles = PRICE_ROLES.filter((role) => role !== "vaguePrice");

  const price = chosen(options.priceColumn) ?? bestColumn(names, named, mostlyKnown ? PRICE_ROLES : sureRoles);
  const couldNameStocks = (column: number): boolean =>
    column !== price && (price !== undefined || holdsText(column) || hasRole(names[column], ["ticker"]));
  const ticker = chosen(options.tickerColumn) ?? bestColumn(names, named.filter(couldNameStocks), TICKER_ROLES);
  if (price !== undefined) return { price, ticker };

  const rest = named.filter((column) => column !== ticker && !holdsText(column) && !isSurelyFactor(names[column]));
  if (ticker !== undefined && rest.length === 1 && roleOf(names[rest[0]]) !== "other") {
    return { price: rest[0], ticker };
  }
  if (ticker === undefined && !(mostlyKnown && known.length > 3)) return {};
  return columns.refuse(`no column holds closing prices: ${headings()}; name the one to use with --price-column`);
}

/** A heading that repeats, as Close does or pandas's Close.1, belongs to several stocks that nothing here names. */
function checkOnlyColumn(
  { header: { cells }, named, refuse }: Columns,
  price: number,
  options: PriceFileOptions,
): void {
  const heading = cells[price].trim();
  const stem = (cell: string): string => (options.priceColumn === undefined ? cell.replace(/\.\d+$/, "") : cell);
  const rival = named.find((column) => column !== price && stem(cells[column].trim()) === heading);
  if (rival === undefined) return;
  const cause = `${show(heading)} heads both column ${price + 1} and column ${rival + 1}`;
  refuse(`${cause}: head each stock's prices with its ticker, after the column of dates`);
}

function tickerSeries({ header, named, refuse }: Columns): Series[] {
  const columnOf = new Map<string, number>();
  for (const column of named) {
    const ticker = tickerIn(header.cells[column]);
    const first = columnOf.get(ticker);
    if (first !== undefined) {
      refuse(`the ticker ${show(ticker)} heads both column ${first + 1} and column ${column + 1}`);
    }
    columnOf.set(ticker, column);
  }
  if (columnOf.size === 0) refuse("the header names no ticker");
  return Array.from(columnOf, ([ticker, column]) => ({ ticker, column }));
}
