import { InputError } from "../errors.js";
import { Graph } from "../problems/graph.js";
import { checkVariableCount } from "../problems/validate.js";
import { count, show } from "../problems/wording.js";
import { correlations, pairIndex } from "./correlation.js";
import type { PriceTable } from "./price-table.js";
import { eligibleReturns } from "./returns.js";
import { checkMonthRange, selectWindow, type MonthRange } from "./window.js";

export const DEFAULT_THETA = 0.25;

export interface MarketGraphOptions extends MonthRange {
  /** An edge joins two stocks whose correlation is at least this. 0.25 unless given. */
  readonly theta?: number;
  /** Called with the number of nodes before anything of size n² is made; throws to refuse it. */
  readonly checkSize?: (size: number) => void;
}

export interface MarketGraph {
  readonly graph: Graph;
  readonly theta: number;
  /** The first and last month of the prices used. */
  readonly from: string;
  readonly to: string;
  /** Returns per stock. */
  readonly returns: number;
  readonly warnings: string[];
}

export function checkMarketOptions(options: MarketGraphOptions): void {
  const { theta = DEFAULT_THETA } = options;
  if (!Number.isFinite(theta) || Math.abs(theta) > 1) {
    throw new InputError(`theta is a correlation, so it must be a number from -1 to 1, not ${show(theta)}`);
  }
  checkMonthRange(options);
}

/** Kept apart from the correlations, which cost far more and serve any number of thresholds. */
export function thresholdGraph(tickers: readonly string[], triangle: Float64Array, theta: number): Graph {
  const graph = new Graph(tickers);
  for (let i = 1; i < graph.size; i++) {
    for (let j = 0; j < i; j++) if (triangle[pairIndex(i, j)] >= theta) graph.addEdge(i, j);
  }
  return graph;
}

export function marketGraph(prices: PriceTable, options: MarketGraphOptions = {}): MarketGraph {
  checkMarketOptions(options);
  const { theta = DEFAULT_THETA } = options;
  const { table, from, to, warnings: windowWarnings } = selectWindow(prices, options);
  const { tickers, series, warnings } = eligibleReturns(table);
  if (tickers.length === 0) throw new InputError(`no stock is eligible from ${from} to ${to}: ${warnings.join("; ")}`);
  options.checkSize?.(tickers.length);
  checkVariableCount(tickers.length, "stock");
  const graph = thresholdGraph(tickers, correlations(series), theta);
  return { graph, theta, from, to, returns: table.dates.length - 1, warnings: [...windowWarnings, ...warnings] };
}

/** "735 returns, theta 0.25, density 51.5%". */
export function describeMarketGraph({ graph, theta, returns }: MarketGraph): string {
  return `${count(returns, "return")}, theta ${theta}, density ${(100 * graph.density).toFixed(1)}%`;
}
