/** The buses that reach every MMTE unit. */
import type { Design } from "../design/design.js";
import { bit, bits, field, float32, type Bus, type Signal, type SignalType, vector } from "../hdl/index.js";
import { BEAT_WORDS } from "../registers/dma-layout.js";
import { sizesOf } from "./sizes.js";

/** Δt, η, Δt·η and α − α0. They do not change while TE works. */
export const COEFFICIENTS = { dt: float32, eta: float32, gain: float32, detuning: float32 };

/** Holds any word address in a unit's memories, including those of padding beyond their end. */
export const LOAD_ADDRESS = bits(29);

export type LoadBus = Bus<"valid" | "unit" | "address" | "data">;

/** A bus that writes one word of one unit's memory a clock. */
export function loadBusTypes(design: Design, lanes: number): Record<keyof LoadBus, SignalType> {
  return { valid: bit, unit: sizesOf(design).unit, address: LOAD_ADDRESS, data: vector(lanes, float32) };
}

/** Lanes of the bus that loads blocks of `blockLanes` from DMA beats. */
export function loadLanes(blockLanes: number): number {
  return Math.min(BEAT_WORDS, blockLanes);
}

/** Deals a run of words to the units in turn, `blockWords` at a time. */
export function deal(design: Design, index: Signal, blockWords: number): { unit: Signal; address: Signal } {
  const [blockBits, unitBits] = [Math.log2(blockWords), Math.log2(design.pb)];
  const wide = index.extend(LOAD_ADDRESS);
  const blockStart = wide.shr(blockBits + unitBits).shl(blockBits);
  return { unit: field(wide, blockBits, unitBits), address: blockStart.or(wide.and(blockWords - 1)) };
}
