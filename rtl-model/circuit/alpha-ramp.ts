import type { Design } from "../design/design.js";
import { bits, busIn, defineModule, float32 } from "../hdl/index.js";
import { REGISTERS } from "../registers/register-map.js";

export const STEP = bits(REGISTERS.problem.fields.steps.width);

/**
 * α = step x slope, and the detuning α − α0. Latency 1 + `mulLatency` + `addLatency`, which is always less than a
 * step's first sums take to reach TE.
 */
export const AlphaRamp = defineModule("alpha_ramp", (m, { mulLatency, addLatency }: Design) => {
  const { step, slope, alpha0 } = busIn(m, { step: STEP, slope: float32, alpha0: float32 });

  const alpha = m.wire("alpha", step.toFloat().delay(1).mul(slope).delay(mulLatency));
  return { detuning_o: m.output("detuning_o", alpha.sub(alpha0).delay(addLatency)) };
});
