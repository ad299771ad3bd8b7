/** TE's operations on one SIMD vector of runs: four float32 lanes, or two float64 lanes that hold fixed point exactly. */
import { KICK_GUARD_BITS, type Numerics } from "../../../spec/design/numerics.js";
import { fixed, float32, sameElement, type SignalType } from "../../../support/numbers/types.js";
import { ANY_FLOAT, FLUSHED } from "../../../toolchain/wasm/floats.js";
import type { Held } from "../../../toolchain/wasm/simd-writer.js";
import { i32, i32x4 } from "../../../toolchain/wasm/units.js";
import { get, type KernelWriter } from "./writing.js";

export interface Lanes extends Held {
  readonly type: SignalType;
}

export type Instruction = "add" | "sub" | "mul";

export interface LaneArithmetic {
  readonly shape: "f32x4" | "f64x2";
  readonly lanes: number;
  constant(value: number): Lanes;
  coefficient(index: number, type: SignalType): Lanes;
  field(): Lanes;
  /** x and p are kept as float32 in every format. */
  loadState(pointer: string, lane: number): Lanes;
  storeState(pointer: string, lane: number, code: string): void;
  /** Sums and detunings are kept as the lanes hold them. */
  loadWide(pointer: string, lane: number): Lanes;
  /** Rounded to a type, or without one as wide as a sum. */
  apply(instruction: Instruction, a: Lanes, b: Lanes, type?: SignalType): Lanes;
  scale(net: Lanes, gain: Lanes, shift: Lanes): Lanes;
  /** With the bits that the circuit would have. */
  exact(value: Lanes): string;
  atLimit(value: Lanes): string;
}

function floatLanes(w: KernelWriter, { state }: Numerics): LaneArithmetic {
  const convert = (value: Lanes, type: SignalType): Lanes =>
    type.width === 32 || sameElement(value.type, type) ? value : { ...w.narrowed(value, type), type };
  const apply: LaneArithmetic["apply"] = (instruction, a, b, type = float32) =>
    convert({ ...w.arithmetic(instruction, convert(a, type), convert(b, type)), loads: 0, type: float32 }, type);
  const constant = (value: number): Lanes => {
    const code = `(v128.const f32x4 ${`${value === Infinity ? "inf" : value} `.repeat(4)})`;
    return { code, bounds: FLUSHED, looseNaNs: false, loads: 0, type: state };
  };
  return {
    ...{ shape: "f32x4", lanes: 4, constant, apply },
    coefficient: (index, type) => ({ ...w.splat("coefficients", 4 * index, FLUSHED), type }),
    field: () => ({ ...w.splat("h", 0, ANY_FLOAT), type: float32 }),
    loadState: (pointer, lane) => ({ ...w.vector(pointer, 4 * lane, FLUSHED), type: state }),
    storeState: (pointer, lane, code) => w.store(pointer, 4 * lane, code),
    loadWide: (pointer, lane) => ({ ...w.vector(pointer, 4 * lane, FLUSHED), type: float32 }),
    scale: (net, gain) => convert(apply("mul", gain, net), state),
    exact: (value) => w.exact(value).code,
    atLimit: ({ code }) => `(v128.not (f32x4.lt (f32x4.abs ${code}) ${constant(Infinity).code}))`,
  };
}

function fixedLanes(w: KernelWriter, { state, field }: Numerics): LaneArithmetic {
  const splat = (value: number): string => `(v128.const f64x2 ${value} ${value})`;
  const held = (code: string): Lanes => ({ ...w.load(code, FLUSHED), type: state });
  const fromCode = (code: string, { width, fraction }: SignalType): Lanes => {
    const clamped = `(f64x2.pmin (f64x2.pmax ${code} ${splat(-(2 ** (width - 1)))}) ${splat(2 ** (width - 1) - 1)})`;
    return held(`(f64x2.mul ${clamped} ${splat(2 ** -fraction)})`);
  };
  const apply: LaneArithmetic["apply"] = (instruction, a, b, type) => {
    const exact = `(f64x2.${instruction} ${a.code} ${b.code})`;
    return type ? fromCode(`(f64x2.nearest (f64x2.mul ${exact} ${splat(2 ** type.fraction)}))`, type) : held(exact);
  };
  const kept = fixed(state.width + KICK_GUARD_BITS, state.fraction + KICK_GUARD_BITS);
  const largest = (2 ** (state.width - 1) - 1) / 2 ** state.fraction;
  return {
    ...{ shape: "f64x2", lanes: 2, apply },
    constant: (value) => held(splat(value)),
    coefficient: (index) =>
      held(`(v128.load64_splat ${i32.apply("add", get("coefficients"), i32.constant(8 * index))})`),
    field: () =>
      held(`(f64x2.mul (f64x2.splat (f64.convert_i32_s (i32.load ${get("h")}))) ${splat(2 ** -field.fraction)})`),
    loadState: (pointer, lane) =>
      held(`(f64x2.promote_low_f32x4 (v128.load64_zero offset=${4 * lane} ${get(pointer)}))`),
    storeState: (pointer, lane, code) =>
      w.lines.push(`(v128.store64_lane offset=${4 * lane} 0 ${get(pointer)} (f32x4.demote_f64x2_zero ${code}))`),
    loadWide: (pointer, lane) => held(`(v128.load offset=${8 * lane} ${get(pointer)})`),
    scale: (net, gain, shift) =>
      apply("mul", gain, fromCode(`(f64x2.floor (f64x2.mul ${net.code} ${shift.code}))`, kept), state),
    // Fixed point has no −0.
    exact: ({ code }) => w.bind(`(f64x2.add ${code} ${i32x4.constant(0)})`),
    atLimit: ({ code }) => `(f64x2.ge (f64x2.abs ${code}) ${splat(largest)})`,
  };
}

export function laneArithmetic(w: KernelWriter, numerics: Numerics): LaneArithmetic {
  return (numerics.isFixed ? fixedLanes : floatLanes)(w, numerics);
}
