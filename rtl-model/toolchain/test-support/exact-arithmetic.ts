/** Arithmetic on whole numbers that shares nothing with the operator table. Floats go in and out as their bits. */
export const two = (exponent: number) => 1n << BigInt(exponent);
export const modulo = (value: bigint, base: bigint) => ((value % base) + base) % base;
export const floorDivide = (value: bigint, by: bigint) => (value - modulo(value, by)) / by;
export const rangeOf = ({ kind, width }) =>
  kind === "bits" ? [0n, two(width) - 1n] : [-two(width - 1), two(width - 1) - 1n];
export const scaleDown = (code: bigint, by: number) => (by < 0 ? code * two(-by) : floorDivide(code, two(by)));

export function scaleToNearestEven(code: bigint, by: number): bigint {
  const floor = scaleDown(code, by);
  const excess = by <= 0 ? -1n : 2n * (code - floor * two(by)) - two(by);
  return excess > 0n || (excess === 0n && floor % 2n !== 0n) ? floor + 1n : floor;
}

class ExactFloat {
  constructor(exponentBits: number, fractionBits: number) {
    this.fractionBits = fractionBits;
    this.normal = two(fractionBits);
    this.sign = two(exponentBits + fractionBits);
    this.infinity = this.sign - this.normal;
    this.nan = this.infinity + this.normal / 2n;
    /** The exponent of the last place of the smallest numbers. */
    this.unit = 2 - 2 ** (exponentBits - 1) - fractionBits;
  }

  isNan = (word) => word % this.sign > this.infinity;
  isInfinite = (word) => word % this.sign === this.infinity;

  /** The float nearest to `whole` x 2^exponent, flushed if subnormal. A zero takes the sign given. */
  nearest(whole: bigint, exponent: number, zeroSign = 0n): bigint {
    if (whole === 0n) return zeroSign;
    const magnitude = whole < 0n ? -whole : whole;
    const top = exponent + magnitude.toString(2).length;
    const lastPlace = Math.max(this.unit, top - this.fractionBits - 1);
    // The leading one, or a carry out of it, adds itself to the exponent field.
    const word = BigInt(lastPlace - this.unit) * this.normal + scaleToNearestEven(magnitude, lastPlace - exponent);
    // A narrow result is a float32 first, and flushed as one.
    const flushed = word < this.normal || (this.fractionBits < 23 && top <= -126);
    return (whole < 0n ? this.sign : 0n) + (flushed ? 0n : word > this.infinity ? this.infinity : word);
  }

  /** In units. Infinity is stood in for by a number too large for any operand to bring back into range. */
  value(word: bigint): bigint {
    const exponent = Number((word % this.sign) / this.normal);
    const scale = this.isInfinite(word) ? 600 : exponent - 1;
    const magnitude = exponent === 0 ? 0n : (this.normal + (word % this.normal)) * two(scale);
    return word >= this.sign ? -magnitude : magnitude;
  }

  sum(a: bigint, b: bigint): bigint {
    if (this.isNan(a) || this.isNan(b) || (this.isInfinite(a) && (a ^ b) === this.sign)) return this.nan;
    return this.nearest(this.value(a) + this.value(b), this.unit, a & b & this.sign);
  }

  product(a: bigint, b: bigint): bigint {
    const product = this.value(a) * this.value(b);
    if ([a, b].some(this.isNan) || (product === 0n && [a, b].some(this.isInfinite))) return this.nan;
    return this.nearest(product, 2 * this.unit, (a ^ b) & this.sign);
  }

  toFloat(word: bigint, to: ExactFloat): bigint {
    return this.isNan(word) ? to.nan : to.nearest(this.value(word), this.unit, word >= this.sign ? to.sign : 0n);
  }

  toFixed(word: bigint, type): bigint {
    const [least, most] = rangeOf(type);
    const code = this.isNan(word) ? 0n : scaleToNearestEven(this.value(word), -this.unit - type.fraction);
    return code < least ? least : code > most ? most : code;
  }
}

export const EXACT = { float32: new ExactFloat(8, 23), float16: new ExactFloat(5, 10), bfloat16: new ExactFloat(8, 7) };
