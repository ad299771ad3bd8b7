import { InputError } from "../errors.js";
import { normalizedMapping } from "./normalize.js";
import type { Evaluation, Problem } from "./problem.js";
import {
  checkKeys,
  checkSpins,
  checkSummable,
  copyLabels,
  copySquareMatrix,
  copyVector,
  type Matrix,
} from "./validate.js";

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
  const J = copySquareMatrix(input.J, "J");
  const size = J.length;
  const h = input.h === undefined ? new Float64Array(size) : copyVector(input.h, "h", size);
  const labels = copyLabels(input.labels, "labels", size);
  checkSummable([...J, h], "J and h");

  let offset = 0;
  let edges = 0;
  for (let i = 0; i < size; i++) {
    offset -= J[i][i] / 2;
    J[i][i] = 0;
    for (let j = 0; j < i; j++) {
      if (J[i][j] !== J[j][i]) J[i][j] = J[j][i] = reconcile(J, i, j);
      if (J[i][j] !== 0) edges++;
    }
  }

  function evaluate(spins: Int8Array): Evaluation {
    checkSpins(spins, size);
    let value = offset;
    for (const [i, row] of J.entries()) {
      let force = 0;
      for (let j = 0; j < i; j++) force += row[j] * spins[j];
      value += (h[i] - force) * spins[i];
    }
    return { value, violations: 0 };
  }

  return { kind: "ising", size, edges, labels, goal: "minimize", toIsing: () => normalizedMapping(J, h), evaluate };
}

function reconcile(J: readonly Float64Array[], i: number, j: number): number {
  const [upper, lower] = [J[j][i], J[i][j]];
  if (Math.abs(upper - lower) <= SYMMETRY_TOLERANCE * Math.abs(upper)) return (upper + lower) / 2;
  throw new InputError(`J must be symmetric, but J[${j}][${i}] is ${upper} and J[${i}][${j}] is ${lower}`);
}
