/** Market graphs of several sizes from one price table, as in the paper's comparison. */
import type { Input } from "../../../reports/command/rerun.js";
import { checkCount, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { correlations } from "../../inputs/market/correlation.js";
import {
  checkMarketOptions,
  DEFAULT_THETA,
  type MarketGraphOptions,
  thresholdGraph,
} from "../../inputs/market/market-graph.js";
import { SeededRandom } from "../../inputs/market/random.js";
import { windowReturns } from "../../inputs/market/returns.js";
import { chooseUniverse } from "../../inputs/market/universe.js";
import {
  addMonths,
  DEFAULT_WINDOW_MONTHS,
  monthOf,
  type MonthRange,
  selectWindow,
} from "../../inputs/market/window.js";
import { pricesFrom } from "../portfolio/inputs/prices.js";
import type { Prices } from "../portfolio/options.js";
import { isSetKind } from "../../inputs/problems/problem.js";
import { keptGraph, setProblem } from "../../inputs/problems/set-problem.js";
import { MAX_VARIABLES } from "../../inputs/problems/validate.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { inputOf } from "../../inputs/readers/loaded-problem.js";
import { PRICE_FILE_KEYS, type PriceFileOptions } from "../../inputs/readers/prices/options.js";
import { checkProblemOptions, type ProblemOptions } from "../../inputs/readers/problems/options.js";
import type { GraphToCompare } from "./entrants.js";

/** `from` and `to` bound the windows, and default to the whole table. */
export interface DrawOptions
  extends Omit<MarketGraphOptions, "checkSize">, PriceFileOptions, Omit<ProblemOptions, "format" | "maximize"> {
  /** Stocks in a graph. Unless given, the paper's 99, 222, 952 and 2,026, each cut to the most that there can be. */
  readonly sizes?: readonly number[];
  /** What the default sizes are cut to, besides the number of stocks. */
  readonly largest?: number;
  /** Graphs of each size; 10 unless given. */
  readonly graphs?: number;
  /** Decides which stocks are drawn; 0 unless given. */
  readonly seed?: number;
}

export interface DrawnGraphs {
  readonly graphs: GraphToCompare[];
  readonly description: string;
  readonly warnings: string[];
  /** What was read and how, from which a report writes its command. */
  readonly input?: Input;
}

const OWN_KEYS = ["sizes", "largest", "graphs", "seed"];
const KEYS = [...OWN_KEYS, "theta", "from", "to", "universe", "problem", "penalty", "reward", ...PRICE_FILE_KEYS];
const PAPER_SIZES = [99, 222, 952, 2026];
const MOST = { graphs: 100, sizes: 20 };

/** Each graph has its own window of 36 months and its own random sample of stocks, which its smaller ones share. */
export async function drawGraphs(prices: Prices, options: DrawOptions = {}): Promise<DrawnGraphs> {
  checkDrawOptions(options);
  const { theta = DEFAULT_THETA, graphs = 10, seed = 0, largest = MAX_VARIABLES, problem: kind = "mis" } = options;
  if (!isSetKind(kind)) throw new InputError(`a market graph gives the problems mis and clique, not ${kind}`);
  const { table, notes, warnings } = await pricesFrom(prices, options);
  const span = selectWindow(table, { from: options.from ?? monthOf(table.dates[0]), to: options.to });
  const universe = chooseUniverse(table, options.universe ?? "default", span);
  const windows = windowsIn(span, graphs);

  const fewest = windows
    .map((window) => ({ ...window, stocks: windowReturns(table, window, universe).tickers.length }))
    .reduce((least, window) => (window.stocks < least.stocks ? window : least));
  const wanted = options.sizes ?? PAPER_SIZES.map((size) => Math.max(1, Math.min(size, fewest.stocks, largest)));
  const sizes = [...new Set(wanted)].sort((a, b) => a - b);
  const most = sizes[sizes.length - 1];
  if (most > fewest.stocks) {
    const have = `the window ${fewest.from} to ${fewest.to} has ${count(fewest.stocks, "eligible stock")}`;
    throw new InputError(`a graph of ${count(most, "stock")} cannot be drawn: ${have}`);
  }

  const random = new SeededRandom(seed);
  const bySize = sizes.map((): GraphToCompare[] => []);
  for (const [index, window] of windows.entries()) {
    const { tickers, series } = windowReturns(table, window, universe);
    const sample = shuffled(tickers.length, random).slice(0, most);
    const triangle = await correlations(sample.map((stock) => series[stock]));
    for (const [place, size] of sizes.entries()) {
      // The correlations of the first stocks are the start of the triangle.
      const labels = sample.slice(0, size).map((stock) => tickers[stock]);
      const problem = setProblem(kind, keptGraph(thresholdGraph(labels, triangle, theta)), options);
      const group = count(size, "stock");
      bySize[place].push({ problem, group, name: `${group}, no. ${index + 1}: ${window.from} to ${window.to}` });
    }
  }
  const drawn = `${count(graphs, "market graph")} of each size, of random stocks in windows from ${span.from} to ${span.to}`;
  const given = { ...options, largest: undefined, theta, sizes: sizes.join(","), graphs, seed };
  return {
    graphs: bySize.flat(),
    description: [`${drawn}, theta ${theta}`, ...notes].join("; "),
    warnings: [...warnings, ...span.warnings, ...universe.warnings],
    input: {
      ...inputOf(typeof prices === "string" ? [prices] : [], given),
      ...(typeof prices !== "string" && { obstacle: "the prices were given in memory" }),
    },
  };
}

function checkDrawOptions(options: DrawOptions): void {
  checkOptionKeys("drawGraphs()", options, KEYS);
  checkMarketOptions(options);
  checkProblemOptions(options);
  const { sizes = PAPER_SIZES, largest = 1, graphs = 1, seed = 0 } = options;
  if (!Array.isArray(sizes)) throw new InputError(`sizes must be an array of numbers, not ${show(sizes)}`);
  checkCount("the number of sizes", sizes.length, 1, MOST.sizes);
  for (const size of [...sizes, largest]) checkCount("a size", size, 1, MAX_VARIABLES);
  checkCount("the number of graphs", graphs, 1, MOST.graphs);
  checkCount("seed", seed, 0, Number.MAX_SAFE_INTEGER);
}

/** Evenly spread, the last ending with the span. A short span is every window. */
function windowsIn({ from, to }: Required<MonthRange>, windows: number): Required<MonthRange>[] {
  const ends = [to];
  while (addMonths(ends[0], -DEFAULT_WINDOW_MONTHS) >= from) ends.unshift(addMonths(ends[0], -1));
  return Array.from({ length: windows }, (_, index) => {
    const end = windows === 1 ? to : ends[Math.round((index * (ends.length - 1)) / (windows - 1))];
    const start = addMonths(end, 1 - DEFAULT_WINDOW_MONTHS);
    return { from: start < from ? from : start, to: end };
  });
}

function shuffled(length: number, random: SeededRandom): number[] {
  const lots = Array.from({ length }, () => random.uniform());
  return [...lots.keys()].sort((a, b) => lots[a] - lots[b]);
}
