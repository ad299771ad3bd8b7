import { pairsOfMatrix, copyVector, type Matrix, type Vector } from "./input/matrix.js";
import { SYMMETRIC } from "./input/merge-rules.js";
import { scalePairs } from "./pairs.js";
import type { WeightedProblem } from "./problem.js";
import { checkFinite, checkKeys, checkLength } from "./validate.js";
import { OBJECTIVE_KEYS, type ObjectiveOptions, weightedProblem } from "./weighted-problem.js";

export interface IsingInput extends ObjectiveOptions {
  /** Square and symmetric; a sparse list may give each pair once. The diagonal only adds the constant −½ Σ J_ii. */
  readonly J?: Matrix;
  /** Either of J and h is zero if it is left out. */
  readonly h?: Vector;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

/**
 * Minimises E = offset − ½ Σ J_ij s_i s_j + Σ h_i s_i over spins of ±1: `ising({ J: [[0, 1], [1, 0]], h: [0.5, 0] })`.
 */
export function ising(input: IsingInput): WeightedProblem {
  checkKeys(input, "ising()", ["J", "h", "labels", ...OBJECTIVE_KEYS]);
  const given = input.h === undefined ? undefined : copyVector(input.h, "h");
  const J = input.J === undefined && given ? { size: given.length, entries: [] } : input.J;
  const { labels, pairs } = pairsOfMatrix(J, "J", input.labels, SYMMETRIC);
  const h = given ?? new Float64Array(labels.length);
  checkLength(h, "h", labels.length);
  const { offset: constant = 0, maximize } = input;
  checkFinite(constant, "offset");
  const offset = pairs.diagonal.reduce((sum, weight) => sum - weight / 2, constant);
  scalePairs(pairs, -1);
  return weightedProblem("ising", { labels, pairs: { ...pairs, diagonal: h } }, { offset, maximize });
}
