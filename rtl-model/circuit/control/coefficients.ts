import type { Design } from "../../spec/design/design.js";
import { LARGEST_GAIN_EXPONENT } from "../../spec/design/numerics.js";
import {
  bits,
  busIn,
  busOut,
  concat,
  defineModule,
  mux,
  type Signal,
  type SignalType,
} from "../../toolchain/hdl/index.js";
import { convert } from "../common/arithmetic.js";
import { DYNAMICS, GAIN_SHIFT } from "../common/buses.js";
import { teSizesOf } from "../common/sizes.js";

const EXPONENT_BIAS = 127;
const FRACTION_BITS = 23;

/**
 * Turns the float32 registers into the design's format, so that the host writes the same on every design. Latency
 * `mulLatency`, which seeding covers. Fixed point takes the gain as a significand and a shift; one beyond its range counts as 0.
 */
export const Coefficients = defineModule("coefficients", (m, design: Design) => {
  const { coefficient, control, isFixed } = teSizesOf(design);
  const { dt, gain, heat, chaos, bipolar } = busIn(m, DYNAMICS);
  const as = (type: SignalType, value: Signal): Signal => convert(value, type).delay(design.mulLatency);
  const common = { dt: as(coefficient, dt), heat: as(coefficient, heat), chaos: as(control, chaos), bipolar };
  if (!isFixed) return busOut<string>(m, { ...common, gain });

  const exponent = gain.slice(FRACTION_BITS, GAIN_SHIFT.width);
  const largest = m.constant(GAIN_SHIFT, EXPONENT_BIAS + LARGEST_GAIN_EXPONENT);
  const leadingOne = m.constant(bits(control.width - FRACTION_BITS), 1);
  const size = concat(leadingOne, gain.slice(0, FRACTION_BITS)).reinterpret(control);
  const significand = mux(gain.isNegative(), size.neg().truncate(control), size);
  return busOut<string>(m, {
    ...common,
    gain: as(control, mux(exponent.ne(0).and(exponent.le(largest)), significand, 0)),
    shift: largest.subWrap(exponent).delay(design.mulLatency),
  });
});
