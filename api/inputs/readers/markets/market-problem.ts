import { InputError } from "../../../../rtl-model/support/errors.js";
import { isSetKind, type SetProblem } from "../../problems/problem.js";
import { keptGraph, setProblem } from "../../problems/set-problem.js";
import type { LoadedProblem } from "../loaded-problem.js";
import { checkOptionsFit, type ProblemOptions } from "../problems/options.js";

/** From the independent set of a market graph to the problem that the options ask for. */
export function marketProblem(loaded: LoadedProblem, options: ProblemOptions): LoadedProblem {
  const { problem: kind = "mis" } = options;
  if (!isSetKind(kind)) throw new InputError(`a market graph gives the problems mis and clique, not ${kind}`);
  checkOptionsFit(kind, options);
  return { ...loaded, problem: setProblem(kind, keptGraph((loaded.problem as SetProblem).conflicts()), options) };
}
