/**
 * The DSP block's float32 on WebAssembly, which keeps subnormals and leaves NaN bits open.
 *
 * Flushing after every operation would cost more than the arithmetic. So each value carries bounds, and is flushed
 * only if they allow a subnormal. When no input is tiny (non-zero and below 2^TINY_EXPONENT), every product is a
 * multiple of 2^-126, so is every rounded sum of products, and a whole dot product needs no flush.
 */
import { floatToWord, QUIET_NAN } from "../../support/numbers/floats.js";
import { i32, i32x4 } from "./units.js";

const NORMAL_EXPONENT = -126;
const FRACTION_BITS = 23;
const TINY_EXPONENT = -51;

/** Unless it is zero, the value is at least 2^least in size and a multiple of 2^grain. */
export interface Bounds {
  readonly least: number;
  readonly grain: number;
}

function atLeast(least: number): Bounds {
  return { least, grain: least - FRACTION_BITS };
}

export const ANY_FLOAT: Bounds = atLeast(-Infinity);
export const FLUSHED: Bounds = atLeast(NORMAL_EXPONENT);
export const NOT_TINY: Bounds = atLeast(TINY_EXPONENT);

export function maybeSubnormal({ least }: Bounds): boolean {
  return least < NORMAL_EXPONENT;
}

export function productBounds(a: Bounds, b: Bounds): Bounds {
  return atLeast(a.least + b.least);
}

export function sumBounds(a: Bounds, b: Bounds): Bounds {
  const grain = Math.min(a.grain, b.grain);
  return { least: grain, grain };
}

export function eitherBounds(a: Bounds, b: Bounds): Bounds {
  return { least: Math.min(a.least, b.least), grain: Math.min(a.grain, b.grain) };
}

/** Subnormal lanes become zeros of the same sign. `value` is used twice, so it should be a local. */
export function flush(value: string): string {
  const exponentIsZero = i32x4.apply("eq", i32x4.apply("and", value, i32x4.constant(0x7f800000)), i32x4.constant(0));
  return i32x4.apply("andnot", value, i32x4.shift("shr_u", exponentIsZero, 1));
}

/** Every NaN becomes the one quiet NaN. `value` should be a local. */
export function quietNaNs(value: string): string {
  return i32x4.apply("bitselect", value, i32x4.constant(QUIET_NAN), `(f32x4.eq ${value} ${value})`);
}

// Doubling drops the sign, and taking one off sends zero to the top, so one comparison finds the tiny values.
const TINY_LIMIT = 2 * floatToWord(2 ** TINY_EXPONENT) - 1;

export function isTiny(word: number): boolean {
  return (2 * word - 1) >>> 0 < TINY_LIMIT;
}

/** All ones in the lanes that are tiny. */
export function tinyLanes(value: string): string {
  const shifted = i32x4.apply("add", i32x4.shift("shl", value, 1), i32x4.constant(-1));
  return i32x4.apply("lt_u", shifted, i32x4.constant(TINY_LIMIT));
}

function scalarFunction(name: string, compares: boolean): string {
  const operands = ["a", "b"].map(
    (p) => `(local.set $v${p} (i32x4.splat (local.get $${p}))) (local.set $v${p} ${flush(`(local.get $v${p})`)})`,
  );
  const result = compares
    ? i32x4.shift("shr_u", "(local.get $va)", 31)
    : `(local.set $va ${flush("(local.get $va)")}) ${quietNaNs("(local.get $va)")}`;
  return `(func $f${name} (param $a i32) (param $b i32) (result i32) (local $va v128) (local $vb v128)
    ${operands.join("\n")}
    (local.set $va (f32x4.${name} (local.get $va) (local.get $vb)))
    ${result} (i32x4.extract_lane 0))`;
}

/**
 * `$fadd`, `$fsub`, `$fmul`, `$feq`, `$flt` and `$fle` on the bits of single floats;
 * `$countTiny(start, bytes)`, exact; and `$anyTiny(start, bytes)`, which looks at whole groups of 16 bytes.
 */
export const FLOAT_FUNCTIONS = `
${["add", "sub", "mul"].map((name) => scalarFunction(name, false)).join("\n")}
${["eq", "lt", "le"].map((name) => scalarFunction(name, true)).join("\n")}
(func $countTiny (param $start i32) (param $bytes i32) (result i32) (local $count i32)
  (loop $lanes
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 4)))
    (local.set $count (i32.add (local.get $count) (i32.lt_u
      (i32.sub (i32.shl (i32.load (i32.add (local.get $start) (local.get $bytes))) (i32.const 1)) (i32.const 1))
      ${i32.constant(TINY_LIMIT)})))
    (br_if $lanes (local.get $bytes)))
  (local.get $count))
(func $anyTiny (param $start i32) (param $bytes i32) (result i32) (local $least v128)
  (local.set $least ${i32x4.constant(-1)})
  (loop $quads
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 16)))
    (local.set $least (i32x4.min_u (local.get $least) (i32x4.add ${i32x4.constant(-1)}
      (i32x4.shl (v128.load (i32.add (local.get $start) (local.get $bytes))) (i32.const 1)))))
    (br_if $quads (local.get $bytes)))
  (v128.any_true (i32x4.lt_u (local.get $least) ${i32x4.constant(TINY_LIMIT)})))`;
