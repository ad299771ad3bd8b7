/** A J of one bit, or of zeros and one other value, as rows of bits. They are made from the tiles with no value decoded. */
import { couplingIndex, geometryOf } from "../../../spec/design/geometry.js";
import { slotBits } from "../../../spec/design/numerics.js";
import { lowestBit, roundUp } from "../../../support/basics/numbers.js";
import { wordToFloat } from "../../../support/numbers/floats.js";
import { MARKED_TOGETHER } from "../kernels/bit-rows.js";
import type { KernelLibrary } from "../kernels/library.js";
import type { Arena } from "./arena.js";
import { type PackedJ, valueCount } from "./unpack.js";

/** That is 32,768 spins. Beyond, the copy would take room that the methods need. */
const MOST_VALUES = 2 ** 30;
/** `spread` writes so many rows, whether or not they are all wanted. */
const ROWS_SPREAD = 8;

export interface BitRows {
  readonly address: number;
  /** Bytes from row to row, a multiple of 16. */
  readonly stride: number;
  /** What a clear bit stands for, and what a set one does. */
  readonly values: readonly [number, number];
  /** The address of each row's count of set bits. */
  readonly degrees: number;
}

/** The first slot that is not 0, or else 0. */
function firstCode(words: Uint32Array, slot: number): number {
  const word = words.find((value) => value !== 0) ?? 0;
  const lowest = lowestBit(word);
  return slot === 32 ? word : (word >>> (lowest - (lowest % slot))) % 2 ** slot;
}

function transpose(arena: Arena, kernels: KernelLibrary, j: PackedJ, image: number, rows: BitRows): void {
  const { design, size } = j;
  const { pick, spread } = kernels.bits();
  const columns = geometryOf(design, size).columnBlocks * design.pc;
  const [places, bytes] = [arena.allocate(4 * columns), arena.allocate(8 * rows.stride)];
  const placeOf = arena.words(places, columns);
  for (let column = 0; column < columns; column++) placeOf[column] = couplingIndex(design, size, 0, column);
  arena.words(bytes, 2 * rows.stride).fill(0);
  for (let row = 0; row < size; row += Math.min(design.pr, ROWS_SPREAD)) {
    pick(0, image, couplingIndex(design, size, row), places, bytes, columns);
    spread(0, bytes, rows.address + row * rows.stride, rows.stride, rows.stride / 2);
  }
}

/** Counts each row's bits. False if any is set beyond the problem's columns, as the HAL never leaves one. */
function countDegrees(arena: Arena, kernels: KernelLibrary, size: number, rows: BitRows): boolean {
  const { address, stride } = rows;
  const { countShared } = kernels.bits();
  const [degrees, beyond] = [arena.words(rows.degrees, size), arena.allocate(stride)];
  const mask = arena.words(beyond, stride / 4).fill(0);
  mask.fill(-1, size >>> 5).fill(-1 << (size % 32), size >>> 5, (size >>> 5) + 1);
  for (let row = 0, at = address; row < size; row++, at += stride) {
    if (size < 8 * stride && countShared(0, at, beyond, stride) > 0) return false;
    degrees[row] = countShared(0, at, at, stride);
  }
  return true;
}

export function bitRowsOf(arena: Arena, kernels: KernelLibrary, j: PackedJ): BitRows | undefined {
  const { design, size, couplings } = j;
  const [slot, count] = [slotBits(design), valueCount(j)];
  if (count > MOST_VALUES || (slot > 1 && count % MARKED_TOGETHER !== 0)) return undefined;
  const code = slot === 1 ? 1 : firstCode(arena.words(couplings, (count * slot) / 32), slot);
  const meaning = (of: number): number => (slot === 32 ? wordToFloat(of) : arena.floats(j.meanings, 2 ** slot)[of]);
  if (code === 0 || meaning(code) === 0) return undefined;

  const start = arena.top;
  const stride = roundUp(geometryOf(design, size).columnBlocks * design.pc, 128) / 8;
  const [address, degrees] = [arena.allocate((size + ROWS_SPREAD) * stride), arena.allocate(4 * size)];
  const rows: BitRows = { address, stride, degrees, values: [meaning(0), meaning(code)] };
  const end = arena.top;
  const image = slot === 1 ? couplings : arena.allocate(count / 8);
  let suits = slot === 1 || kernels.mark().mark(0, couplings, image, count / MARKED_TOGETHER, code) === 0;
  if (suits) transpose(arena, kernels, j, image, rows);
  suits &&= countDegrees(arena, kernels, size, rows);
  arena.top = suits ? end : start;
  return suits ? rows : undefined;
}
