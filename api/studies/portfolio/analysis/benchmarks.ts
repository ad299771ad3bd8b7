import type { Benchmark, Strategy } from "../../../../reports/portfolio/result.js";
import { performanceOf } from "../accounts/performance.js";
import type { Period } from "../accounts/periods.js";
import { capWeights, grossReturn } from "../accounts/weights.js";
import type { IndexReturns } from "../inputs/indices.js";

function capWeighted(periods: readonly Period[], shares: Float64Array): IndexReturns {
  const months = periods.flatMap((period) => {
    const weights = capWeights(period, shares);
    return weights.size === 0 ? [] : { month: period.month, return: grossReturn(weights, period) };
  });
  return { name: "Cap-weighted universe", months };
}

export function benchmarksOf(
  featured: Strategy,
  indices: readonly IndexReturns[],
  periods: readonly Period[],
  shares: Float64Array | undefined,
): Benchmark[] {
  const all = [
    ...indices.map((index) => ({ ...index, kind: "index" as const })),
    ...(shares ? [{ ...capWeighted(periods, shares), kind: "cap-weighted" as const }] : []),
  ].filter(({ months }) => months.length > 0);

  const taken = new Set<string>();
  return all.map(({ name: given, kind, months }) => {
    let name = given;
    for (let copy = 2; taken.has(name); copy++) name = `${given} (${copy})`;
    taken.add(name);
    const covered = new Set(months.map(({ month }) => month));
    const strategy = performanceOf(featured.months.filter(({ month }) => covered.has(month)));
    return { name, kind, ...performanceOf(months), strategy, months };
  });
}
