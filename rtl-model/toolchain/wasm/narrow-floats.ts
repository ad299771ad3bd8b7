/** float16 and bfloat16 on WebAssembly, which has neither: they are worked on as float32 and rounded after each step. */
import { exponentOffset, floatToWord, infinityCode } from "../../support/numbers/floats.js";
import { exponentBias, exponentBits, type SignalType } from "../../support/numbers/types.js";
import { type Bounds, flush } from "./floats.js";
import { i32x4 } from "./units.js";

/** Evaluates an expression once, and returns a way to use it many times. */
type Bind = (code: string) => string;

function powerOfTwo(exponent: number): string {
  return i32x4.constant(floatToWord(2 ** exponent));
}

function hasFloat32Range(type: SignalType): boolean {
  return exponentBits(type) === 8;
}

/** What is known of a flushed value of the type, given bounds from before it was rounded or widened. */
export function narrowBounds(type: SignalType, bounds: Bounds): Bounds {
  const least = Math.max(bounds.least, 1 - exponentBias(type));
  return { least, grain: Math.max(bounds.grain, least - type.fraction) };
}

/** Flushed float32 lanes, in a local, rounded to the type and still float32. NaNs come out with any bits. */
export function round(type: SignalType, value: string, bind: Bind): string {
  const dropped = 23 - type.fraction;
  if (hasFloat32Range(type)) {
    const odd = i32x4.apply("and", i32x4.shift("shr_u", value, dropped), i32x4.constant(1));
    const raised = i32x4.apply("add", i32x4.apply("add", value, i32x4.constant(2 ** (dropped - 1) - 1)), odd);
    return i32x4.apply("or", i32x4.apply("and", raised, i32x4.constant(-1 << dropped)), `(f32x4.ne ${value} ${value})`);
  }
  const bias = exponentBias(type);
  const smallestNormal = powerOfTwo(1 - bias);
  const size = bind(i32x4.apply("and", value, i32x4.constant(0x7fffffff)));
  const binade = i32x4.apply("and", value, i32x4.constant(0x7f800000));
  const inRange = i32x4.apply("min_s", i32x4.apply("max_s", binade, smallestNormal), powerOfTwo(bias));
  // Adding a number this much larger makes the processor round the dropped bits away.
  const larger = bind(i32x4.apply("add", inRange, i32x4.constant(dropped << 23)));
  const rounded = bind(`(f32x4.sub (f32x4.add ${size} ${larger}) ${larger})`);
  // Scaled up, it overflows float32 just where it would overflow the type.
  const limited = `(f32x4.mul (f32x4.mul ${rounded} ${powerOfTwo(127 - bias)}) ${powerOfTwo(bias - 127)})`;
  const flushed = i32x4.apply("andnot", limited, `(f32x4.lt ${rounded} ${smallestNormal})`);
  return i32x4.apply("or", flushed, i32x4.apply("xor", value, size));
}

/** The type's bits for float32 lanes, in a local, that it holds exactly. */
export function toCodes(type: SignalType, value: string): string {
  const high = i32x4.shift("shr_u", value, 16);
  if (hasFloat32Range(type)) return high;
  // The scaling leaves infinity and NaN as they are, so the mask cuts their exponents down to size.
  const scaled = `(f32x4.mul ${value} ${powerOfTwo(exponentBias(type) - 127)})`;
  const size = i32x4.apply("and", i32x4.shift("shr_u", scaled, 23 - type.fraction), i32x4.constant(0x7fff));
  return i32x4.apply("or", size, i32x4.apply("and", high, i32x4.constant(0x8000)));
}

/** Flushed float32 lanes for the type's bits, in a local. NaNs come out with any bits. */
export function fromCodes(type: SignalType, codes: string, bind: Bind): string {
  const high = i32x4.shift("shl", codes, 16);
  if (hasFloat32Range(type)) return flush(bind(high));
  const exponent = bind(i32x4.apply("and", codes, i32x4.constant(infinityCode(type))));
  const size = i32x4.shift("shl", i32x4.apply("and", codes, i32x4.constant(0x7fff)), 23 - type.fraction);
  const rebased = i32x4.apply("add", size, i32x4.constant(exponentOffset(type)));
  const special = i32x4.apply("eq", exponent, i32x4.constant(infinityCode(type)));
  const wide = i32x4.apply("or", rebased, i32x4.apply("and", special, i32x4.constant(0x7f800000)));
  const flushed = i32x4.apply("andnot", wide, i32x4.apply("eq", exponent, i32x4.constant(0)));
  return i32x4.apply("or", flushed, i32x4.apply("and", high, i32x4.constant(0x80000000)));
}
