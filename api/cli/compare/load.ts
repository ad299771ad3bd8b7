import { statSync } from "node:fs";
import { basename } from "node:path";
import { checkSize } from "../../../hal/job.js";
import { drawGraphs, type DrawnGraphs } from "../../studies/compare/draw.js";
import type { GraphToCompare } from "../../studies/compare/entrants.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { DEFAULT_MARKET_SEED, DEFAULT_STOCKS, syntheticMarket } from "../../inputs/market/synthetic.js";
import { inputName, isStandardInput } from "../../inputs/readers/read-bytes.js";
import { readProblem } from "../io/problem.js";
import { marketFrom, priceFileFrom, refuseReadingForDemo } from "../options/prices.js";
import { problemOptionsFrom } from "../options/problem.js";
import type { CompareArguments } from "./options.js";

export interface LoadedGraphs extends DrawnGraphs {
  /** The prices that they were drawn from. */
  readonly file: string | null;
}

const DEMO_YEARS = 6;

/** One graph for each file, unless the only file holds prices. */
export async function loadGraphs(files: string[], args: CompareArguments, spins: number): Promise<LoadedGraphs> {
  if (args.demo && files.length > 0) throw new InputError("--demo takes no FILE");
  if (!args.demo && files.length === 0) throw new InputError("give the FILEs of graphs, one of prices, or --demo");
  if (args.demo || (args.sizes ?? args.graphs) !== undefined) return draw(files, args, spins);

  const graphs: GraphToCompare[] = [];
  const [readings, hints, warnings]: string[][] = [[], [], []];
  let options = {};
  for (const file of files) {
    const loaded = await readProblem(file, args);
    if (loaded.format === "prices" && files.length === 1) {
      if (canReadTwice(file)) return draw(files, args, spins);
      throw new InputError("to draw graphs from prices in a pipe, give --sizes or --graphs");
    }
    options = loaded.input!.options;
    const name = basename(inputName(file));
    graphs.push({ problem: loaded.problem, name });
    readings.push(`${name}: ${loaded.description}`);
    if (loaded.hint) hints.push(loaded.hint);
    warnings.push(...loaded.warnings);
  }
  const description = [...readings, ...new Set(hints)].join("; ");
  return { file: null, graphs, description, warnings, input: { files, options } };
}

function canReadTwice(file: string): boolean {
  return !isStandardInput(file) && !statSync(file).isFIFO();
}

async function draw(files: string[], args: CompareArguments, spins: number): Promise<LoadedGraphs> {
  const { demo, graphs, seed } = args;
  const { format = "prices", problem, penalty, reward } = problemOptionsFrom(args);
  if (files.length > 1 || format !== "prices") throw new InputError("graphs are drawn from one FILE, of prices");
  const sizes = args.sizes as number[] | undefined;
  for (const size of sizes ?? []) if (Number.isInteger(size)) checkSize(size, spins);
  const reading = priceFileFrom(args);
  const options = { ...marketFrom(args), ...reading, problem, penalty, reward, sizes, graphs, seed, largest: spins };
  if (!demo) return { file: files[0], ...(await drawGraphs(files[0], options)) };

  refuseReadingForDemo(args);
  const stocks = Math.max(DEFAULT_STOCKS, ...(sizes ?? []).filter(Number.isInteger));
  const drawn = await drawGraphs(syntheticMarket({ stocks, years: DEMO_YEARS }), options);
  const description = `synthetic market (seed ${DEFAULT_MARKET_SEED}): ${drawn.description}`;
  return { ...drawn, file: null, description, input: { files: [], options: { demo: true, ...drawn.input!.options } } };
}
