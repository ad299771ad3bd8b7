/** How J, h and the spins lie in the card's address space. */
import { couplingIndex, geometryOf, type Shape } from "../../rtl-model/spec/design/geometry.js";
import { type NumericSettings, slotBits } from "../../rtl-model/spec/design/numerics.js";
import { encodeCoupling, encodeField } from "../../rtl-model/spec/registers/coupling-words.js";
import type { StoredProblem } from "./quantize.js";

/** Writes J into a zeroed image. Narrow values fill each word from its lowest bit. */
export function layOutCouplings(card: Shape & NumericSettings, problem: StoredProblem, image: Uint32Array): void {
  const { pr, pc } = card;
  const { size, couplings } = problem;
  const [slot, encode] = [slotBits(card), encodeCoupling(card)];
  const perWordLog2 = 5 - Math.log2(slot);
  const floats = new Float32Array(image.buffer, image.byteOffset);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column += pc) {
      const end = row * size + Math.min(size, column + pc);
      let to = couplingIndex(card, size, row, column);
      let from = row * size + column;
      if (slot === 32) for (; from < end; from++, to += pr) floats[to] = couplings[from];
      else for (; from < end; from++, to += pr) image[to >>> perWordLog2] |= encode(couplings[from]) << (to * slot);
    }
  }
}

export function layOutFields(card: NumericSettings, { fields }: StoredProblem, image: Uint32Array): void {
  const encode = encodeField(card);
  fields.forEach((field, spin) => (image[spin] = encode(field)));
}

/** Each run takes whole column blocks of bits, spin 0 in the lowest. */
export function unpackSpins(shape: Shape, size: number, run: number, image: Uint32Array): Int8Array {
  const first = run * geometryOf(shape, size).columnBlocks * shape.pc;
  return Int8Array.from({ length: size }, (_, spin) => {
    const bit = first + spin;
    return (image[bit >>> 5] >>> (bit & 31)) & 1 ? 1 : -1;
  });
}
