import type { Weighting } from "../../../../reports/portfolio/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import type { MonthSelections } from "../selection/month-worker.js";
import type { Period } from "./periods.js";

/** Shares of a portfolio's value, by column of the price table. */
export type Weights = ReadonlyMap<number, number>;

function inProportion(amounts: readonly (readonly [stock: number, amount: number])[]): Weights {
  const total = sum(amounts.map(([, amount]) => amount));
  return new Map(amounts.map(([stock, amount]) => [stock, amount / total]));
}

/** An eligible stock's returns vary, so no volatility is 0. */
export function setWeights(
  { stocks, volatilities, selections }: MonthSelections,
  place: number,
  by: Weighting,
): Weights {
  return inProportion(selections[place].chosen.map((node) => [stocks[node], by === "ew" ? 1 : 1 / volatilities[node]]));
}

/** Of the eligible stocks whose shares are known. */
export function capWeights({ chosen, open }: Period, shares: Float64Array): Weights {
  const known = chosen.stocks.filter((stock) => !Number.isNaN(shares[stock]));
  return inProportion(known.map((stock) => [stock, shares[stock] * open[stock]]));
}

/** Before costs. What the weights leave over is cash, which earns nothing. */
export function grossReturn(weights: Weights, { growth }: Period): number {
  let total = 0;
  for (const [stock, weight] of weights) total += weight * (growth[stock] - 1);
  return total;
}
