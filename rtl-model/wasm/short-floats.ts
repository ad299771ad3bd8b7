/**
 * A float is short if its low 16 bits are zero and it is not tiny, as small integers and their halves are. A memory
 * that feeds a large kernel keeps a packed copy of its high halves; while all its floats are short, the kernel reads
 * that instead, at half the memory traffic. In the copy, 16 bytes hold eight floats: the first four in the low halves
 * of the 32-bit lanes and the next four in the high halves.
 */
import { i32x4 } from "./units.js";

export const FLOATS_PER_PACK = 8;
const HIGH_HALVES = i32x4.constant(0xffff0000);

/** One of the two quads in a loaded pack. */
export function unpackQuad(pack: string, second: boolean): string {
  return second ? i32x4.apply("and", pack, HIGH_HALVES) : i32x4.shift("shl", pack, 16);
}

/**
 * `$countLong(start, bytes)` counts the floats with bits in their low half.
 * `$pack(start, bytes, shift)` updates the copy, which for address a (a multiple of 32) lies at a / 2 + shift.
 */
export const SHORT_FLOAT_FUNCTIONS = `
(func $countLong (param $start i32) (param $bytes i32) (result i32) (local $count i32)
  (loop $lanes
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 4)))
    (local.set $count (i32.add (local.get $count)
      (i32.ne (i32.load16_u (i32.add (local.get $start) (local.get $bytes))) (i32.const 0))))
    (br_if $lanes (local.get $bytes)))
  (local.get $count))
(func $pack (param $start i32) (param $bytes i32) (param $shift i32) (local $end i32)
  (local.set $end (i32.add (local.get $start) (local.get $bytes)))
  (local.set $start (i32.and (local.get $start) (i32.const -32)))
  (loop $packs
    (v128.store (i32.add (i32.shr_u (local.get $start) (i32.const 1)) (local.get $shift))
      (v128.or (i32x4.shr_u (v128.load (local.get $start)) (i32.const 16))
        (v128.and (v128.load offset=16 (local.get $start)) ${HIGH_HALVES})))
    (local.set $start (i32.add (local.get $start) (i32.const 32)))
    (br_if $packs (i32.lt_u (local.get $start) (local.get $end)))))`;
