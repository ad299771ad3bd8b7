import { pairsOfMatrix, type Matrix } from "./input/matrix.js";
import { TERMS } from "./input/merge-rules.js";
import type { WeightedProblem } from "./problem.js";
import { checkKeys } from "./validate.js";
import { OBJECTIVE_KEYS, type ObjectiveOptions, weightedProblem } from "./weighted-problem.js";

export interface QuboInput extends ObjectiveOptions {
  /** Any square matrix: symmetric, triangular or neither. Q_ij and Q_ji both count. */
  readonly Q: Matrix;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

/** Minimises offset + x'Qx over x in {0, 1}, where spin +1 is x = 1: `qubo({ Q: [[-1, 2], [0, -1]] })`. */
export function qubo(input: QuboInput): WeightedProblem {
  checkKeys(input, "qubo()", ["Q", "labels", ...OBJECTIVE_KEYS]);
  return weightedProblem("qubo", pairsOfMatrix(input.Q, "Q", input.labels, TERMS), input);
}
