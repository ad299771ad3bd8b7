/** The words that the text and HTML reports of a backtest share. */
import { grouped } from "../../rtl-model/support/basics/numbers.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import type { ThroughputSummary } from "../stream/result.js";
import { amount, significant } from "../text/numbers.js";
import type { BacktestResult, CardWork, Strategy } from "./result.js";

export const BENCHMARK_CAVEAT =
  "Benchmarks bear no trading cost. Most quoted indices leave out dividends, which adjusted prices include.";

export const DIFR_MEANING =
  "DIFR sums a stock's monthly return times its weight in the strategy less its weight in the cap-weighted universe. " +
  "The other columns are means over the period.";

export function strategyName({ theta, weights }: Pick<Strategy, "theta" | "weights">): string {
  return `${weights.toUpperCase()} at theta ${theta}`;
}

export function describePeriod({ settings, strategies }: BacktestResult): string {
  const { from, to, window, rebalance, cost } = settings;
  const pace = rebalance === 1 ? "monthly" : `every ${count(rebalance, "month")}`;
  const rate = `a trading cost of ${significant(100 * cost, 6)}% (assumed)`;
  return `${from} to ${to} (${count(strategies[0].months.length, "month")}), chosen ${pace} from the ${count(window, "month")} before, with ${rate}`;
}

export function describeUniverse({ settings, prices, rebalances }: BacktestResult): string {
  const sizes = rebalances.map(({ eligible }) => eligible);
  const range = [...new Set([Math.min(...sizes), Math.max(...sizes)])].map(grouped).join(" to ");
  return `${range} eligible of ${grouped(prices.stocks)}, by the ${settings.universe} rule`;
}

export function describeParameters({ parameters, engine, card }: BacktestResult): string {
  const given = Object.entries(parameters).map(([name, value]) => `${name} ${value}`);
  const checked = card.crossChecked > 0 ? `; ${card.crossChecked} of ${card.jobs} gave the same on rtl` : "";
  return `${given.join(", ")}, on the ${engine} engine${checked}`;
}

export function describeChoice({ best, featured, strategies, settings }: BacktestResult): string {
  const name = strategyName(strategies[featured]);
  const condition = `more than ${grouped(settings.minStocks)} stocks in every selection`;
  if (strategies[featured].sharpe === null) return `No strategy has a Sharpe ratio, so none is best. Shown: ${name}.`;
  const shown = strategies.length === 1 ? "" : ` Shown instead: ${name}, whose Sharpe ratio is highest in sample.`;
  if (best === null) return `No strategy has ${condition}.${shown}`;
  if (strategies.length === 1) return `${name}, the only strategy tried, has ${condition}. Its figures are in sample.`;
  const caveat = "The choice is made in sample, on the very months reported, so expect less of it in others.";
  return `${name} has the highest Sharpe ratio of those with ${condition}. ${caveat}`;
}

export function describeExecutions({ card, parameters }: BacktestResult): string {
  const made = `${grouped(card.executions)} (${grouped(parameters.runs)} for each graph)`;
  return `${made}, of which ${grouped(card.validRuns)} gave an independent set, in ${grouped(card.cycles)} cycles`;
}

/** The ways to overlap the jobs' work, each with its time. */
export function overlapRows({ throughput, withTwoBanks }: CardWork): { name: string; ms: number; note: string }[] {
  const row = (
    name: string,
    { totalMs, jobsPerSecond, limit }: ThroughputSummary,
    more = "",
  ): ReturnType<typeof overlapRows> => [
    { name, ms: totalMs, note: `${amount(jobsPerSecond)} jobs a second, limited by ${limit.name}${more}` },
  ];
  return [
    ...(throughput ? row("with overlap", throughput) : []),
    ...(withTwoBanks ? row("with overlap and jBanks=2", withTwoBanks, withTwoBanks.fits ? "" : "; does not fit") : []),
  ];
}
