import { InputError, type InputLocation } from "../../../rtl-model/support/errors.js";
import { count } from "../../../rtl-model/support/basics/wording.js";

/** Dates times stocks. The table then takes 800 MB. */
const MAX_CELLS = 100_000_000;

/** Prices by day and stock, whatever file or model they came from. */
export interface PriceTable {
  readonly tickers: readonly string[];
  /** YYYY-MM-DD, ascending and distinct; at least one. */
  readonly dates: readonly string[];
  /** One row a date and one entry a ticker: a positive finite price, or NaN where there is none. */
  readonly prices: readonly Float64Array[];
}

export function checkTableSize(days: number, stocks: number, location?: InputLocation): void {
  if (days * stocks <= MAX_CELLS) return;
  const size = `${count(days, "date")} of ${count(stocks, "stock")}`;
  throw new InputError(`${size} are beyond the limit of ${count(MAX_CELLS, "cell")}`, location);
}

/** Rows to fill. They lie in shared memory, so sending a table to a thread copies no prices. */
export function sharedRows(days: number, stocks: number): Float64Array[] {
  const cells = new Float64Array(new SharedArrayBuffer(days * stocks * Float64Array.BYTES_PER_ELEMENT));
  return Array.from({ length: days }, (_, day) => cells.subarray(day * stocks, (day + 1) * stocks));
}

/** The last row dated in or before a month (YYYY-MM), or on or before a day; −1 if there is none. */
export function lastRowUpTo({ dates }: PriceTable, monthOrDay: string): number {
  let [low, high] = [0, dates.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (dates[middle].slice(0, monthOrDay.length) <= monthOrDay) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** A stock's price in that row, or else its last before it; NaN if it has none yet. */
export function lastPrice({ prices }: PriceTable, stock: number, row: number): number {
  for (let day = row; day >= 0; day--) if (!Number.isNaN(prices[day][stock])) return prices[day][stock];
  return NaN;
}
