import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { InputError, locate } from "../../../../rtl-model/support/errors.js";
import { describeLeftOut, type LeftOut, LeftOutTally } from "../../market/left-out.js";
import type { Capitalization } from "../../market/shares.js";
import { count, show } from "../../../../rtl-model/support/basics/wording.js";
import { inputName, readBytes } from "../read-bytes.js";
import { isBlank, type Row } from "../tables/delimited-text.js";
import { type DecimalMark, parseNumber } from "../tables/numbers.js";
import { textOrWorkbook } from "../text-or-workbook.js";
import { explainValue, findDecimalMark } from "./cells/decimal-mark.js";
import { isSummaryLabel } from "./cells/summary-labels.js";
import { type Grid, textGrids } from "./grid.js";
import { bestColumn, namedColumn, plainHeading, PRICE_ROLES, TICKER_ROLES, tickerIn } from "./layout/headings.js";
import { checkPriceFileOptions, type PriceFileOptions } from "./options.js";
import { readSheets } from "./workbook.js";

interface LoadedCapitalizations {
  readonly capitalizations: Capitalization[];
  readonly notes: string[];
  readonly warnings: string[];
  readonly leftOut: LeftOut[];
}

interface CapitalizationOptions extends Pick<PriceFileOptions, "tickerColumn" | "decimal" | "encoding" | "sheet"> {
  /** The stocks that have prices, of which one may be called SUM or Total. */
  readonly tickers?: readonly string[];
}

/** Columns by number; −1 for one that is absent. */
interface Columns extends Record<keyof Capitalization, number> {
  readonly header: Row;
}

const CAP = /^(?:(?:market|mkt)?cap(?:itali[sz]ation)?s?|marketvalue|mcap|時価総額|总市值)$/;
const SHARES = /^(?:shares(?:outstanding|out)?|(?:outstanding|issued|numberof)shares|shrout|発行済み?株式数|总股本)$/;
/** How far rounded figures may be from their total. */
const ROUNDING = 0.005;
const POWERS = { K: 3, M: 6, B: 9, T: 12 };

/** Reads a table with a row for each stock and its market capitalisation, its number of shares, or both. */
export async function loadCapitalizations(
  path: string,
  options: CapitalizationOptions = {},
): Promise<LoadedCapitalizations> {
  checkPriceFileOptions(options);
  const input = textOrWorkbook(await readBytes(path), inputName(path), options.encoding);
  for await (const grid of "text" in input ? textGrids(input) : await readSheets(input, options.sheet)) {
    const columns = findColumns(grid, options);
    if (columns === undefined) continue;
    const loaded = await readRows(grid, columns, options);
    return "text" in input ? { ...loaded, warnings: [...input.warnings, ...loaded.warnings] } : loaded;
  }
  const cause = 'no header names tickers and their sizes, as "Ticker,MarketCap" or "Ticker,Shares" does';
  throw new InputError(cause, { file: input.file });
}

function findColumns({ head }: Grid, { tickerColumn }: CapitalizationOptions): Columns | undefined {
  for (const header of head) {
    const { cells } = header;
    const [cap, shares] = [CAP, SHARES].map((pattern) => cells.findIndex((cell) => pattern.test(plainHeading(cell))));
    if (cap < 0 && shares < 0) continue;
    const others = [...cells.keys()].filter((column) => column !== cap && column !== shares);
    const unheaded = others.length === 1 && !isBlank(cells[Math.max(cap, shares)]) && others[0] === 0 ? 0 : undefined;
    const ticker =
      tickerColumn === undefined
        ? (bestColumn(cells, others, TICKER_ROLES) ?? unheaded)
        : namedColumn(cells, others, tickerColumn);
    if (ticker !== undefined) {
      return { header, ticker, cap, shares, price: bestColumn(cells, others, PRICE_ROLES) ?? -1 };
    }
  }
  return undefined;
}

