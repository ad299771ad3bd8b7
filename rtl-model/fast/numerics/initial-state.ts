import { AMPLITUDE, RANDOM_BITS } from "../../circuit/random-states.js";
import { KEY_PARITY, ROTATIONS, ROUNDS } from "../../circuit/threefry.js";

const SCALE = Math.fround(AMPLITUDE / 2 ** (RANDOM_BITS - 1));

/** Writes the on-chip generator's x and p for one run into every `stride`-th element from `lane`. */
export function writeInitialState(
  key: readonly [number, number],
  run: number,
  size: number,
  { x, p, lane, stride }: { x: Float32Array; p: Float32Array; lane: number; stride: number },
): void {
  const keys = Int32Array.of(key[0], key[1], key[0] ^ key[1] ^ KEY_PARITY);
  for (let spin = 0; spin < size; spin++) {
    let a = (spin + keys[0]) | 0;
    let b = (run + keys[1]) | 0;
    for (let round = 1; round <= ROUNDS; round++) {
      const by = ROTATIONS[(round - 1) % ROTATIONS.length];
      a = (a + b) | 0;
      b = ((b << by) | (b >>> (32 - by))) ^ a;
      if (round % 4 !== 0) continue;
      a = (a + keys[(round >> 2) % 3]) | 0;
      b = (b + keys[((round >> 2) + 1) % 3] + (round >> 2)) | 0;
    }
    x[spin * stride + lane] = ((a >> (32 - RANDOM_BITS)) | 1) * SCALE;
    p[spin * stride + lane] = ((b >> (32 - RANDOM_BITS)) | 1) * SCALE;
  }
}
