import { count, firstFew } from "../problems/wording.js";
import type { PriceTable } from "./price-table.js";

const LEAST_COVERAGE_PERCENT = 90;

/** Returns that differ by less than this differ by rounding alone. */
const LEAST_SPREAD = 1e-12;

export interface Returns {
  /** The eligible stocks, in the table's order. */
  readonly tickers: string[];
  /** For each of them, the logarithms of the ratios of consecutive prices. */
  readonly series: Float64Array[];
  /** Every stock left out, counted by reason. */
  readonly warnings: string[];
}

/** The returns of the stocks that are priced on the last day and on 90% of all days, and whose returns vary. */
export function eligibleReturns({ tickers, dates, prices }: PriceTable): Returns {
  const eligible: Returns = { tickers: [], series: [], warnings: [] };
  const leftOut = new Map<string, string[]>();
  const column = new Float64Array(dates.length);
  for (const [stock, ticker] of tickers.entries()) {
    for (let day = 0; day < column.length; day++) column[day] = prices[day][stock];
    const series = logReturns(column);
    const reason = reasonToLeaveOut(column, series, dates[dates.length - 1]);
    if (reason === undefined) {
      eligible.tickers.push(ticker);
      eligible.series.push(series);
    } else {
      if (!leftOut.has(reason)) leftOut.set(reason, []);
      leftOut.get(reason)?.push(ticker);
    }
  }
  for (const [reason, names] of leftOut) {
    eligible.warnings.push(`left out ${count(names.length, "stock")} ${reason}: ${firstFew(names)}`);
  }
  return eligible;
}

/** A gap carries the last price forward: its returns are 0, and the whole move falls on the day prices resume. */
function logReturns(prices: Float64Array): Float64Array {
  const returns = new Float64Array(prices.length - 1);
  let last = Math.log(prices[0]);
  for (let day = 1; day < prices.length; day++) {
    if (Number.isNaN(prices[day])) continue;
    const current = Math.log(prices[day]);
    if (!Number.isNaN(last)) returns[day - 1] = current - last;
    last = current;
  }
  return returns;
}

function reasonToLeaveOut(prices: Float64Array, returns: Float64Array, lastDate: string): string | undefined {
  if (Number.isNaN(prices[prices.length - 1])) return `with no price on the window's last day, ${lastDate}`;
  let priced = 0;
  for (let day = 0; day < prices.length; day++) if (!Number.isNaN(prices[day])) priced++;
  if (100 * priced < LEAST_COVERAGE_PERCENT * prices.length) {
    return `priced on under ${LEAST_COVERAGE_PERCENT}% of the window's days`;
  }
  if (returns.every((value) => Math.abs(value - returns[0]) < LEAST_SPREAD)) {
    return "with constant returns, which have no correlation";
  }
  return undefined;
}
