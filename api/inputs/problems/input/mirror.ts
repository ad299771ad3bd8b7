/** Makes planes of bits symmetric. */
import { wordsPerRow } from "../../../../hal/matrix/bit-planes.js";

/** Swaps the off-diagonal halves of 32 x 32 bits, then their quarters, and so on. */
function transpose(square: Int32Array): void {
  for (let half = 16, mask = 0xffff; half > 0; half >>= 1, mask ^= mask << half) {
    for (let row = 0; row < 32; row = (row + half + 1) & ~half) {
      const swapped = ((square[row] >>> half) ^ square[row + half]) & mask;
      square[row] ^= swapped << half;
      square[row + half] ^= swapped;
    }
  }
}

/** Square by square, since single bits of a column would each miss the cache. False if a pair has two codes. */
export function addMirrorImage(planes: readonly Int32Array[], size: number): boolean {
  const words = wordsPerRow(size);
  const [own, mirrored] = [0, 1].map(() => planes.map(() => new Int32Array(32)));
  const move = (plane: Int32Array, down: number, across: number, square: Int32Array, stores: boolean): void => {
    const rows = Math.min(32, size - 32 * down);
    for (let row = 0, at = 32 * down * words + across; row < rows; row++, at += words) {
      if (stores) plane[at] = square[row];
      else square[row] = plane[at];
    }
    if (!stores) square.fill(0, rows);
  };
  const last = planes.length - 1;
  for (let down = 0; down < words; down++) {
    for (let across = down; across < words; across++) {
      planes.forEach((plane, k) => {
        move(plane, down, across, own[k], false);
        move(plane, across, down, mirrored[k], false);
        transpose(mirrored[k]);
      });
      for (let row = 0; row < 32; row++) {
        const inBoth = (own[0][row] | own[last][row]) & (mirrored[0][row] | mirrored[last][row]);
        const differing = (own[0][row] ^ mirrored[0][row]) | (own[last][row] ^ mirrored[last][row]);
        if (inBoth & differing) return false;
        for (let k = 0; k <= last; k++) own[k][row] |= mirrored[k][row];
      }
      planes.forEach((plane, k) => {
        move(plane, down, across, own[k], true);
        transpose(own[k]);
        move(plane, across, down, own[k], true);
      });
    }
  }
  return true;
}
