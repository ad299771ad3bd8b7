import { describeLeftOut, type LeftOut, LeftOutTally } from "./left-out.js";
import type { PriceTable } from "./price-table.js";
import { isConstant, moments } from "./statistics.js";
import { isCovered, LEAST_COVERAGE_PERCENT, type Universe } from "./universe.js";
import { type MonthRange, selectWindow } from "./window.js";

interface WindowReturns {
  /** The first and last month of the prices used. */
  readonly from: string;
  readonly to: string;
  /** The eligible stocks, in the table's order. */
  readonly tickers: string[];
  /** For each of them, its column in the table. */
  readonly stocks: number[];
  /** For each of them, the logarithms of the ratios of consecutive prices. */
  readonly series: Float64Array[];
  /** The members of the universe that are not eligible in this window. */
  readonly leftOut: LeftOut[];
  readonly warnings: string[];
}

/** By default a stock is eligible if priced on the last day and on 90% of all days. Its returns must always vary. */
export function windowReturns(
  table: PriceTable,
  range: MonthRange,
  { rule, members }: Pick<Universe, "rule" | "members">,
): WindowReturns {
  const { firstRow, lastRow, from, to, warnings } = selectWindow(table, range);
  const eligible = { tickers: [] as string[], stocks: [] as number[], series: [] as Float64Array[] };
  const tally = new LeftOutTally();
  const column = new Float64Array(lastRow - firstRow + 1);
  for (const stock of members) {
    for (let day = 0; day < column.length; day++) column[day] = table.prices[firstRow + day][stock];
    const series = logReturns(column);
    let reason = rule === "default" ? tooFewPrices(column) : undefined;
    if (isConstant(series)) reason ??= "with constant returns, which have no correlation";
    if (reason === undefined) {
      eligible.tickers.push(table.tickers[stock]);
      eligible.stocks.push(stock);
      eligible.series.push(series);
    } else {
      tally.add("stock", reason, table.tickers[stock]);
    }
  }
  const leftOut = tally.list();
  return { from, to, ...eligible, leftOut, warnings: [...warnings, ...leftOut.map(describeLeftOut)] };
}

/** The sample standard deviation of each series. */
export function volatilities(series: readonly Float64Array[]): Float64Array {
  return Float64Array.from(series, (returns) => Math.sqrt(moments(returns).squares / (returns.length - 1)));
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

function tooFewPrices(prices: Float64Array): string | undefined {
  if (Number.isNaN(prices[prices.length - 1])) return "with no price on the window's last day";
  let priced = 0;
  for (let day = 0; day < prices.length; day++) if (!Number.isNaN(prices[day])) priced++;
  return isCovered(priced, prices.length)
    ? undefined
    : `priced on under ${LEAST_COVERAGE_PERCENT}% of the window's days`;
}
