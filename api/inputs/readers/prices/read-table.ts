import { range } from "../../../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { count, show } from "../../../../rtl-model/support/basics/wording.js";
import { isBlank, type Row } from "../tables/delimited-text.js";
import { parseNumber } from "../tables/numbers.js";
import { dayNumberReadings, looksLikeDate, timeOfDay } from "./cells/dates.js";
import { explainValue, findDecimalMark } from "./cells/decimal-mark.js";
import { isSummaryLabel } from "./cells/summary-labels.js";
import type { Day, PriceCollector } from "./collector.js";
import type { Grid } from "./grid.js";
import type { ColumnPlan } from "./layout/column-plan.js";
import { bestColumn, TICKER_ROLES, tickerIn } from "./layout/headings.js";
import { planColumns } from "./layout/plan-columns.js";
import type { TableLayout } from "./layout/table-layout.js";
import type { PriceFileOptions } from "./options.js";
import { type FactorColumn, parseFactor } from "./layout/factor-columns.js";

/** Where a table's prices are. With no `dateColumn`, the header dates each series. */
export type TablePlan = Omit<ColumnPlan, "dateColumn"> & { readonly grid: Grid; readonly dateColumn?: number };

const SEVERAL_STOCKS = "; if the table holds several stocks, name their column with --ticker-column";

export function planTable(layout: TableLayout, options: PriceFileOptions): TablePlan {
  const { grid, dateColumn } = layout;
  if (dateColumn !== undefined) return { grid, ...planColumns(layout, dateColumn, options) };

  const header = grid.head[layout.headerAt];
  const dated = [...header.cells.keys()].filter((column) => looksLikeDate(header.cells[column]));
  return {
    grid,
    shape: "wide",
    series: dated.map((column) => ({ column, ticker: "" })),
    tickerColumn: bestColumn(header.cells, range(dated[0]), TICKER_ROLES) ?? 0,
    headers: [header],
    unnamed: [],
    width: dated[dated.length - 1] + 1,
  };
}

/** Hands every price of a table to the collector, and gives their number. */
export async function readTable(
  plan: TablePlan,
  collector: PriceCollector,
  options: PriceFileOptions,
): Promise<number> {
  const { grid, dateColumn, tickerColumn, series, headers } = plan;
  const { file } = grid;
  const header = headers[headers.length - 1];
  const columns = series.map(({ column }) => column);
  const areSeries = tickerColumn === undefined;
  const mark = await findDecimalMark({ grid, headerLine: header.line, columns, areSeries }, options);
  collector.startTable(file, plan.shape === "one stock" || series.some(({ isWords }) => isWords) ? SEVERAL_STOCKS : "");
  const stocks = areSeries ? series.map(({ ticker }) => collector.stock(ticker)) : undefined;
  const stockOfRow = stockFinder(plan, collector);
  const completed = dateCompleter(plan);
  const withFactors = series.flatMap(({ factors }, i) => (factors === undefined ? [] : { factors, i }));
  let total = 0;

  await grid.forEachRow((row) => {
    const { cells, line } = row;
    if (line <= header.line || isLabel(row, plan)) return;
    const notPrices = whyNoPrices(row, plan);
    if (notPrices !== undefined) return collector.leaveOut("row", notPrices, line);
    checkWidth(row, plan);
    const rowStock = stockOfRow(row);
    let day: Day | undefined;
    let [priced, added] = [0, 0];
    for (let i = 0; i < columns.length; i++) {
      const cell = cells[columns[i]];
      const price = parseNumber(cell, mark);
      if (price !== undefined && price > 0 && price < Infinity) {
        if (dateColumn === undefined) day = collector.day(completed(header.cells[columns[i]]), header.line);
        else day ??= collector.day(completed(cells[dateColumn]), line);
        if (collector.add(day, stocks === undefined ? rowStock : stocks[i], price, line)) added++;
        priced++;
      } else if (Number.isNaN(price) || (price === undefined && series[i].isWords && !/^\W*\d/.test(cell))) {
        continue;
      } else if (options.skipBadPrices) {
        collector.leaveOut("price", "with a zero, negative, infinite or unreadable value", line);
      } else {
        const ticker = tickerColumn === undefined ? series[i].ticker : tickerIn(cells[tickerColumn]);
        const cause = `the price of ${show(ticker)} is ${explainValue(cell, mark)}`;
        const couldBeReturn = price !== undefined && price < 0 && price > -1;
        const advice = `${couldBeReturn ? "turn returns into prices first; " : ""}--skip-bad-prices treats such prices as gaps`;
        throw new InputError(`${cause}; ${advice}`, { file, line });
      }
    }
    // A split may fall on a day with no price.
    for (const { factors, i } of withFactors) {
      const factor = factorIn(row, factors, file);
      if (Number.isNaN(factor) || (factor === 1 && priced === 0)) continue;
      const date = day?.date ?? collector.date(completed(cells[dateColumn as number]), line);
      collector.splits.add(factors, stocks === undefined ? rowStock : stocks[i], date, factor);
    }
    if (added === 0) collector.leaveOut("row", priced === 0 ? "with no price" : "given twice", line);
    total += priced;
  });
  return total;
}

