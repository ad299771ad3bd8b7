/** How J, h and the spins lie in the card's address space. */
import { geometryOf, type Shape } from "../../rtl-model/design/geometry.js";

/**
 * Writes J into a zeroed image: pass by pass, then column block by column block, then a tile for each unit.
 * Within a tile, value c x pr + r is row r, column c.
 */
export function layOutCouplings(shape: Shape, size: number, couplings: Float32Array, image: Float32Array): void {
  const { pr, pc, pb } = shape;
  const { columnBlocks, rowsPerPass } = geometryOf(shape, size);
  for (let row = 0; row < size; row++) {
    const pass = Math.floor(row / rowsPerPass);
    const unit = Math.floor(row / pr) % pb;
    for (let block = 0; block < columnBlocks; block++) {
      const end = row * size + Math.min(size, (block + 1) * pc);
      let to = ((pass * columnBlocks + block) * pb + unit) * pr * pc + (row % pr);
      for (let from = row * size + block * pc; from < end; from++, to += pr) image[to] = couplings[from];
    }
  }
}

/** Each run takes whole column blocks of bits, spin 0 in the lowest. */
export function unpackSpins(shape: Shape, size: number, run: number, image: Uint32Array): Int8Array {
  const first = run * geometryOf(shape, size).columnBlocks * shape.pc;
  return Int8Array.from({ length: size }, (_, spin) => {
    const bit = first + spin;
    return (image[bit >>> 5] >>> (bit & 31)) & 1 ? 1 : -1;
  });
}
