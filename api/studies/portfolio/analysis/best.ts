import type { BacktestResult, Strategy, Threshold } from "../../../../reports/portfolio/result.js";

/** The first among equals. */
function highestSharpe(strategies: readonly Strategy[]): Strategy {
  return strategies.reduce((best, other) => ((other.sharpe ?? -Infinity) > (best.sharpe ?? -Infinity) ? other : best));
}

export function chooseBest(
  strategies: readonly Strategy[],
  thresholds: readonly Threshold[],
  minStocks: number,
): Pick<BacktestResult, "best" | "featured"> {
  const broad = new Set(thresholds.filter(({ size }) => size.min > minStocks).map(({ theta }) => theta));
  const candidates = strategies.filter(({ theta, sharpe }) => broad.has(theta) && sharpe !== null);
  const winner = highestSharpe(candidates.length > 0 ? candidates : strategies);
  const { theta, weights, sharpe } = winner;
  return {
    best: candidates.length > 0 ? { theta, weights, sharpe, inSample: true } : null,
    featured: strategies.indexOf(winner),
  };
}
