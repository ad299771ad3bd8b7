/** Moves in a price that are more likely a fault in the data than a day in the market. */
import { count, firstFew, show } from "../../../rtl-model/support/basics/wording.js";
import type { PriceTable } from "./price-table.js";

/** Large stocks have lost some 60% in a day, a factor of 2.5. Prices further apart may differ more. */
const LIMITS = [
  { days: 10, factor: 3.5 },
  { days: 366, factor: 8 },
  { days: Infinity, factor: 50 },
];
const JUMPS_DESCRIBED = 10;
const CAUSES = "check for another unit or currency, a misplaced decimal mark or an unadjusted split";

interface Jump {
  readonly stock: number;
  readonly row: number;
  readonly from: number;
  readonly to: number;
  /** The row in which the price jumps back. */
  backRow?: number;
}

function findJumps({ tickers, dates, prices }: PriceTable): Jump[] {
  const least = LIMITS[0].factor;
  const lastPrices = new Float64Array(tickers.length).fill(NaN);
  const lastRows = new Int32Array(tickers.length);
  const latest = new Map<number, Jump>();
  const jumps: Jump[] = [];
  const examine = (jump: Jump): void => {
    const { stock, row, from, to } = jump;
    const apart = (Date.parse(dates[row]) - Date.parse(dates[lastRows[stock]])) / 86_400_000;
    const before = latest.get(stock);
    if (before && before.backRow === undefined && factorBetween(before.from, to) < least) before.backRow = row;
    else if (LIMITS.some(({ days, factor }) => apart <= days && factorBetween(from, to) >= factor)) {
      jumps.push(jump);
      latest.set(stock, jump);
    }
  };
  for (let row = 0; row < prices.length; row++) {
    const day = prices[row];
    for (let stock = 0; stock < day.length; stock++) {
      const from = lastPrices[stock];
      const to = day[stock];
      if (Number.isNaN(to)) continue;
      if (to >= least * from || from >= least * to) examine({ stock, row, from, to });
      lastPrices[stock] = to;
      lastRows[stock] = row;
    }
  }
  return jumps;
}

function factorBetween(a: number, b: number): number {
  return Math.max(a / b, b / a);
}

/** A warning for each of the first jumps, and one for the rest. */
export function jumpWarnings(table: PriceTable): string[] {
  const { tickers, dates } = table;
  const jumps = findJumps(table);
  const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));
  const warnings = jumps.slice(0, JUMPS_DESCRIBED).map(({ stock, row, from, to, backRow }) => {
    const move = `${to > from ? "rises" : "falls"} by a factor of ${rounded(factorBetween(from, to), 3)}`;
    const back = backRow === undefined ? "" : `, and jumps back on ${dates[backRow]}`;
    const extent = `from ${rounded(from, 6)} to ${rounded(to, 6)}${back}`;
    return `the price of ${show(tickers[stock])} ${move} on ${dates[row]}, ${extent}; ${CAUSES}`;
  });
  const rest = jumps.slice(JUMPS_DESCRIBED).map(({ stock, row }) => `${show(tickers[stock])} on ${dates[row]}`);
  return rest.length === 0 ? warnings : [...warnings, `${count(rest.length, "more such jump")}: ${firstFew(rest)}`];
}
