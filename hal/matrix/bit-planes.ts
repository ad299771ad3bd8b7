/** A symmetric matrix of codes of one or two bits. A graph's own bits are one such plane. */
import { countBits, lowestBit } from "../../rtl-model/support/basics/numbers.js";

export interface BitPlanes {
  readonly size: number;
  /** Plane k holds bit k of each code. A row takes whole words; its padding and its diagonal are 0 and stand for 0. */
  readonly planes: readonly Int32Array[];
}

export function wordsPerRow(size: number): number {
  return Math.ceil(size / 32);
}

/** Marks the entries of a row that have some codes: `masks` holds −1 for a code that is wanted, and 0 for the others. */
export function selectInRow({ size, planes }: BitPlanes, row: number, masks: readonly number[], to: Int32Array): void {
  const words = wordsPerRow(size);
  const [low, high = low] = planes;
  const [neither, lowOnly, highOnly, both] = planes.length === 1 ? [masks[0], 0, 0, masks[1]] : masks;
  for (let word = 0, at = row * words; word < words; word++, at++) {
    const a = low[at];
    const b = high[at];
    to[word] = (~b & ((~a & neither) | (a & lowOnly))) | (b & ((~a & highOnly) | (a & both)));
  }
  to[row >>> 5] &= ~(1 << row);
  to[words - 1] &= -1 >>> -size;
}

/** How many entries off the diagonal have each code. */
export function codeCounts({ size, planes }: BitPlanes): number[] {
  const [low, high] = planes;
  const onesInBoth = (a: Int32Array, b: Int32Array): number => {
    let ones = 0;
    for (let at = 0; at < a.length; at++) ones += countBits(a[at] & b[at]);
    return ones;
  };
  const [all, lows] = [size * (size - 1), onesInBoth(low, low)];
  if (!high) return [all - lows, lows];
  const [highs, both] = [onesInBoth(high, high), onesInBoth(low, high)];
  return [all - lows - highs + both, lows - both, highs - both, both];
}

/** Of a single plane, ascending. Returns how many there are. */
export function nonZeroColumns({ size, planes: [bits] }: BitPlanes, row: number, to: Uint32Array): number {
  const words = wordsPerRow(size);
  let count = 0;
  for (let word = 0, at = row * words; word < words; word++, at++) {
    for (let rest = bits[at]; rest !== 0; rest &= rest - 1) to[count++] = 32 * word + lowestBit(rest);
  }
  return count;
}

export function decodeRow<Values extends Float32Array | Float64Array>(
  { size, planes: [low, high] }: BitPlanes,
  row: number,
  meanings: Values,
  to: Values,
): Values {
  for (let column = 0, at = row * wordsPerRow(size); column < size; at++) {
    const a = low[at];
    const b = high ? high[at] : 0;
    for (const end = Math.min(size, column + 32); column < end; column++) {
      to[column] = meanings[((a >>> column) & 1) | (((b >>> column) & 1) << 1)];
    }
  }
  to[row] = 0;
  return to;
}
