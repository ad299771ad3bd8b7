import { normalizedMapping } from "./normalize.js";
import { copyPairs, countPairs, pairSum, type PairWeights } from "./pairs.js";
import type { Evaluation, IsingMapping, Problem } from "./problem.js";
import { checkKeys, checkSpins, checkSummable, copyLabels, type Matrix } from "./validate.js";

export interface QuboInput {
  /** Any square matrix: symmetric, triangular or neither. Q_ij and Q_ji both count. */
  readonly Q: Matrix;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

/** Minimises x'Qx over x in {0, 1}, where spin +1 is x = 1: `qubo({ Q: [[-1, 2], [0, -1]] })`. */
export function qubo(input: QuboInput): Problem {
  checkKeys(input, "qubo", ["Q", "labels"]);
  const Q = copyPairs(input.Q, "Q", (upper, lower) => upper + lower);
  const size = Q.diagonal.length;
  const labels = copyLabels(input.labels, "labels", size);
  checkSummable([...Q.above, Q.diagonal], "Q");
  return {
    kind: "qubo",
    size,
    edges: countPairs(Q),
    labels,
    goal: "minimize",
    toIsing: () => mapToIsing(Q),
    evaluate: (spins) => evaluate(Q, spins),
  };
}

/** Substitutes x = (1 + s) / 2 and drops the constant. */
function mapToIsing(weights: PairWeights): IsingMapping {
  const h = weights.diagonal.map((weight) => weight / 2);
  for (const [i, row] of weights.above.entries()) {
    for (let k = 0; k < row.length; k++) {
      h[i] += row[k] / 4;
      h[i + 1 + k] += row[k] / 4;
    }
  }
  return normalizedMapping(weights, -1 / 4, h);
}

function evaluate(weights: PairWeights, spins: Int8Array): Evaluation {
  checkSpins(spins, weights.diagonal.length);
  const x = spins.map((spin) => (1 + spin) / 2);
  const singles = weights.diagonal.reduce((sum, weight, i) => sum + weight * x[i], 0);
  return { value: singles + pairSum(weights, x), violations: 0 };
}
