/** The kernels read J as float32, so a narrower one is widened once a start. */
import type { Design } from "../../../spec/design/design.js";
import { geometryOf } from "../../../spec/design/geometry.js";
import { slotBits } from "../../../spec/design/numerics.js";
import { decodeCoupling } from "../../../spec/registers/coupling-words.js";
import type { Arena } from "./arena.js";
import type { CoreJob } from "./job.js";

const FLOAT32_DIGITS = 24;

/** `packed` is the address of J as DMA wrote it. */
export function unpackCouplings(
  arena: Arena,
  design: Design,
  { size, bipolar, packed }: { size: number; bipolar: number; packed: number },
): Pick<CoreJob, "couplings" | "exactBits"> {
  const slot = slotBits(design);
  if (slot === 32) return { couplings: packed, exactBits: 0 };
  const { passes, rowsPerPass, columnBlocks } = geometryOf(design, size);
  const count = passes * rowsPerPass * columnBlocks * design.pc;
  const couplings = arena.allocate(4 * count);
  const [values, words] = [arena.floats(couplings, count), arena.words(packed, Math.ceil((count * slot) / 32))];
  const decode = decodeCoupling(design, bipolar === 1);
  const meanings = Float32Array.from({ length: 2 ** slot }, (_, word) => decode(word));
  const [perWordLog2, mask] = [5 - Math.log2(slot), meanings.length - 1];
  for (let k = 0; k < count; k++) values[k] = meanings[(words[k >>> perWordLog2] >>> (k * slot)) & mask];
  return { couplings, exactBits: design.format === "fixed" ? exactBits(design, size, values) : 0 };
}

/** Every partial sum is a multiple of the codes' common power of two, and at most a row's Σ|J| times the largest drive. */
function exactBits(design: Design, size: number, codes: Float32Array): number {
  const { pr, pc, pb } = design;
  const { passes, rowsPerPass, columnBlocks } = geometryOf(design, size);
  const weights = new Float64Array(passes * rowsPerPass);
  let bitsUsed = 0;
  for (let tile = 0, k = 0; k < codes.length; tile++) {
    const firstRow = Math.floor(tile / (columnBlocks * pb)) * rowsPerPass + (tile % pb) * pr;
    for (let lane = 0; lane < pr * pc; lane++, k++) {
      weights[firstRow + (lane & (pr - 1))] += Math.abs(codes[k]);
      bitsUsed |= codes[k];
    }
  }
  const heaviest = weights.reduce((a, b) => Math.max(a, b)) / (bitsUsed & -bitsUsed) || 1;
  return FLOAT32_DIGITS - Math.ceil(Math.log2(heaviest));
}
