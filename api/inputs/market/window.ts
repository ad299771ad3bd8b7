import { InputError } from "../../../rtl-model/support/errors.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { lastRowUpTo, type PriceTable } from "./price-table.js";

export const DEFAULT_WINDOW_MONTHS = 36;

const MONTH = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])$/;

/** Two returns always correlate at ±1, so three, from four days, are the fewest that say anything. */
const FEWEST_DAYS = 4;

/** Calendar months as YYYY-MM, both included. */
export interface MonthRange {
  /** Unless given, the month that makes the window 36 months long. */
  readonly from?: string;
  /** Unless given, the last month with prices. */
  readonly to?: string;
}

interface PriceWindow {
  /** The first and last row dated in the range. */
  readonly firstRow: number;
  readonly lastRow: number;
  /** The first and last month that have rows. */
  readonly from: string;
  readonly to: string;
  readonly warnings: string[];
}

export function monthOf(date: string): string {
  return date.slice(0, 7);
}

export function addMonths(month: string, months: number): string {
  const index = 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1 + months;
  return `${String(Math.floor(index / 12)).padStart(4, "0")}-${String((index % 12) + 1).padStart(2, "0")}`;
}

export function checkMonthRange({ from, to }: MonthRange): void {
  for (const [name, month] of Object.entries({ from, to })) {
    if (month !== undefined && !(typeof month === "string" && MONTH.test(month))) {
      throw new InputError(`${name} must be a month written YYYY-MM, such as 2018-05, not ${show(month)}`);
    }
  }
  if (from !== undefined && to !== undefined && from > to) throw new InputError(`from (${from}) is after to (${to})`);
}

export function selectWindow(table: PriceTable, range: MonthRange): PriceWindow {
  const { dates } = table;
  checkMonthRange(range);
  const [earliest, latest] = [monthOf(dates[0]), monthOf(dates[dates.length - 1])];
  const to = range.to ?? latest;
  const from = range.from ?? addMonths(to, 1 - DEFAULT_WINDOW_MONTHS);
  const [firstRow, lastRow] = [lastRowUpTo(table, addMonths(from, -1)) + 1, lastRowUpTo(table, to)];
  const days = Math.max(0, lastRow - firstRow + 1);
  const available = `the prices run from ${earliest} to ${latest}`;
  if (days < FEWEST_DAYS) {
    const found = `the window ${from} to ${to} holds ${count(days, "day")}`;
    throw new InputError(`${found}, and correlations need at least ${FEWEST_DAYS}; ${available}`);
  }

  const askedForMore = (range.from !== undefined && from < earliest) || to > latest;
  return {
    firstRow,
    lastRow,
    from: monthOf(dates[firstRow]),
    to: monthOf(dates[lastRow]),
    warnings: askedForMore ? [`the window ${from} to ${to} is only partly covered: ${available}`] : [],
  };
}
