import type { Design } from "../../spec/design/design.js";
import { detuningLatency, fxLatency, kickLatency, subStepLatency } from "../../spec/design/timing.js";
import {
  bit,
  type Bus,
  busIn,
  defineModule,
  into,
  type ModuleBuilder,
  type Signal,
  vector,
} from "../../toolchain/hdl/index.js";
import { arithmeticOf, atLimit, beyondWalls } from "../common/arithmetic.js";
import { among, coefficientTypes } from "../common/buses.js";
import { Detuning } from "./detuning.js";
import { FP } from "./fp.js";
import { FW } from "./fw.js";
import { FX } from "./fx.js";
import { Kick, kickInputs } from "./kick.js";
import { sizesOf } from "../common/sizes.js";
import { SubStep } from "./sub-step.js";

/** What follows the kick, given TE's inputs. */
type Evolution = (m: ModuleBuilder, design: Design, inputs: Bus<string>, kick: Signal) => Bus<string>;

/** p ← (p + kick) + FX, then x ← x + FP, then the wall. */
const betweenWalls: Evolution = (m, design, inputs, kick) => {
  const { mulLatency, addLatency } = design;
  const { fieldInSum, heated, chaotic, countsSaturation } = sizesOf(design);
  const { times, plus } = arithmeticOf(design);
  const { valid, x, p, h, dt, eta, heat, chaos, rate, first_step } = inputs;
  const [kicked, renewed] = [kickLatency(design) + addLatency, detuningLatency(design)];
  const forced = renewed + fxLatency(design);
  const untilP = Math.max(kicked, forced);

  const p_kicked = m.wire("p_kicked", plus(p.delay(kickLatency(design)), kick));
  const detuning = chaotic
    ? m.instance("detuning", Detuning, design, into({ x, detuning: inputs.detuning, chaos, rate, first_step }))
        .detuning_o
    : inputs.detuning;
  const { dp_o } = m.instance("fx", FX, design, {
    ...into({ x: x.delay(renewed), dt, detuning }),
    ...(!fieldInSum && into({ h, eta })),
  });
  const p_new = m.wire("p_new", plus(p_kicked.delay(untilP - kicked), dp_o.delay(untilP - forced)));

  const { dx_o } = m.instance("fp", FP, design, { p_i: p_new, dt_i: dt });
  const untilDx = untilP + addLatency + mulLatency;
  const x_new = m.wire("x_new", plus(x.delay(untilDx), dx_o));

  // Heating adds γ·Δt·p of before the step to whatever the wall leaves, so it is made ready for both outcomes.
  const warmth = heated ? m.wire("warmth", times(heat, p.delay(untilDx - mulLatency))) : undefined;
  const atWall = valid.delay(untilDx + addLatency, { reset: true });
  const wall = m.instance("fw", FW, design, {
    valid_i: atWall,
    x_i: x_new,
    p_i: warmth ? plus(p_new.delay(mulLatency), warmth) : p_new.delay(mulLatency + addLatency),
    ...(warmth && { rest_i: warmth.delay(addLatency) }),
  });

  // Where the wall stops a spin, it would have done so without the clamp as well.
  const saturated = (): Signal =>
    atLimit(kick)
      .delay(untilDx + addLatency - kickLatency(design))
      .or(atLimit(p_new).delay(mulLatency + addLatency))
      .and(beyondWalls(x_new).not());
  return {
    ...wall,
    ...(chaotic && { detuning_o: detuning }),
    ...(countsSaturation && { checked_o: atWall, saturated_o: saturated() }),
  };
};

/** aSB: p ← p + kick, then two sub-steps in a quartic potential. */
const adiabatically: Evolution = (m, design, { valid, x, p, dt, detuning }, kick) => {
  const kicked = kickLatency(design) + design.addLatency;
  const latency = kicked + 2 * subStepLatency(design);
  const p_kicked = m.wire("p_kicked", arithmeticOf(design).plus(p.delay(kickLatency(design)), kick));
  const half = m.instance("sub_step0", SubStep, design, into({ x: x.delay(kicked), p: p_kicked, dt, detuning }));
  const whole = m.instance("sub_step1", SubStep, design, into({ ...half, dt, detuning }));

  const valid_o = valid.delay(latency, { reset: true });
  const kickSaturated = atLimit(kick).delay(latency - kickLatency(design));
  const saturated_o = kickSaturated.or(atLimit(whole.x)).or(atLimit(whole.p));
  return { valid_o, x_o: whole.x, p_o: whole.p, checked_o: valid_o, saturated_o };
};

/**
 * One unit's time-evolution pipelines; a vector a clock. `saturated_o`, valid with `checked_o`, marks the lanes whose
 * update was changed by the end of a number's range.
 */
export const TE = defineModule("te", (m, design: Design) => {
  const { teVector, teLanes, sum, field, control, fieldInSum, hasWalls, chaotic } = sizesOf(design);
  const inputs = busIn<string>(m, {
    ...{ valid: bit, sum: vector(teLanes, sum), x: teVector, p: teVector, h: vector(teLanes, field) },
    ...coefficientTypes(design),
    ...(chaotic && { detuning: vector(teLanes, control) }),
  });

  const kick = fieldInSum
    ? m.instance("kick", Kick, design, into(among(kickInputs(design), inputs))).dp_o
    : m.wire("kick", arithmeticOf(design).times(inputs.gain, inputs.sum));
  const results = (hasWalls ? betweenWalls : adiabatically)(m, design, inputs, kick);
  return Object.fromEntries(Object.entries(results).map(([name, signal]) => [name, m.output(name, signal)]));
});
