import type { Graph } from "./graph.js";
import type { SetProblem } from "./problem.js";
import { type SetInput, setProblemFrom } from "./set-problem.js";

/** The largest set of nodes with no edge among them: `mis({ nodes: 3, edges: [[0, 1], [1, 2]] })`. */
export function mis(input: SetInput): SetProblem;
/** @internal */
export function mis(input: Graph): SetProblem;
export function mis(input: SetInput | Graph): SetProblem {
  return setProblemFrom("mis", input);
}

/** The largest set of nodes that are all joined to each other. It takes what `mis` takes. */
export function clique(input: SetInput): SetProblem;
/** @internal */
export function clique(input: Graph): SetProblem;
export function clique(input: SetInput | Graph): SetProblem {
  return setProblemFrom("clique", input);
}
