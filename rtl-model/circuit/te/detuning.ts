import type { Design } from "../../spec/design/design.js";
import { bit, busIn, defineModule, mux, vector } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/**
 * GbSB's own ramp for each spin: d ← d − (1 − A·x²)·d·rate, from d = −1. A spin near a wall is held back.
 * Latency `detuningLatency`; a vector a clock.
 */
export const Detuning = defineModule("detuning", (m, design: Design) => {
  const { mulLatency, addLatency } = design;
  const { teVector, teLanes, control } = teSizesOf(design);
  const { times, minus } = arithmeticOf(design);
  const { x, detuning } = busIn(m, { x: teVector, detuning: vector(teLanes, control) });
  const { chaos, rate, first_step } = busIn(m, { chaos: control, rate: control, first_step: bit });

  const before = m.wire("before", mux(first_step, -1, detuning));
  const pace = m.wire("pace", minus(m.constant(control, 1), times(chaos, times(x, x, control), control), control));
  const evenChange = times(before.delay(mulLatency + addLatency), rate, control);
  const change = m.wire("change", times(pace, evenChange, control));
  return { detuning_o: m.output("detuning_o", minus(before.delay(3 * mulLatency + addLatency), change, control)) };
});
