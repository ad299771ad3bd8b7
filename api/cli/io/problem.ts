import { checkSize } from "../../../hal/job.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { inputOf, type LoadedProblem } from "../../inputs/readers/loaded-problem.js";
import { marketProblem } from "../../inputs/readers/markets/market-problem.js";
import { checkProblemOptions } from "../../inputs/readers/problems/options.js";
import { marketFrom, priceFileFrom, refuseReadingForDemo } from "../options/prices.js";
import { inputPath, type ProblemArguments, problemOptionsFrom, type ProblemSource } from "../options/problem.js";

/** The caller prints the warnings. */
export async function readProblem(
  file: string,
  args: ProblemArguments,
  checkSize?: (size: number) => void,
): Promise<LoadedProblem> {
  const { loadProblem } = await import("../../inputs/readers/load-problem.js");
  const options = { ...problemOptionsFrom(args), ...marketFrom(args), ...priceFileFrom(args), checkSize };
  return loadProblem(inputPath(file), options);
}

/** The FILE or the demo, for a design of this many spins. */
export async function problemFrom(args: ProblemSource, spins: number): Promise<LoadedProblem> {
  const { file, demo, theta, from, to, universe, format } = args;
  if (!demo) {
    if (args.stocks !== undefined) throw new InputError("--stocks goes with --demo");
    if (file === undefined) throw new InputError("give a FILE to solve, or --demo for a synthetic market");
    return readProblem(file, args, (size) => checkSize(size, spins));
  }
  if ((file ?? from ?? to ?? universe ?? format) !== undefined) {
    throw new InputError("--demo takes no FILE, --format, --from, --to or --universe");
  }
  if (args.header !== undefined) throw new InputError("--demo reads no file, so it takes no --header");
  refuseReadingForDemo(args);
  const options = problemOptionsFrom(args);
  checkProblemOptions(options);
  const { demoProblem } = await import("../../inputs/readers/markets/demo-problem.js");
  const { DEFAULT_STOCKS } = await import("../../inputs/market/synthetic.js");
  const { stocks = Math.min(spins, DEFAULT_STOCKS) } = args;
  const made = await demoProblem({ theta, stocks, checkSize: (size) => checkSize(size, spins) });
  return { ...marketProblem(made, options), input: inputOf([], { ...made.input!.options, ...options }) };
}
