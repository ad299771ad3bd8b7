import type { Design } from "../../spec/design/design.js";
import { LARGEST_GAIN_EXPONENT } from "../../spec/design/numerics.js";
import { bits, busOut, concat, defineModule, mux, type Signal, type SignalType } from "../../toolchain/hdl/index.js";
import { convert } from "../common/arithmetic.js";
import { DYNAMICS, GAIN_SHIFT } from "../common/buses.js";
import { teSizesOf } from "../common/sizes.js";

const EXPONENT_BIAS = 127;
const FRACTION_BITS = 23;

type Converted = Record<"dt" | "gain" | "heat" | "chaos" | "bipolar", Signal> & { shift?: Signal };

export function convertsCoefficients({ format }: Design): boolean {
  return format !== "fp32";
}

/**
 * Turns the float32 registers into the design's format, so that the host writes the same on every design.
 * Fixed point takes the gain as a significand and a shift; one beyond its range counts as 0.
 */
export const Coefficients = defineModule(
  "coefficients",
  {
    latency: "settling",
    inputs: () => DYNAMICS,
  },
  (m, design: Design, { dt_i, gain_i, heat_i, chaos_i, bipolar_i }): Converted => {
    const { coefficient, control, isFixed } = teSizesOf(design);
    const as = (type: SignalType, value: Signal): Signal => convert(value, type).delay(design.mulLatency);
    const common = {
      dt: as(coefficient, dt_i),
      heat: as(coefficient, heat_i),
      chaos: as(control, chaos_i),
      bipolar: bipolar_i,
    };
    if (!isFixed) return busOut(m, { ...common, gain: gain_i });

    const exponent = gain_i.slice(FRACTION_BITS, GAIN_SHIFT.width);
    const largest = m.constant(GAIN_SHIFT, EXPONENT_BIAS + LARGEST_GAIN_EXPONENT);
    const leadingOne = m.constant(bits(control.width - FRACTION_BITS), 1);
    const size = concat(leadingOne, gain_i.slice(0, FRACTION_BITS)).reinterpret(control);
    const significand = mux(gain_i.isNegative(), size.neg().truncate(control), size);
    return busOut(m, {
      ...common,
      gain: as(control, mux(exponent.ne(0).and(exponent.le(largest)), significand, 0)),
      shift: largest.subWrap(exponent).delay(design.mulLatency),
    });
  },
);
