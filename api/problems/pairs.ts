import { InputError } from "../errors.js";
import { checkVariableCount, copyVector } from "./validate.js";
import { show } from "./wording.js";

/** A square matrix with one weight for each pair, which takes half the memory of the whole. */
export interface PairWeights {
  readonly diagonal: Float64Array;
  /** The weight of i and j > i is `above[i][j - i - 1]`. */
  readonly above: readonly Float64Array[];
}

/** `combine` gives the weight of i and j > i from entries [i][j] and [j][i]. */
export function copyPairs(
  rows: unknown,
  name: string,
  combine: (upper: number, lower: number, i: number, j: number) => number,
): PairWeights {
  if (!Array.isArray(rows)) throw new InputError(`${name} must be an array of rows, not ${show(rows)}`);
  checkVariableCount(rows.length, `${name} row`);
  const diagonal = new Float64Array(rows.length);
  const above: Float64Array[] = [];
  const row = new Float64Array(rows.length);
  for (let j = 0; j < rows.length; j++) {
    copyVector(rows[j], `${name}[${j}]`, rows.length, row);
    for (let i = 0; i < j; i++) above[i][j - i - 1] = combine(above[i][j - i - 1], row[i], i, j);
    diagonal[j] = row[j];
    above.push(row.slice(j + 1));
  }
  return { diagonal, above };
}

export function countPairs({ above }: PairWeights): number {
  let count = 0;
  for (const row of above) for (let k = 0; k < row.length; k++) if (row[k] !== 0) count++;
  return count;
}

/** Σ over i < j of the pair's weight x v_i x v_j. */
export function pairSum({ above }: PairWeights, v: Int8Array): number {
  let sum = 0;
  for (const [i, row] of above.entries()) {
    if (v[i] === 0) continue;
    let partners = 0;
    for (let k = 0; k < row.length; k++) partners += row[k] * v[i + 1 + k];
    sum += v[i] * partners;
  }
  return sum;
}
