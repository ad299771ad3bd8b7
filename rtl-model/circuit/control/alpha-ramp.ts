import type { Design } from "../../spec/design/design.js";
import { FIXED_RATE } from "../../spec/design/numerics.js";
import { defineModule, fixed, float32, steady } from "../../toolchain/hdl/index.js";
import { arithmeticOf, convert } from "../common/arithmetic.js";
import { STEP } from "../common/buses.js";
import { teSizesOf } from "../common/sizes.js";

/** α = step x slope, and the detuning α − α0; narrow floats work both out in float32. */
export const AlphaRamp = defineModule(
  "alpha_ramp",
  {
    latency: "settling",
    inputs: () => ({ step_i: steady(STEP), slope_i: steady(float32), alpha0_i: steady(float32) }),
  },
  (m, design: Design, { step_i, slope_i, alpha0_i }) => {
    const { mulLatency, addLatency } = design;
    const { isFixed, control, coefficient } = teSizesOf(design);
    const { times, minus } = arithmeticOf(design);

    if (isFixed) {
      const count = step_i.extend(fixed(STEP.width + 1, 0)).delay(1);
      const alpha = m.wire("alpha", times(count, convert(slope_i, FIXED_RATE).delay(mulLatency), control));
      return {
        detuning_o: m.output("detuning_o", minus(alpha, convert(alpha0_i, control).delay(mulLatency), control)),
      };
    }
    const alpha = m.wire("alpha", times(step_i.toFloat().delay(1), slope_i, control));
    return { detuning_o: m.output("detuning_o", convert(alpha.sub(alpha0_i), coefficient).delay(addLatency)) };
  },
);
