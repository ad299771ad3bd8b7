import { checkSize } from "../../../hal/job.js";
import { InputError } from "../../errors.js";
import type { LoadedProblem } from "../../readers/loaded-problem.js";
import { marketProblem } from "../../readers/markets/market-problem.js";
import { checkProblemOptions } from "../../readers/problems/options.js";
import { type ProblemArguments, problemFrom, problemOptionsFrom } from "../options/problem.js";

type ProblemSource = ProblemArguments & { readonly file?: string; readonly demo?: boolean };

/** The FILE or the demo, for a design of this many spins. */
export async function loadFrom(args: ProblemSource, spins: number): Promise<LoadedProblem> {
  const { file, demo, theta, from, to, format } = args;
  if (!demo) {
    if (file === undefined) throw new InputError("give a FILE to solve, or --demo for a synthetic market");
    return problemFrom(file, args, (size) => checkSize(size, spins));
  }
  if ((file ?? from ?? to ?? format) !== undefined)
    throw new InputError("--demo takes no FILE, --format, --from or --to");
  const options = problemOptionsFrom(args);
  checkProblemOptions(options);
  const { demoProblem } = await import("../../readers/markets/demo-problem.js");
  const { DEFAULT_STOCKS } = await import("../../market/synthetic.js");
  return marketProblem(await demoProblem({ theta, stocks: Math.min(spins, DEFAULT_STOCKS) }), options);
}
