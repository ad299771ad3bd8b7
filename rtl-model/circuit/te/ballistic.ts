/** The algorithms with walls: p ← (p + kick) + FX, then x ← x + FP, then the wall. */
import type { Design } from "../../spec/design/design.js";
import type { ModuleBuilder, Signal } from "../../toolchain/hdl/index.js";
import { arithmeticOf, atLimit, beyondWalls } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";
import { Detuning } from "./detuning.js";
import { FP } from "./fp.js";
import { FW } from "./fw.js";
import { FX } from "./fx.js";
import type { Evolution, TeInputs, TeOutputs } from "./ports.js";

interface Moved {
  readonly kick: Signal;
  readonly p_new: Signal;
  readonly x_new: Signal;
}

function move(m: ModuleBuilder, design: Design, inputs: TeInputs, kick: Signal): Moved {
  const { plus } = arithmeticOf(design);
  const { x_i, p_i, h_i, dt_i, eta_i, detuning_i } = inputs;

  const p_kicked = m.wire("p_kicked", plus(...m.align(p_i, kick)));
  const fx = m.pipeline("fx", FX, design, { x_i, dt_i, detuning_i, eta_i, h_i });
  const p_new = m.wire("p_new", plus(...m.align(p_kicked, fx.dp_o)));
  const fp = m.pipeline("fp", FP, design, { p_i: p_new, dt_i });
  const x_new = m.wire("x_new", plus(...m.align(x_i, fp.dx_o)));

  m.endStage(m.stageOf(p_kicked) > m.stageOf(fx.dp_o) ? "kick" : "FX", m.stageOf(p_kicked, fx.dp_o));
  m.endStage("new p", m.stageOf(p_new));
  m.endStage("FP", m.stageOf(p_new, fp.dx_o));
  m.endStage("new x", m.stageOf(p_new, x_new));
  return { kick, p_new, x_new };
}

/** `p_i` is the momentum of a spin that passes, and `rest_i` of one that the wall stops, if that is not 0. */
function throughWall(
  m: ModuleBuilder,
  design: Design,
  valid: Signal,
  { kick, p_new, x_new }: Moved,
  { p_i = p_new, rest_i }: { p_i?: Signal; rest_i?: Signal } = {},
): TeOutputs {
  const atWall = m.delayTo(m.stageOf(p_new, x_new), valid);
  const { valid_o, x_o, p_o } = m.pipeline("fw", FW, design, { valid_i: atWall, x_i: x_new, p_i, rest_i });
  if (m.hasStage(valid_o, x_o, p_o)) m.endStage("FW", m.stageOf(valid_o, x_o, p_o));
  if (!teSizesOf(design).countsSaturation) return { valid_o, x_o, p_o };

  // Where the wall stops a spin, it would have done so without the clamp as well.
  const [byKick, byMomentum, stopped] = m.align(atLimit(kick), atLimit(p_new), beyondWalls(x_new));
  return { valid_o, x_o, p_o, checked_o: atWall, saturated_o: byKick.or(byMomentum).and(stopped.not()) };
}

/** bSB and dSB. */
export const ballistic: Evolution = (m, design, inputs, kick) =>
  throughWall(m, design, inputs.valid_i, move(m, design, inputs, kick));

/** Heating adds γ·Δt·p of before the step to whatever the wall leaves, so it is made ready for both outcomes. */
export const heated: Evolution = (m, design, inputs, kick) => {
  const { times, plus } = arithmeticOf(design);
  const moved = move(m, design, inputs, kick);
  const heating = m.wire("heating", times(inputs.heat_i!, m.delayTo(m.stageOf(moved.p_new), inputs.p_i)));
  return throughWall(m, design, inputs.valid_i, moved, {
    p_i: plus(...m.align(moved.p_new, heating)),
    rest_i: heating,
  });
};

/** GbSB: each spin first renews its own detuning. */
export const generalized: Evolution = (m, design, inputs, kick) => {
  const { x_i, detuning_i, chaos_i, rate_i, first_step_i } = inputs;
  const { detuning_o } = m.pipeline("detuning", Detuning, design, {
    x_i,
    detuning_i,
    chaos_i: chaos_i!,
    rate_i: rate_i!,
    first_step_i: first_step_i!,
  });
  const { valid_o, x_o, p_o, ...saturation } = ballistic(m, design, { ...inputs, detuning_i: detuning_o }, kick);
  return { valid_o, x_o, p_o, detuning_o, ...saturation };
};
