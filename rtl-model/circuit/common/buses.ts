/** The buses that reach every MMTE unit. */
import { range } from "../../support/basics/numbers.js";
import type { Design } from "../../spec/design/design.js";
import { slotBits } from "../../spec/design/numerics.js";
import {
  bit,
  bits,
  field,
  float32,
  type Bus,
  type ModuleBuilder,
  type Signal,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { BEAT_BYTES } from "../../spec/registers/dma-layout.js";
import { sizesOf } from "./sizes.js";

/** The registers that the coefficients come from. */
export const DYNAMICS = { dt: float32, eta: float32, gain: float32, heat: float32, chaos: float32, bipolar: bit };

/** In fixed point, how far J·x moves right before it meets the gain's significand. */
export const GAIN_SHIFT = bits(8);

/** The coefficients that a design's TE uses. They do not change while it works. */
export function coefficientTypes(design: Design): Record<string, SignalType> {
  const { coefficient, control, fieldInSum, isFixed, oneBit, heated, chaotic } = sizesOf(design);
  return {
    dt: coefficient,
    ...(!fieldInSum && { eta: float32 }),
    gain: control,
    ...(isFixed && { shift: GAIN_SHIFT }),
    ...(oneBit && { bipolar: bit }),
    ...(heated && { heat: coefficient }),
    ...(chaotic ? { chaos: control, rate: control, first_step: bit } : { detuning: coefficient }),
  };
}

/** Those of the signals that a module with these inputs takes. */
export function among(types: Record<string, SignalType>, signals: Bus<string>): Bus<string> {
  return Object.fromEntries(Object.keys(types).map((name) => [name, signals[name]]));
}

/** Holds any word address in a unit's memories, including those of padding beyond their end. */
export const LOAD_ADDRESS = bits(29);

export type LoadBus = Bus<"valid" | "unit" | "address" | "data">;

/** A bus that writes one word of one unit's memory a clock. */
export function loadBusTypes(design: Design, data: SignalType): Record<keyof LoadBus, SignalType> {
  return { valid: bit, unit: sizesOf(design).unit, address: LOAD_ADDRESS, data };
}

/** How the values of J or h lie in DMA beats. */
export interface LoadFormat {
  /** Consecutive values that go to one unit. */
  readonly blockLanes: number;
  /** Bits from one value to the next. */
  readonly slot: number;
  /** What is loaded in one clock: a beat, or a block if that is less. */
  readonly word: SignalType;
  readonly clocksPerBeat: number;
}

export function loadFormatsOf(design: Design): Record<"couplings" | "fields", LoadFormat> {
  const { coupling, field } = sizesOf(design);
  const format = (blockLanes: number, slot: number, element: SignalType): LoadFormat => {
    const beatLanes = (8 * BEAT_BYTES) / slot;
    const lanes = Math.min(beatLanes, blockLanes);
    return { blockLanes, slot, word: vector(lanes, element), clocksPerBeat: beatLanes / lanes };
  };
  return {
    couplings: format(design.pr * design.pc, slotBits(design), coupling),
    fields: format(design.pr, field.width, field),
  };
}

/** Deals a run of words to the units in turn, `blockWords` at a time. */
export function deal(design: Design, index: Signal, blockWords: number): { unit: Signal; address: Signal } {
  const [blockBits, unitBits] = [Math.log2(blockWords), Math.log2(design.pb)];
  const wide = index.extend(LOAD_ADDRESS);
  const blockStart = wide.shr(blockBits + unitBits).shl(blockBits);
  return { unit: field(wide, blockBits, unitBits), address: blockStart.or(wide.and(blockWords - 1)) };
}

/** A constant in which each lane holds its own number. */
export function laneNumbers(m: ModuleBuilder, lanes: number, element: SignalType): Signal {
  return m.constant(vector(lanes, element), range(lanes));
}
