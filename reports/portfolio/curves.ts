/** Monthly returns, added up over time. */
import type { MonthlyReturn } from "./result.js";

export interface ValuePoint extends MonthlyReturn {
  /** What 1 has become by the month's end. */
  readonly value: number;
  /** How far that lies below the highest value so far, as a share of it. */
  readonly drawdown: number;
}

export function valuePath(months: readonly MonthlyReturn[]): ValuePoint[] {
  let [value, peak] = [1, 1];
  return months.map(({ month, return: gain }) => {
    value *= 1 + gain;
    peak = Math.max(peak, value);
    return { month, return: gain, value, drawdown: 1 - value / peak };
  });
}

/** The running sum of the strategy's return less the benchmark's, over the benchmark's months. */
export function excessPath(
  strategy: readonly MonthlyReturn[],
  benchmark: readonly MonthlyReturn[],
): { month: string; excess: number }[] {
  const own = new Map(strategy.map(({ month, return: gain }) => [month, gain]));
  let excess = 0;
  return benchmark.map(({ month, return: gain }) => ({ month, excess: (excess += own.get(month)! - gain) }));
}
