/** Which of two trials is the better. It knows nothing of any optimum. */
import type { Evaluation, Goal } from "../../inputs/problems/problem.js";

/** Higher is better in each. */
export interface Score {
  /** The best valid run, or −∞. */
  readonly best: number;
  /** Over all runs, with each violation costing a node. */
  readonly mean: number;
  readonly deviation: number;
}

export function scoreOf(runs: readonly Evaluation[], goal: Goal): Score {
  const sign = goal === "maximize" ? 1 : -1;
  const merits = runs.map(({ value, violations }) => sign * value - violations);
  const mean = merits.reduce((sum, merit) => sum + merit / runs.length, 0);
  return {
    best: merits.reduce((most, merit, run) => (runs[run].violations === 0 ? Math.max(most, merit) : most), -Infinity),
    mean,
    deviation: Math.sqrt(merits.reduce((sum, merit) => sum + (merit - mean) ** 2 / runs.length, 0)),
  };
}

/** For the final choice: the best run, then the most dependable. */
export function byResult(a: Score, b: Score): number {
  return b.best - a.best || b.mean - a.mean;
}

/** For where to look next. Runs that differ can be beaten by luck nearby, and runs that all agree seldom are. */
export function byPromise(a: Score, b: Score): number {
  return b.best - a.best || b.mean + 2 * b.deviation - (a.mean + 2 * a.deviation);
}
