/** A square matrix with one weight for each pair, and no room spent on pairs that have none. */
export interface PairWeights {
  readonly diagonal: Float64Array;
  /** The weights of i with later variables lie from `starts[i]` up to `starts[i + 1]`. None is 0. */
  readonly starts: Uint32Array;
  readonly weights: Float64Array;
  /** Those variables, ascending, lie from `partnerStarts[i]`. Rows with every pair share one list, 0 to n − 1. */
  readonly partnerStarts: Uint32Array;
  readonly partners: Uint16Array;
}

/** Visits each pair once, with i < j. */
export function forEachPair(
  { starts, weights, partnerStarts, partners }: PairWeights,
  visit: (i: number, j: number, weight: number) => void,
): void {
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let at = starts[i], k = partnerStarts[i]; at < starts[i + 1]; at++, k++) visit(i, partners[k], weights[at]);
  }
}

/** In place; the diagonal stays as it is. */
export function scalePairs({ weights }: PairWeights, factor: number): void {
  for (let at = 0; at < weights.length; at++) weights[at] *= factor;
}

/** Σ over i < j of the pair's weight x v_i x v_j. */
export function pairSum({ starts, weights, partnerStarts, partners }: PairWeights, v: Int8Array): number {
  let sum = 0;
  for (let i = 0; i < v.length; i++) {
    if (v[i] === 0) continue;
    let row = 0;
    for (let at = starts[i], k = partnerStarts[i]; at < starts[i + 1]; at++, k++) row += weights[at] * v[partners[k]];
    sum += v[i] * row;
  }
  return sum;
}

/** The total weight of the pairs whose spins differ. */
export function cutWeight({ starts, weights, partnerStarts, partners }: PairWeights, spins: Int8Array): number {
  let sum = 0;
  for (let i = 0; i < spins.length; i++) {
    for (let at = starts[i], k = partnerStarts[i]; at < starts[i + 1]; at++, k++) {
      sum += weights[at] * ((1 - spins[i] * spins[partners[k]]) >> 1);
    }
  }
  return sum;
}

/** Takes pairs in order, row by row, and leaves out those of weight 0. */
export class PairWriter {
  readonly #pairs: Omit<PairWeights, "diagonal">;
  #rows = 0;
  #weights = 0;
  #partners: number;

  constructor(
    private readonly size: number,
    mostPairs: number,
  ) {
    this.#pairs = {
      starts: new Uint32Array(size + 1),
      weights: new Float64Array(mostPairs),
      partnerStarts: new Uint32Array(size),
      partners: new Uint16Array(size + mostPairs),
    };
    for (let i = 0; i < size; i++) this.#pairs.partners[i] = i;
    this.#partners = size;
  }

  add(partner: number, weight: number): void {
    if (weight === 0) return;
    this.#pairs.partners[this.#partners++] = partner;
    this.#pairs.weights[this.#weights++] = weight;
  }

  endRow(): void {
    const { starts, partnerStarts } = this.#pairs;
    const row = this.#rows++;
    const length = this.#weights - starts[row];
    const isFull = length === this.size - 1 - row;
    starts[row + 1] = this.#weights;
    partnerStarts[row] = isFull ? row + 1 : this.#partners - length;
    if (isFull) this.#partners -= length;
  }

  finish(diagonal: Float64Array): PairWeights {
    const { weights, partners } = this.#pairs;
    const used =
      this.#weights < weights.length / 2 ? weights.slice(0, this.#weights) : weights.subarray(0, this.#weights);
    return { ...this.#pairs, diagonal, weights: used, partners: partners.slice(0, this.#partners) };
  }
}
