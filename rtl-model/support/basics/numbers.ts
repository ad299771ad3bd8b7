/** 0, 1, …, count − 1. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Adds in order, so that the rounding is the same everywhere. */
export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function mean(values: Iterable<number> & { readonly length: number }): number {
  return sum(values) / values.length;
}

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Of two times. Math.max is several times slower, for the sake of NaN and −0. */
export function later(a: number, b: number): number {
  return a > b ? a : b;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function roundUpToPowerOfTwo(value: number): number {
  return 2 ** Math.ceil(Math.log2(value));
}

/** The ones in a 32-bit word. */
export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The ones in a mask of any width. */
export function onesIn(mask: bigint): number {
  return mask.toString(2).replaceAll("0", "").length;
}

/** The place of a 32-bit word's lowest one. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** Both ends are included. */
export function isWhole(value: unknown, least = 0, most = Number.MAX_SAFE_INTEGER): value is number {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
}

/** "1,114". */
export function grouped(amount: number): string {
  return amount.toLocaleString("en-US");
}

export function pairsAmong(size: number): number {
  return (size * (size - 1)) / 2;
}
