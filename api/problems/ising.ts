import { InputError } from "../errors.js";
import { normalizedMapping } from "./normalize.js";
import { copyPairs, countPairs, pairSum } from "./pairs.js";
import type { Evaluation, IsingMapping, Problem } from "./problem.js";
import { checkKeys, checkSpins, checkSummable, copyLabels, copyVector, type Matrix } from "./validate.js";

export interface IsingInput {
  /** Square and symmetric. The diagonal only adds the constant −½ Σ J_ii. */
  readonly J: Matrix;
  /** Zero unless given. */
  readonly h?: ArrayLike<number>;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

/** A computed matrix, such as one of correlations, is often symmetric only up to rounding. */
const SYMMETRY_TOLERANCE = 1e-12;

/** Minimises E = −½ Σ J_ij s_i s_j + Σ h_i s_i over spins of ±1: `ising({ J: [[0, 1], [1, 0]], h: [0.5, 0] })`. */
export function ising(input: IsingInput): Problem {
  checkKeys(input, "ising", ["J", "h", "labels"]);
  const J = copyPairs(input.J, "J", reconcile);
  const size = J.diagonal.length;
  const h = input.h === undefined ? new Float64Array(size) : copyVector(input.h, "h", size);
  const labels = copyLabels(input.labels, "labels", size);
  checkSummable([...J.above, J.diagonal, h], "J and h");

  function evaluate(spins: Int8Array): Evaluation {
    checkSpins(spins, size);
    const singles = h.reduce((sum, field, i) => sum + field * spins[i] - J.diagonal[i] / 2, 0);
    return { value: singles - pairSum(J, spins), violations: 0 };
  }

  const toIsing = (): IsingMapping => normalizedMapping(J, 1, h);
  return { kind: "ising", size, edges: countPairs(J), labels, goal: "minimize", toIsing, evaluate };
}

function reconcile(upper: number, lower: number, i: number, j: number): number {
  if (upper === lower) return upper;
  if (Math.abs(upper - lower) <= SYMMETRY_TOLERANCE * Math.abs(upper)) return (upper + lower) / 2;
  throw new InputError(`J must be symmetric, but J[${i}][${j}] is ${upper} and J[${j}][${i}] is ${lower}`);
}
