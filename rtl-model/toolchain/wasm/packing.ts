/**
 * A memory that feeds a large kernel keeps a packed copy with 16 bits a lane, which the kernel reads instead, at half
 * the memory traffic. Lanes of up to 16 bits always fit. Of a float32 the copy holds the high half, so it serves only
 * while all are short: not tiny, and with 16 zero low bits, as small integers and their halves are. In the copy, 16 bytes
 * hold eight lanes: the first four in the low halves of the 32-bit words and the next four in the high halves.
 * A large memory of floats keeps a second copy, of the high bytes alone, which serves while all are like 0, ±0.5 and ±2.
 * Its 16 bytes hold 16 lanes, with a quad in each of a word's bytes.
 */
import { range } from "../../support/basics/numbers.js";
import { isFloat32, type SignalType } from "../../support/numbers/types.js";
import { i32, i32x4 } from "./units.js";

/** How many times smaller a copy is than its memory. */
export type Packing = 2 | 4;

const HIGH_HALVES = i32x4.constant(0xffff0000);
const HIGH_BYTES = i32x4.constant(0xff000000);

export function lanesPerPack(packing: Packing): number {
  return 4 * packing;
}

export function isPackable(type: SignalType): boolean {
  return isFloat32(type) || type.width <= 16;
}

/** One of the quads in a loaded pack. */
export function unpackQuad(type: SignalType, packing: Packing, pack: string, place: number): string {
  if (packing === 4) {
    // A mask or a shift can run beside the shuffles, and spares a register.
    if (place === 0) return i32x4.shift("shl", pack, 24);
    if (place === 3) return i32x4.apply("and", pack, HIGH_BYTES);
    // An index of 128 gives a zero byte.
    const picks = range(16).map((byte) => (byte % 4 === 3 ? byte - 3 + place : 128));
    return `(i8x16.swizzle ${pack} (v128.const i8x16 ${picks.join(" ")}))`;
  }
  const second = place === 1;
  if (isFloat32(type)) return second ? i32x4.apply("and", pack, HIGH_HALVES) : i32x4.shift("shl", pack, 16);
  return second ? i32x4.shift("shr_u", pack, 16) : i32x4.apply("and", pack, i32x4.constant(0xffff));
}

export function packFunction(type: SignalType, packing: Packing): string {
  return packing === 4 ? "$packBytes" : isFloat32(type) ? "$packHigh" : "$packLow";
}

export function countFunction(packing: Packing): string {
  return `$countLong${packing}`;
}

function packDefinition(name: string, packing: Packing, pack: (...quads: string[]) => string): string {
  const quads = range(packing).map((k) => `(v128.load offset=${16 * k} (local.get $start))`);
  return `(func ${name} (param $start i32) (param $bytes i32) (param $shift i32) (local $end i32)
  (local.set $end (i32.add (local.get $start) (local.get $bytes)))
  (local.set $start (i32.and (local.get $start) (i32.const ${-16 * packing})))
  (loop $packs
    (v128.store (i32.add (i32.shr_u (local.get $start) (i32.const ${packing / 2})) (local.get $shift))
      ${pack(...quads)})
    (local.set $start (i32.add (local.get $start) (i32.const ${16 * packing})))
    (br_if $packs (i32.lt_u (local.get $start) (local.get $end)))))`;
}

function countDefinition(packing: Packing): string {
  const dropped = i32.constant(2 ** (32 - 32 / packing) - 1);
  return `(func ${countFunction(packing)} (param $start i32) (param $bytes i32) (result i32) (local $count i32)
  (loop $lanes
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 4)))
    (local.set $count (i32.add (local.get $count)
      (i32.ne (i32.and (i32.load (i32.add (local.get $start) (local.get $bytes))) ${dropped}) (i32.const 0))))
    (br_if $lanes (local.get $bytes)))
  (local.get $count))`;
}

function highBytes(...quads: string[]): string {
  return quads
    .map((quad, place) => i32x4.shift("shr_u", i32x4.apply("and", quad, HIGH_BYTES), 24 - 8 * place))
    .reduce((a, b) => i32x4.apply("or", a, b));
}

/**
 * A `countFunction(start, bytes)` counts the floats with bits that its copy drops.
 * A `packFunction(start, bytes, shift)` updates the copy, which for the address a of a pack lies at a / packing + shift.
 */
export const PACKING_FUNCTIONS = [
  countDefinition(2),
  countDefinition(4),
  packDefinition("$packHigh", 2, (a, b) =>
    i32x4.apply("or", i32x4.shift("shr_u", a, 16), i32x4.apply("and", b, HIGH_HALVES)),
  ),
  packDefinition("$packLow", 2, (a, b) => i32x4.apply("or", a, i32x4.shift("shl", b, 16))),
  packDefinition("$packBytes", 4, highBytes),
].join("\n");