/** Puts into a date's text what the table says of it elsewhere: a workbook's calendar, or the zone in "Date (UTC)". */
function dateCompleter({ grid, headers, dateColumn = -1 }: TablePlan): (cell: string) => string {
  const isUtc = headers.some(({ cells }) => /(?<![a-z])(?:utc|gmt)\W*(?:time)?$/i.test(cells[dateColumn] ?? ""));
  return (cell) => {
    const time = isUtc ? timeOfDay(cell) : undefined;
    if (time !== undefined && time.zone === undefined) return `${cell} UTC`;
    return (grid.from1904 && dayNumberReadings(cell, true)?.ymd) || cell;
  };
}

/** NaN where the row gives none. */
function factorIn({ cells, line }: Row, { column, heading, kind }: FactorColumn, file: string): number {
  const factor = parseFactor(cells[column]);
  if (factor !== undefined || kind.isVague) return factor ?? NaN;
  const cause = `${show(heading)} is ${show(cells[column])}, but a split factor is a positive number or a ratio such as 2:1`;
  throw new InputError(cause, { file, line });
}

/** Gives −1 in a table whose rows name no stock. */
function stockFinder({ tickerColumn, grid }: TablePlan, collector: PriceCollector): (row: Row) => number {
  if (tickerColumn === undefined) return () => -1;
  const known = new Map<string, number>();
  return ({ cells, line }) => {
    const cell = cells[tickerColumn];
    let stock = known.get(cell);
    if (stock === undefined) {
      if (isBlank(cell)) throw new InputError(`column ${tickerColumn + 1} names no ticker`, { file: grid.file, line });
      known.set(cell, (stock = collector.stock(tickerIn(cell))));
    }
    return stock;
  };
}

/** The row that pandas puts under a header of two rows, with "Date" alone in it. */
function isLabel({ cells, line }: Row, { headers }: TablePlan): boolean {
  return line === headers[headers.length - 1].line + 1 && /^date(?:time)?$/i.test(cells.join("").trim());
}

function whyNoPrices({ cells }: Row, { dateColumn, headers }: TablePlan): string | undefined {
  // Nearly every row leaves here. What is left of a cut row starts with a digit too, and must be refused.
  if (dateColumn !== undefined && cells.length > 1 && /^\d/.test(cells[dateColumn] ?? "")) return undefined;
  if (headers.some((header) => header.cells.every((cell, i) => cell.trim() === (cells[i] ?? "").trim()))) {
    return "repeating the header";
  }
  if (dateColumn !== undefined && isSummaryLabel(cells[0]) && !looksLikeDate(cells[dateColumn] ?? "")) {
    return "of totals";
  }
  if (dateColumn !== undefined && !cells.some((cell) => /\d/.test(cell))) return "of text";
  if (!cells.every((cell, i) => i === 0 || isBlank(cell))) return undefined;
  if (looksLikeDate(cells[0])) return "with no price";
  const isTicker = dateColumn === undefined && cells.length > 1;
  return /^\s*[^\d\s]/.test(cells[0]) && !isTicker ? "of text" : undefined;
}

function checkWidth({ cells, line }: Row, { grid, width, unnamed, headers }: TablePlan): void {
  if (cells.length === width && unnamed.length === 0) return;
  const place = { file: grid.file, line };
  if (cells.length < width) {
    throw new InputError(
      `the row is cut short: it has ${count(cells.length, "cell")}, and the header has ${width}`,
      place,
    );
  }
  const beyond = cells.slice(width).map((_, extra) => width + extra);
  const stray = [...unnamed, ...beyond].find((column) => !isBlank(cells[column]));
  if (stray === undefined) return;
  const cause = `column ${stray + 1} holds ${show(cells[stray])} but has no heading on line ${headers[0].line}`;
  throw new InputError(cause, place);
}
