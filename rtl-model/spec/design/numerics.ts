/** What a design's format and algorithm mean for its datapath. docs/reference/numerics.md gives the equations. */
import { roundUpToPowerOfTwo } from "../../support/basics/numbers.js";
import { bfloat16, bit, fixed, float16, float32, signed, type SignalType } from "../../support/numbers/types.js";
import { ALGORITHM_SPECS, type AlgorithmSpec } from "./algorithms.js";
import type { Design } from "./design.js";

export type NumericSettings = Pick<Design, "format" | "xBits" | "jBits" | "algorithm"> & Partial<Pick<Design, "spins">>;

export interface Numerics extends Pick<AlgorithmSpec, "discrete" | "hasWalls" | "ownDetuning"> {
  readonly isFixed: boolean;
  /** x and p. */
  readonly state: SignalType;
  /** J as stored: the format's own float, an integer code, or one bit. */
  readonly coupling: SignalType;
  /** What X'mem holds and J multiplies: x, or its sign. */
  readonly drive: SignalType;
  /** A word of H_B. */
  readonly field: SignalType;
  /** Δt, γ·Δt and α − α0. */
  readonly coefficient: SignalType;
  /** The spins' own detunings, which change by too little in a step for a narrow type. */
  readonly control: SignalType;
  readonly oneBit: boolean;
  /**
   * H_B holds −h on J's scale, and it joins J·x before anything is narrowed: the two are large and nearly cancel.
   * Only in float32 bSB does h enter through FX, as in the paper.
   */
  readonly fieldInSum: boolean;
  /** Only fp32 between walls cannot be expected to reach the end of its range. */
  readonly countsSaturation: boolean;
}

const FLOATS = { fp32: float32, fp16: float16, bf16: bfloat16 };

/** Fixed-point x and p span ±4: room for a step beyond the wall. */
const STATE_INTEGER_BITS = 3;
/** Spans ±4, fits a 27-bit multiplier, and holds a float32's whole significand. */
const FIXED_COEFFICIENT = fixed(26, 23);
/** α's slope, and 1 / (steps left). */
export const FIXED_RATE = fixed(32, 30);
/** In fixed point Δt, γ·Δt and A lie below this. */
export const FIXED_COEFFICIENT_LIMIT = 4;
/** In fixed point the gain is a significand and a shift, and lies below twice 2 to this power. */
export const LARGEST_GAIN_EXPONENT = 2;
/** Bits kept below x's lowest between the gain's shift and its multiplier. */
export const KICK_GUARD_BITS = 2;

/** Up to this many spins, h has the same format in every design with the same J. */
const SPINS_OF_USUAL_FIELD = 32_768;

/** Holds the largest weight that a row can have, beyond which a field decides its spin alone, or else all that 32 bits can. */
function fixedField({ jBits, spins = 1 }: NumericSettings): SignalType {
  return fixed(32, Math.max(0, 32 - jBits - Math.ceil(Math.log2(Math.max(spins, SPINS_OF_USUAL_FIELD)))));
}

export function numericsOf(settings: NumericSettings): Numerics {
  const { format, xBits, jBits, algorithm } = settings;
  const isFixed = format === "fixed";
  const state = isFixed ? fixed(xBits, xBits - STATE_INTEGER_BITS) : FLOATS[format];
  const { discrete, hasWalls, ownDetuning } = ALGORITHM_SPECS[algorithm];
  return {
    isFixed,
    state,
    coupling: jBits === 1 ? bit : !isFixed && jBits === xBits ? state : signed(jBits),
    drive: discrete ? fixed(2, 0) : state,
    field: isFixed ? fixedField(settings) : float32,
    coefficient: isFixed ? FIXED_COEFFICIENT : state,
    control: isFixed ? FIXED_COEFFICIENT : float32,
    oneBit: jBits === 1,
    discrete,
    hasWalls,
    ownDetuning,
    fieldInSum: jBits !== 32 || algorithm !== "bsb",
    countsSaturation: format !== "fp32" || !hasWalls,
  };
}

/** Bits that one value of J takes in a DMA beat. */
export function slotBits({ jBits }: Pick<Design, "jBits">): number {
  return roundUpToPowerOfTwo(jBits);
}

/**
 * How many sums of a row take turns in the accumulator's adder: enough that each is back in its memory before its next
 * turn. An integer adder closes its loop in a clock, so fixed point has one.
 */
export function partialSumsOf({ accumulator, format, addLatency }: Design): number {
  return accumulator === "interleaved" && format !== "fixed" ? roundUpToPowerOfTwo(addLatency + 1) : 1;
}
