import { basename } from "node:path";
import { EXIT, type ExitStatus, InputError } from "../../../rtl-model/support/errors.js";
import { graphStatistics } from "../../inputs/market/graph-statistics.js";
import { checkMarketOptions, describeMarketGraph, marketGraph } from "../../inputs/market/market-graph.js";
import { DEFAULT_MARKET_SEED, syntheticMarket } from "../../inputs/market/synthetic.js";
import { loadPrices } from "../../inputs/readers/prices/load-prices.js";
import type { LoadedPrices } from "../../inputs/readers/prices/loaded-prices.js";
import { inputName } from "../../inputs/readers/read-bytes.js";
import { checkOutputs, isStandardOutput } from "../io/outputs.js";
import { marketFrom, priceFileFrom, refuseReadingForDemo } from "../options/prices.js";
import { inputPath } from "../options/problem.js";
import { print, printJson, warn, withWarnings } from "../terminal/output.js";
import { writeCorrelations, writeGraph } from "./files.js";
import type { GraphArguments } from "./options.js";
import { type GraphReport, summarize } from "./summary.js";

export async function runGraph(args: GraphArguments): Promise<ExitStatus> {
  const { out, correlations } = args;
  const file = args.prices === undefined ? undefined : inputPath(args.prices);
  const options = marketFrom(args);
  checkMarketOptions(options);
  checkOutputs(args, { printable: ["out", "correlations"], inputs: [file] });

  const prices = await load(file, args);
  prices.warnings.forEach(warn);
  const market = await marketGraph(prices.table, options);
  market.warnings.forEach(warn);

  const { theta, from, to, returns } = market;
  const { notes } = prices;
  const name = file === undefined ? "the demo" : basename(inputName(file));
  const origin = `market graph of ${name}: ${from} to ${to}, ${describeMarketGraph(market)}`;
  if (out !== undefined) await writeGraph(out, market, [origin, ...notes]);
  if (correlations !== undefined) await writeCorrelations(correlations, market);
  if ([out, correlations].some(isStandardOutput)) return EXIT.done;

  const report: GraphReport = {
    version: 1,
    ...{ theta, from, to, returns, universe: options.universe ?? "default" },
    ...graphStatistics(market),
    leftOut: [...prices.leftOut, ...market.leftOut],
    source: { file: file ?? null, notes, warnings: [...prices.warnings, ...market.warnings] },
    written: { graph: out ?? null, correlations: correlations ?? null },
  };
  if (args.json) await printJson(withWarnings(report));
  else print(summarize(report, name));
  return EXIT.done;
}

async function load(file: string | undefined, args: GraphArguments): Promise<LoadedPrices> {
  if (!args.demo) {
    if (file === undefined) throw new InputError("give the PRICES to read, or --demo for a synthetic market");
    return loadPrices(file, priceFileFrom(args));
  }
  if (file !== undefined) throw new InputError("--demo takes no PRICES");
  refuseReadingForDemo(args);
  const notes = [`prices are those of the synthetic market (seed ${DEFAULT_MARKET_SEED})`];
  return { table: syntheticMarket(), notes, warnings: [], leftOut: [] };
}
