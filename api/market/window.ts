import { InputError } from "../errors.js";
import { count, show } from "../problems/wording.js";
import type { PriceTable } from "./price-table.js";

export const DEFAULT_WINDOW_MONTHS = 36;

/** Two returns always correlate at ±1, so three, from four days, are the fewest that say anything. */
const FEWEST_DAYS = 4;

/** Calendar months as YYYY-MM, both included. */
export interface MonthRange {
  /** Unless given, the month that makes the window 36 months long. */
  readonly from?: string;
  /** Unless given, the last month with prices. */
  readonly to?: string;
}

export interface PriceWindow {
  /** The rows dated in the range. */
  readonly table: PriceTable;
  /** The first and last month that have rows. */
  readonly from: string;
  readonly to: string;
  readonly warnings: string[];
}

function monthOf(date: string): string {
  return date.slice(0, 7);
}

export function addMonths(month: string, months: number): string {
  const index = 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1 + months;
  return `${String(Math.floor(index / 12)).padStart(4, "0")}-${String((index % 12) + 1).padStart(2, "0")}`;
}

export function checkMonthRange({ from, to }: MonthRange): void {
  for (const [name, month] of Object.entries({ from, to })) {
    if (month !== undefined && !/^[1-9]\d{3}-(0[1-9]|1[0-2])$/.test(month)) {
      throw new InputError(`${name} must be a month written YYYY-MM, such as 2018-05, not ${show(month)}`);
    }
  }
  if (from !== undefined && to !== undefined && from > to) throw new InputError(`from (${from}) is after to (${to})`);
}

export function selectWindow({ tickers, dates, prices }: PriceTable, range: MonthRange): PriceWindow {
  checkMonthRange(range);
  const [earliest, latest] = [monthOf(dates[0]), monthOf(dates[dates.length - 1])];
  const to = range.to ?? latest;
  const from = range.from ?? addMonths(to, 1 - DEFAULT_WINDOW_MONTHS);
  const rows = [...dates.keys()].filter((row) => monthOf(dates[row]) >= from && monthOf(dates[row]) <= to);
  const available = `the prices run from ${earliest} to ${latest}`;
  if (rows.length < FEWEST_DAYS) {
    const found = `the window ${from} to ${to} holds ${count(rows.length, "day")}`;
    throw new InputError(`${found}, and correlations need at least ${FEWEST_DAYS}; ${available}`);
  }

  const table = { tickers, dates: rows.map((row) => dates[row]), prices: rows.map((row) => prices[row]) };
  const askedForMore = (range.from !== undefined && from < earliest) || to > latest;
  return {
    table,
    from: monthOf(table.dates[0]),
    to: monthOf(table.dates[rows.length - 1]),
    warnings: askedForMore ? [`the window ${from} to ${to} is only partly covered: ${available}`] : [],
  };
}
