import { checkOptionKeys } from "../../../../rtl-model/support/checks.js";
import { checkStocks } from "../../market/correlation.js";
import {
  checkMarketOptions,
  describeMarketGraph,
  bareMarketGraph,
  type MarketGraphOptions,
} from "../../market/market-graph.js";
import {
  DEFAULT_MARKET_SEED,
  DEFAULT_STOCKS,
  syntheticMarket,
  type SyntheticMarketOptions,
} from "../../market/synthetic.js";
import { keptGraph, setProblem } from "../../problems/set-problem.js";
import { checkVariableCount } from "../../problems/validate.js";
import { inputOf, type LoadedProblem } from "../loaded-problem.js";

export type DemoOptions = Pick<SyntheticMarketOptions, "stocks" | "seed"> &
  Pick<MarketGraphOptions, "theta" | "checkSize">;

/** The maximum independent set of the synthetic market's graph, for when no data is at hand. */
export async function demoProblem(options: DemoOptions = {}): Promise<LoadedProblem> {
  checkOptionKeys("demoProblem()", options, ["stocks", "seed", "theta", "checkSize"]);
  const { theta, stocks = DEFAULT_STOCKS, seed = DEFAULT_MARKET_SEED } = options;
  checkMarketOptions(options);
  checkVariableCount(stocks, "stock");
  options.checkSize?.(stocks);
  checkStocks(stocks);
  const market = await bareMarketGraph(syntheticMarket({ stocks, seed }), { theta });
  return {
    problem: setProblem("mis", keptGraph(market.graph), {}),
    format: "synthetic",
    description: `synthetic market (seed ${seed}), ${describeMarketGraph(market)}`,
    warnings: market.warnings,
    input: {
      ...inputOf([], { demo: true, stocks: stocks === DEFAULT_STOCKS ? undefined : stocks, theta }),
      ...(seed !== DEFAULT_MARKET_SEED && { obstacle: `--demo has only the market of seed ${DEFAULT_MARKET_SEED}` }),
    },
  };
}
