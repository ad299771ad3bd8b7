import { isSigned, type SignalType } from "../../../support/numbers/types.js";
import type { Lanes } from "../../../support/numbers/values.js";

/** The bits of a lane that carry information. Those below are 0; those above are 0, or copy the top one if `extended`. */
export interface BitRange {
  readonly low: number;
  readonly high: number;
  readonly extended: boolean;
}

export const NO_BITS: BitRange = { low: 0, high: 0, extended: false };

/** Most ranges are whole, narrow lanes, and sharing them spares the garbage collector. */
const FROM_BIT_0 = Array.from({ length: 65 }, (_, high): BitRange => ({ low: 0, high, extended: false }));

/** The range within a lane of `width` bits. */
export function bitRange(width: number, low = 0, high = width, extended = false): BitRange {
  const top = Math.min(high, width);
  if (top <= low) return NO_BITS;
  const copies = extended && top < width;
  return low === 0 && !copies && top < FROM_BIT_0.length ? FROM_BIT_0[top] : { low, high: top, extended: copies };
}

/** The bit above which all are 0. */
export function unsignedTop({ high, extended }: BitRange, width: number): number {
  return extended ? width : high;
}

/** The width that holds the value with a sign bit. */
export function signedTop({ high, extended }: BitRange): number {
  return extended ? high : high + 1;
}

/** Holds a value from either range, any bitwise mix of two, and with a `carry` of 1 their sum. */
export function either(width: number, a: BitRange, b: BitRange, carry = 0): BitRange {
  if (a === NO_BITS) return b;
  if (b === NO_BITS) return a;
  const extended = a.extended || b.extended;
  const high = extended ? Math.max(signedTop(a), signedTop(b)) : Math.max(a.high, b.high);
  return bitRange(width, Math.min(a.low, b.low), high + carry, extended);
}

export function bitLength(value: bigint): number {
  return value > 0xffffffffn ? value.toString(2).length : 32 - Math.clz32(Number(value));
}

export function rangeOfValues(type: SignalType, lanes: Lanes): BitRange {
  const { width } = type;
  const set = lanes.reduce((all, lane) => all | lane);
  if (set === 0n) return NO_BITS;
  const [low, high] = [bitLength(set & -set) - 1, bitLength(set)];
  if (high < width || lanes.length > 1 || !isSigned(type)) return bitRange(width, low, high);
  return bitRange(width, low, bitLength(BigInt.asUintN(width, ~set)) + 1, true);
}
