import type { PriceTable } from "../../../market/price-table.js";

const MOST_COLUMNS = 16;
const FEWEST_DAYS_TO_JUDGE = 20;
const DAYS_EXAMINED = 250;

/**
 * Whether four neighbouring columns behave as one stock's open, high, low and close, whatever their headings: two stay
 * between the other two, keep changing places, and often touch a bound.
 */
export function looksLikeQuotes({ tickers, prices }: PriceTable): boolean {
  if (tickers.length < 4 || tickers.length > MOST_COLUMNS) return false;
  return tickers.slice(3).some((_, start) => {
    const rows = prices
      .slice(-DAYS_EXAMINED)
      .map((row) => row.subarray(start, start + 4))
      .filter((row) => !row.includes(NaN) && row.some((price) => price !== row[0]));
    const columns = [0, 1, 2, 3];
    const bound = (pick: (...values: number[]) => number): number =>
      columns.findIndex((column) => rows.every((row) => row[column] === pick(...row)));
    const [high, low] = [bound(Math.max), bound(Math.min)];
    if (rows.length < FEWEST_DAYS_TO_JUDGE || high < 0 || low < 0) return false;
    const [a, b] = columns.filter((column) => column !== high && column !== low);
    const often = (holds: (row: Float64Array) => boolean): boolean => 50 * rows.filter(holds).length > rows.length;
    const touches = (row: Float64Array): boolean => [row[a], row[b]].some((x) => x === row[high] || x === row[low]);
    return often((row) => row[a] < row[b]) && often((row) => row[a] > row[b]) && often(touches);
  });
}
