import type { Design } from "../../spec/design/design.js";
import { bit, defineModule, mux, steady, vector } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/**
 * GbSB's own ramp for each spin: d ← d − (1 − A·x²)·d·rate, from d = −1. A spin near a wall is held back.
 * A vector a clock.
 */
export const Detuning = defineModule(
  "detuning",
  {
    latency: "any",
    inputs(design: Design) {
      const { teVector, teLanes, control } = teSizesOf(design);
      return {
        x_i: teVector,
        detuning_i: vector(teLanes, control),
        chaos_i: steady(control),
        rate_i: steady(control),
        first_step_i: steady(bit),
      };
    },
  },
  (m, design, { x_i, detuning_i, chaos_i, rate_i, first_step_i }) => {
    const { control } = teSizesOf(design);
    const { times, minus } = arithmeticOf(design);

    const before = m.wire("before", mux(first_step_i, -1, detuning_i));
    const pace = m.wire(
      "pace",
      minus(m.constant(control, 1), times(chaos_i, times(x_i, x_i, control), control), control),
    );
    const evenChange = times(m.delayTo(m.stageOf(pace) - design.mulLatency, before), rate_i, control);
    const change = m.wire("change", times(pace, evenChange, control));
    return { detuning_o: m.output("detuning_o", minus(...m.align(before, change), control)) };
  },
);
