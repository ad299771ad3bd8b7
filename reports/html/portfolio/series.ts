import type { BacktestResult, Benchmark, Strategy, Weighting } from "../../portfolio/result.js";
import { strategyName } from "../../portfolio/wording.js";
import { COLORS, decimals, fixedPercent, type Legend, legendOf, significant, tip } from "../kit/index.js";

export interface Series<Data = Strategy | Benchmark> {
  readonly name: string;
  readonly color: string;
  readonly data: Data;
}

const WEIGHTING_COLORS: Readonly<Record<Weighting, string>> = { ew: COLORS.sky, ivw: COLORS.blue };

const BENCHMARK_COLORS = [COLORS.orange, COLORS.green, COLORS.red, COLORS.purple, COLORS.grey];

/** More benchmarks than there are colours could not be told apart. */
export const MOST_BENCHMARKS = BENCHMARK_COLORS.length;

export function strategySeries(data: Strategy): Series<Strategy> {
  return { name: strategyName(data), color: WEIGHTING_COLORS[data.weights], data };
}

export function benchmarkSeries({ benchmarks }: BacktestResult): Series<Benchmark>[] {
  return benchmarks
    .slice(0, MOST_BENCHMARKS)
    .map((data, place) => ({ name: data.name, color: BENCHMARK_COLORS[place], data }));
}

export function weightingLegend({ strategies }: BacktestResult): Legend {
  return legendOf(strategies.map(({ weights }) => ({ name: weights.toUpperCase(), color: WEIGHTING_COLORS[weights] })));
}

/** For axes: only as many places as a tick needs. */
export function percentTick(fraction: number): string {
  return `${significant(100 * fraction, 6)}%`;
}

export function performanceTip({ name, data }: Series): string {
  return tip(name, [
    ["return", fixedPercent(data.annualReturn), "derived"],
    ["risk", fixedPercent(data.annualRisk!), "derived"],
    ["Sharpe ratio", data.sharpe === null ? "none" : decimals(data.sharpe, 2), "derived"],
    ["months", data.months.length],
  ]);
}
