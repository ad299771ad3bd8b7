/** When TE's coefficients are right. The ramps move on as a step starts, while its first sums are still being made. */
import type { Design } from "../../spec/design/design.js";
import { numericsOf } from "../../spec/design/numerics.js";
import type { Timings } from "../common/timings.js";
import { MM } from "../mm/mm.js";
import { teInputs } from "../te/ports.js";
import { TE } from "../te/te.js";
import { AlphaRamp } from "./alpha-ramp.js";
import { ChaosRamp } from "./chaos-ramp.js";
import { Coefficients, convertsCoefficients } from "./coefficients.js";
import { RandomStates } from "./random-states.js";

/** In clocks after a step's first command reaches the units. What follows from the registers alone has had the seeding as well. */
export function settlingOf(m: Timings, design: Design): Record<"constants" | "ramp", number> {
  const seeding = m.timingOf(RandomStates, design).leastLatency();
  const ramp = numericsOf(design).ownDetuning ? m.timingOf(ChaosRamp, design) : m.timingOf(AlphaRamp, design);
  const converting = convertsCoefficients(design) ? m.timingOf(Coefficients, design).leastLatency() : 0;
  const fromRegisters = ramp.longestFrom(["slope_i", "alpha0_i"]) - seeding;
  return {
    constants: converting - seeding - design.broadcastLatency,
    ramp: Math.max(fromRegisters, ramp.longestFrom(["step_i", "step_ends_i"])) - design.broadcastLatency,
  };
}

/** By how many clocks, at least, the coefficients are right before TE needs them. */
export function spareSettling(m: Timings, design: Design): number {
  const te = m.timingOf(TE, design);
  const lead = te.longestFrom(Object.keys(teInputs(design))) - te.longestFrom(["sum_i", "x_i", "p_i", "h_i"]);
  return m.timingOf(MM, design).leastLatency(["sums_o"]) - lead - Math.max(...Object.values(settlingOf(m, design)));
}
