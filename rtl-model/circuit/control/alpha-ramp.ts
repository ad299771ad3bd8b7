import type { Design } from "../../spec/design/design.js";
import { FIXED_RATE } from "../../spec/design/numerics.js";
import { bits, busIn, defineModule, fixed, float32 } from "../../toolchain/hdl/index.js";
import { REGISTERS } from "../../spec/registers/register-map.js";
import { arithmeticOf, convert } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

export const STEP = bits(REGISTERS.problem.fields.steps.width);

/**
 * α = step x slope, and the detuning α − α0; narrow floats work both out in float32. Latency 1 + `mulLatency` +
 * `addLatency`, which is never more than a step's first sums take to reach TE.
 */
export const AlphaRamp = defineModule("alpha_ramp", (m, design: Design) => {
  const { mulLatency, addLatency } = design;
  const { isFixed, control, coefficient } = teSizesOf(design);
  const { times, minus } = arithmeticOf(design);
  const { step, slope, alpha0 } = busIn(m, { step: STEP, slope: float32, alpha0: float32 });

  if (isFixed) {
    const count = step.extend(fixed(STEP.width + 1, 0)).delay(1);
    const alpha = m.wire("alpha", times(count, convert(slope, FIXED_RATE).delay(mulLatency), control));
    return { detuning_o: m.output("detuning_o", minus(alpha, convert(alpha0, control).delay(mulLatency), control)) };
  }
  const alpha = m.wire("alpha", times(step.toFloat().delay(1), slope, control));
  return { detuning_o: m.output("detuning_o", convert(alpha.sub(alpha0), coefficient).delay(addLatency)) };
});
