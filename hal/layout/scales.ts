/** Chooses what an integer code of J stands for: exactly if J allows it, and otherwise with the least squared error. */
import type { ValueCounts } from "../matrix/matrix.js";

const BINS = 4096;
/** With more bits, clipping the largest couplings gains too little to be worth its risk. */
const MOST_BITS_TO_CLIP = 8;
const CLIP_LEVELS = Array.from({ length: 48 }, (_, k) => 2 ** (-k / 8));

/** How many values there are of each size, and their sum, in bins from 0 to `largest`. */
class Histogram {
  readonly counts = new Float64Array(BINS + 1);
  readonly sums = new Float64Array(BINS + 1);

  constructor(private readonly largest: number) {}

  add(size: number, times: number): void {
    const bin = Math.floor((size / this.largest) * BINS);
    this.counts[bin] += times;
    this.sums[bin] += times * size;
  }
}

/** The least K for which every value is a whole multiple of `largest` / K, if one up to `mostCode` exists. */
function exactDivisions(values: Float32Array, largest: number, mostCode: number): number | undefined {
  const sizes = new Set<number>();
  for (let k = 0, last = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size !== 0 && size !== last && sizes.add((last = size)).size > mostCode) return undefined;
  }
  const shares = [...sizes].map((size) => size / largest);
  for (let divisions = 1; divisions <= mostCode; divisions++) {
    const isWhole = (share: number): boolean =>
      Math.abs(share * divisions - Math.round(share * divisions)) <= share * divisions * 2 ** -22;
    if (shares.every(isWhole)) return divisions;
  }
  return undefined;
}

/** For codes from −(2^(bits − 1) − 1) to 2^(bits − 1) − 1. */
export function codeScale({ values, counts }: ValueCounts, largest: number, bits: number): number {
  const mostCode = 2 ** (bits - 1) - 1;
  const divisions = exactDivisions(values, largest, mostCode);
  // Unused high bits go to the fraction of h, which shares J's scale.
  if (divisions) return largest / (divisions * 2 ** Math.floor(Math.log2(mostCode / divisions)));
  if (bits > MOST_BITS_TO_CLIP) return largest / mostCode;

  const histogram = new Histogram(largest);
  for (let k = 0; k < values.length; k++) histogram.add(Math.abs(values[k]), counts ? counts[k] : 1);
  const squaredError = (scale: number): number =>
    histogram.counts.reduce((total, count, bin) => {
      const size = count && histogram.sums[bin] / count;
      return total + count * (size - scale * Math.min(mostCode, Math.round(size / scale))) ** 2;
    }, 0);
  const tried = CLIP_LEVELS.map((level) => (level * largest) / mostCode).map((scale) => [scale, squaredError(scale)]);
  return tried.reduce((best, other) => (other[1] < best[1] ? other : best))[0];
}

export interface Levels {
  readonly scale: number;
  readonly bipolar: boolean;
  /** Unless bipolar: the least value / `scale` that is stored as 1. */
  readonly threshold: number;
}

/** The best of the levels {0, s}, {0, −s} and {−s, s}. A level that stands for N values summing to S explains S² / N. */
export function oneBitLevels(
  { values, counts: times }: ValueCounts,
  diagonal: readonly number[],
  largest: number,
): Levels {
  const [positive, negative] = [new Histogram(largest), new Histogram(largest)];
  const size = diagonal.length;
  let offDiagonal = 0;
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    const count = times ? times[k] : 1;
    (values[k] > 0 ? positive : negative).add(Math.abs(values[k]), count);
    offDiagonal += count * Math.abs(values[k]);
  }
  for (const value of diagonal) offDiagonal -= Math.abs(value);

  let best = { explained: 0, scale: largest, bipolar: false, threshold: 1 };
  for (const [sign, { counts, sums }] of [[1, positive] as const, [-1, negative] as const]) {
    for (let bin = BINS, count = 0, sum = 0; bin > 0; bin--) {
      [count, sum] = [count + counts[bin], sum + sums[bin]];
      // Just below the bin, so that rounding loses none of it.
      const threshold = (((bin - 0.5) / BINS) * largest * count) / sum;
      const explained = (sum * sum) / count;
      if (explained > best.explained) best = { explained, scale: (sign * sum) / count, bipolar: false, threshold };
    }
  }
  const scale = offDiagonal / (size * (size - 1));
  return scale * offDiagonal > best.explained ? { scale, bipolar: true, threshold: 0 } : best;
}
