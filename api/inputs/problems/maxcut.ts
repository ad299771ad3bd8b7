import { copyGraphInput, type GraphInput } from "./input/graph-input.js";
import type { WeightedProblem } from "./problem.js";
import { OBJECTIVE_KEYS, type ObjectiveOptions, weightedProblem } from "./weighted-problem.js";

export type MaxCutInput = GraphInput & ObjectiveOptions;

/** Splits the nodes in two so that the edges between weigh the most: `maxcut({ nodes: 3, edges: [[0, 1, 2.5]] })`. */
export function maxcut(input: MaxCutInput): WeightedProblem {
  const graph = copyGraphInput(input, { caller: "maxcut()", otherKeys: OBJECTIVE_KEYS, weighted: true });
  return weightedProblem("maxcut", graph, input);
}