async function readRows(grid: Grid, columns: Columns, options: CapitalizationOptions): Promise<LoadedCapitalizations> {
  const { file } = grid;
  const { header } = columns;
  const sizes = [columns.cap, columns.shares].filter((column) => column >= 0);
  const numbers = { grid, headerLine: header.line, columns: [...sizes, columns.price], areSeries: false };
  const mark = await findDecimalMark(numbers, options);
  const found = new Map<string, { entry: Capitalization; line: number }>();
  const tally = new LeftOutTally();
  await grid.forEachRow(({ cells, line }) => {
    if (line <= header.line) return;
    const refuse = (cause: string): never => {
      throw new InputError(cause, { file, line });
    };
    if (cells.length === 1) return tally.add("row", "of text", `line ${line}`);
    if (isSummary(cells, columns, options)) return tally.add("row", "of totals", `line ${line}`);
    const isUnits = isBlank(cells[columns.ticker] ?? "") && !cells.some((cell) => /\d/.test(cell));
    // Millions in one column would be wrong beside plain numbers in another.
    if (isUnits && sizes.length === 1 && columns.price < 0) return tally.add("row", "of text", `line ${line}`);
    if (cells.length <= Math.max(columns.ticker, ...sizes) || !cells.slice(header.cells.length).every(isBlank)) {
      refuse(`the row has ${count(cells.length, "cell")}, and the header has ${header.cells.length}`);
    }
    const ticker = tickerIn(cells[columns.ticker]) || refuse(`column ${columns.ticker + 1} names no ticker`);
    const [cap, shares, price] = [columns.cap, columns.shares, columns.price].map((column) => {
      const value = parseAmount(cells[column] ?? "", mark);
      if (value !== undefined && !(value <= 0 || value === Infinity)) return value;
      return refuse(`${show(header.cells[column])} of ${show(ticker)} is ${explainValue(cells[column], mark)}`);
    });
    const first = found.get(ticker);
    if (Number.isNaN(cap) && Number.isNaN(shares)) tally.add("stock", "with neither capitalisation nor shares", ticker);
    else if (first === undefined) found.set(ticker, { entry: { ticker, cap, shares, price }, line });
    else if (Object.is(first.entry.cap, cap) && Object.is(first.entry.shares, shares)) {
      tally.add("row", "given twice", `line ${line}`);
    } else refuse(`${show(ticker)} is also on line ${first.line}, with other figures; give one row a stock`);
  });
  for (const [ticker, { entry, line }] of found) {
    if (!isSummaryLabel(ticker)) continue;
    const others = [...found.values()].map((other) => other.entry).filter((other) => other !== entry);
    if (!addsUp(entry, others)) continue;
    found.delete(ticker);
    tally.add("row", "of totals", `line ${line}`);
  }
  if (found.size === 0) throw new InputError("no figures follow the header", { file, line: header.line });
  const leftOut = tally.list();
  return {
    capitalizations: Array.from(found.values(), ({ entry }) => entry),
    notes: [`sizes are from ${sizes.map((column) => show(header.cells[column].trim())).join(" and ")}`],
    warnings: leftOut.map((group) => locate(describeLeftOut(group), { file })),
    leftOut,
  };
}

/** A company called Total has a ticker beside its name. */
function isSummary(cells: readonly string[], columns: Columns, { tickers = ["SUM"] }: CapitalizationOptions): boolean {
  const ticker = tickerIn(cells[columns.ticker] ?? "");
  if (ticker === "" || ticker === "-") return cells.some(isSummaryLabel);
  return isSummaryLabel(ticker) && !tickers.includes(ticker);
}

function addsUp(total: Capitalization, others: readonly Capitalization[]): boolean {
  const figure = Number.isNaN(total.cap) ? "shares" : "cap";
  return Math.abs(sum(others.map((other) => other[figure] || 0)) / total[figure] - 1) < ROUNDING;
}

/** A number that may end in K, M, B or T, as screeners write 3.4T. */
function parseAmount(cell: string, mark: DecimalMark): number | undefined {
  const [, digits = cell, suffix] = /^(.*\d) ?([KMBT])\s*$/i.exec(cell) ?? [];
  const value = parseNumber(digits, mark);
  return value && suffix ? value * 10 ** POWERS[suffix.toUpperCase() as keyof typeof POWERS] : value;
}
