/** One strategy's accounts, month by month. */
import type { Strategy, StrategyMonth } from "../../../../reports/portfolio/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { fallbackOf } from "../selection/fallback.js";
import { MONTHS_A_YEAR, performanceOf } from "./performance.js";
import type { Period } from "./periods.js";
import { grossReturn, setWeights, type Weights } from "./weights.js";

type Plan = Pick<Strategy, "theta" | "weights">;

export interface Books {
  readonly tickers: readonly string[];
  readonly periods: readonly Period[];
  readonly thresholds: readonly number[];
  readonly cost: number;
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

export function* monthsOf(books: Books, { theta, weights }: Plan, listsTrades: boolean): Generator<StrategyMonth> {
  const byTicker = (values: Weights): Record<string, number> =>
    Object.fromEntries([...values].map(([stock, value]) => [books.tickers[stock], value]));
  const place = books.thresholds.indexOf(theta);
  let drifted: Weights = new Map();

  for (const period of books.periods) {
    const { month, rebalances, chosen, growth } = period;
    const fallback = rebalances ? fallbackOf(chosen.selections[place]) : undefined;
    let held = drifted;
    if (rebalances) held = fallback ? stillEligible(drifted, period) : setWeights(chosen, place, weights);
    const trades = changes(drifted, held);
    const turnover = sum([...trades.values()].map(Math.abs));
    const cost = books.cost * turnover;
    const gross = 1 + grossReturn(held, period);
    drifted = new Map([...held].map(([stock, weight]) => [stock, (weight * growth[stock]) / gross]));
    yield {
      ...{ month, return: (1 - cost) * gross - 1, cost, turnover, holdings: byTicker(held) },
      ...(listsTrades && { trades: byTicker(trades) }),
      ...(fallback && { fallback }),
    };
  }
}

export function runStrategy(books: Books, plan: Plan, listsTrades: boolean): Strategy {
  const months = [...monthsOf(books, plan, listsTrades)];
  const annualTurnover = (MONTHS_A_YEAR * sum(months.map(({ turnover }) => turnover))) / months.length;
  return { ...plan, ...performanceOf(months), annualTurnover, months };
}
