import { arithmeticOf, atLimit } from "../common/arithmetic.js";
import type { Evolution } from "./ports.js";
import { SubStep } from "./sub-step.js";

/** aSB: p ← p + kick, then two sub-steps in a quartic potential. */
export const adiabatic: Evolution = (m, design, { valid_i, x_i, p_i, dt_i, detuning_i }, kick) => {
  const p_kicked = m.wire("p_kicked", arithmeticOf(design).plus(...m.align(p_i, kick)));
  const half = m.pipeline("sub_step0", SubStep, design, { x_i, p_i: p_kicked, dt_i, detuning_i });
  const whole = m.pipeline("sub_step1", SubStep, design, { x_i: half.x, p_i: half.p, dt_i, detuning_i });
  const [valid_o, x_o, p_o, byKick] = m.align(valid_i, whole.x, whole.p, atLimit(kick));

  m.endStage("kick", m.stageOf(p_kicked));
  m.endStage("two sub-steps", m.stageOf(valid_o));
  return { valid_o, x_o, p_o, checked_o: valid_o, saturated_o: byKick.or(atLimit(x_o)).or(atLimit(p_o)) };
};
