/** What the host and the DMA engine agree on: beats and the card's address space. */
import { roundUp, roundUpToPowerOfTwo } from "../../support/basics/numbers.js";
import type { Design } from "../design/design.js";
import { geometryOf, type Shape } from "../design/geometry.js";
import { type ExternalMemory, sustainedGBps } from "../design/j-memory.js";
import { slotBits } from "../design/numerics.js";
import { type Replicated, roundsOf } from "../design/replicas.js";
import { type RingShape, shareOf } from "../design/ring.js";

/** The DMA path moves 512 bits a clock. Addresses and lengths are multiples of this. */
export const BEAT_BYTES = 64;
export const BEAT_WORDS = BEAT_BYTES / 4;
/** The beats that can be on their way from the DMA engine's own clock to the core's. */
export const BRIDGE_BEATS = 16;
export const HOST_ADDRESS_BITS = 48;

/** Each region starts at a multiple of this. A larger J has pages of this size. */
export const REGION_SPAN = 2 ** 30;
export const CARD_ADDRESSES = { couplings: 0, fields: REGION_SPAN, results: 2 * REGION_SPAN } as const;

/** The card writes a beat to the board's memory in so many clocks, which the channels can keep up for ever. */
export function clocksPerWrite(memory: ExternalMemory, clockMHz: number): number {
  return Math.ceil((BEAT_BYTES * clockMHz) / (1000 * sustainedGBps(memory)));
}

export interface Region {
  readonly address: number;
  readonly bytes: number;
}

/** A word of the result buffer: a column block's signs from each replica, padded so that its address is wiring. */
export function resultWordBits({ pc, replicas }: Shape & Replicated): number {
  return pc * roundUpToPowerOfTwo(replicas);
}

/** Gives the bit of the result buffer that holds each spin of a start's `run`-th run. Words lie round by round. */
export function resultBits(shape: Shape & Replicated, size: number, run: number): (spin: number) => number {
  const { pc, replicas } = shape;
  const wordBits = resultWordBits(shape);
  const first = Math.floor(run / replicas) * geometryOf(shape, size).columnBlocks * wordBits + (run % replicas) * pc;
  return (spin) => first + Math.floor(spin / pc) * wordBits + (spin % pc);
}

/** The bytes of J, h and the spins for a problem of `size`, in whole beats. In a ring, those of one card. */
export function imageBytes(
  shape: RingShape & Pick<Design, "jBits" | "replicas">,
  size: number,
  runs: number,
): Record<keyof typeof CARD_ADDRESSES, number> {
  const { passes, rowsPerPass, columnBlocks } = geometryOf(shape, shareOf(shape, size));
  const [rows, columns] = [passes * rowsPerPass, (shape.fpgas ?? 1) * columnBlocks * shape.pc];
  return {
    couplings: roundUp((slotBits(shape) * rows * columns) / 8, BEAT_BYTES),
    fields: roundUp(4 * rows, BEAT_BYTES),
    results: roundUp((roundsOf(shape, runs) * columnBlocks * resultWordBits(shape)) / 8, BEAT_BYTES),
  };
}

export function regionsOf(design: Design): Record<keyof typeof CARD_ADDRESSES, Region> {
  const bytes = imageBytes(design, design.spins, design.resultRuns);
  return {
    couplings: { address: CARD_ADDRESSES.couplings, bytes: bytes.couplings },
    fields: { address: CARD_ADDRESSES.fields, bytes: bytes.fields },
    results: { address: CARD_ADDRESSES.results, bytes: bytes.results },
  };
}
