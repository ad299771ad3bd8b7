/** One strategy's accounts, month by month. */
import type { Strategy, StrategyMonth, Weighting } from "../../../reports/portfolio/result.js";
import { sum } from "../../../rtl-model/basics/numbers.js";
import { fallbackOf } from "../selection/statistics.js";
import { MONTHS_A_YEAR, performanceOf } from "./performance.js";
import type { Period } from "./periods.js";
import { grossReturn, setWeights, type Weights } from "./weights.js";

export interface Books {
  readonly tickers: readonly string[];
  readonly periods: readonly Period[];
  readonly cost: number;
  readonly listsTrades: boolean;
}

function changes(before: Weights, after: Weights): Weights {
  const trades = new Map(after);
  for (const [stock, weight] of before) trades.set(stock, (after.get(stock) ?? 0) - weight);
  for (const [stock, change] of trades) if (change === 0) trades.delete(stock);
  return trades;
}

function stillEligible(held: Weights, { chosen }: Period): Weights {
  const eligible = new Set(chosen.stocks);
  return new Map([...held].filter(([stock]) => eligible.has(stock)));
}

/** `place` is that of `theta` among the thresholds. */
export function runStrategy(books: Books, theta: number, place: number, weights: Weighting): Strategy {
  const byTicker = (values: Weights): Record<string, number> =>
    Object.fromEntries([...values].map(([stock, value]) => [books.tickers[stock], value]));
  let drifted: Weights = new Map();

  const months = books.periods.map((period): StrategyMonth => {
    const { month, rebalances, chosen, growth } = period;
    const fallback = rebalances ? fallbackOf(chosen.selections[place]) : undefined;
    let held = drifted;
    if (rebalances) held = fallback ? stillEligible(drifted, period) : setWeights(chosen, place, weights);
    const trades = changes(drifted, held);
    const turnover = sum([...trades.values()].map(Math.abs));
    const cost = books.cost * turnover;
    const gross = 1 + grossReturn(held, period);
    drifted = new Map([...held].map(([stock, weight]) => [stock, (weight * growth[stock]) / gross]));
    return {
      ...{ month, return: (1 - cost) * gross - 1, cost, turnover, holdings: byTicker(held) },
      ...(books.listsTrades && { trades: byTicker(trades) }),
      ...(fallback && { fallback }),
    };
  });
  const annualTurnover = (MONTHS_A_YEAR * sum(months.map(({ turnover }) => turnover))) / months.length;
  return { theta, weights, ...performanceOf(months), annualTurnover, months };
}
