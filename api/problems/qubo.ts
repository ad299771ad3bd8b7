import { normalizedMapping } from "./normalize.js";
import type { Evaluation, IsingMapping, Problem } from "./problem.js";
import { checkKeys, checkSpins, checkSummable, copyLabels, copySquareMatrix, type Matrix } from "./validate.js";

export interface QuboInput {
  /** Any square matrix: symmetric, triangular or neither. Q_ij and Q_ji both count. */
  readonly Q: Matrix;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

/** Minimises x'Qx over x in {0, 1}, where spin +1 is x = 1: `qubo({ Q: [[-1, 2], [0, -1]] })`. */
export function qubo(input: QuboInput): Problem {
  checkKeys(input, "qubo", ["Q", "labels"]);
  const Q = copySquareMatrix(input.Q, "Q");
  const size = Q.length;
  const labels = copyLabels(input.labels, "labels", size);
  checkSummable(Q, "Q");

  // From here on, both Q_ij and Q_ji hold the pair's whole weight.
  let edges = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      Q[i][j] = Q[j][i] += Q[i][j];
      if (Q[i][j] !== 0) edges++;
    }
  }
  return {
    kind: "qubo",
    size,
    edges,
    labels,
    goal: "minimize",
    toIsing: () => mapToIsing(Q),
    evaluate: (spins) => evaluate(Q, spins),
  };
}

/** Substitutes x = (1 + s) / 2 and drops the constant. */
function mapToIsing(weights: readonly Float64Array[]): IsingMapping {
  const size = weights.length;
  const h = new Float64Array(size);
  const J = weights.map((row, i) => {
    const couplings = new Float64Array(size);
    let field = row[i] / 2;
    for (let j = 0; j < size; j++) {
      if (j === i) continue;
      couplings[j] = -row[j] / 4;
      field += row[j] / 4;
    }
    h[i] = field;
    return couplings;
  });
  return normalizedMapping(J, h);
}

function evaluate(weights: readonly Float64Array[], spins: Int8Array): Evaluation {
  checkSpins(spins, weights.length);
  const selected = [...spins.keys()].filter((i) => spins[i] === 1);
  let value = 0;
  for (const [rank, i] of selected.entries()) {
    const row = weights[i];
    for (let k = 0; k <= rank; k++) value += row[selected[k]];
  }
  return { value, violations: 0 };
}
