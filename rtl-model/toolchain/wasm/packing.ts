/**
 * A memory that feeds a large kernel keeps a packed copy with 16 bits a lane, which the kernel reads instead, at half
 * the memory traffic. Lanes of up to 16 bits always fit. Of a float32 the copy holds the high half, so it serves only
 * while all are short: not tiny, and with 16 zero low bits, as small integers and their halves are. In the copy, 16 bytes
 * hold eight lanes: the first four in the low halves of the 32-bit words and the next four in the high halves.
 */
import { isFloat32, type SignalType } from "../../support/numbers/types.js";
import { i32x4 } from "./units.js";

export const LANES_PER_PACK = 8;
const HIGH_HALVES = i32x4.constant(0xffff0000);

export function isPackable(type: SignalType): boolean {
  return isFloat32(type) || type.width <= 16;
}

/** One of the two quads in a loaded pack. */
export function unpackQuad(type: SignalType, pack: string, second: boolean): string {
  if (isFloat32(type)) return second ? i32x4.apply("and", pack, HIGH_HALVES) : i32x4.shift("shl", pack, 16);
  return second ? i32x4.shift("shr_u", pack, 16) : i32x4.apply("and", pack, i32x4.constant(0xffff));
}

export function packFunction(type: SignalType): string {
  return isFloat32(type) ? "$packHigh" : "$packLow";
}

function packDefinition(name: string, pack: (first: string, second: string) => string): string {
  return `(func ${name} (param $start i32) (param $bytes i32) (param $shift i32) (local $end i32)
  (local.set $end (i32.add (local.get $start) (local.get $bytes)))
  (local.set $start (i32.and (local.get $start) (i32.const -32)))
  (loop $packs
    (v128.store (i32.add (i32.shr_u (local.get $start) (i32.const 1)) (local.get $shift))
      ${pack("(v128.load (local.get $start))", "(v128.load offset=16 (local.get $start))")})
    (local.set $start (i32.add (local.get $start) (i32.const 32)))
    (br_if $packs (i32.lt_u (local.get $start) (local.get $end)))))`;
}

/**
 * `$countLong(start, bytes)` counts the floats with bits in their low half.
 * `$packHigh(start, bytes, shift)` and `$packLow` update the copy, which for address a (a multiple of 32) lies at a / 2 + shift.
 */
export const PACKING_FUNCTIONS = `
(func $countLong (param $start i32) (param $bytes i32) (result i32) (local $count i32)
  (loop $lanes
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 4)))
    (local.set $count (i32.add (local.get $count)
      (i32.ne (i32.load16_u (i32.add (local.get $start) (local.get $bytes))) (i32.const 0))))
    (br_if $lanes (local.get $bytes)))
  (local.get $count))
${packDefinition("$packHigh", (a, b) => i32x4.apply("or", i32x4.shift("shr_u", a, 16), i32x4.apply("and", b, HIGH_HALVES)))}
${packDefinition("$packLow", (a, b) => i32x4.apply("or", a, i32x4.shift("shl", b, 16)))}`;
