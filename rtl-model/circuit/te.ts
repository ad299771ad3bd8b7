import type { Design } from "../design/design.js";
import { bit, busIn, defineModule, into } from "../hdl/index.js";
import { COEFFICIENTS } from "./buses.js";
import { FP } from "./fp.js";
import { FW } from "./fw.js";
import { FX, fxLatency } from "./fx.js";
import { sizesOf } from "./sizes.js";

/**
 * One unit's time-evolution pipelines: p ← (p + Δt·η·sum) + FX, then x ← x + FP, then the wall.
 * Latency 3 x `mulLatency` + 3 x `addLatency` + the wall's; a vector a clock.
 */
export const TE = defineModule("te", (m, design: Design) => {
  const { mulLatency, addLatency } = design;
  const { teVector, teLanes } = sizesOf(design);
  const valid_i = m.input("valid_i", bit);
  const { sum, x, p, h } = busIn(m, { sum: teVector, x: teVector, p: teVector, h: teVector });
  const { dt, eta, gain, detuning } = busIn(m, COEFFICIENTS);

  const kick = m.wire("kick", gain.broadcast(teLanes).mul(sum).delay(mulLatency));
  const p_kicked = m.wire("p_kicked", p.delay(mulLatency).add(kick).delay(addLatency));
  const { dp_o } = m.instance("fx", FX, design, into({ x, h, dt, eta, detuning }));
  const p_new = m.wire("p_new", p_kicked.delay(mulLatency).add(dp_o).delay(addLatency));

  const { dx_o } = m.instance("fp", FP, design, { p_i: p_new, dt_i: dt });
  const untilDx = fxLatency(design) + addLatency + mulLatency;
  const x_new = m.wire("x_new", x.delay(untilDx).add(dx_o).delay(addLatency));

  const wall = m.instance("fw", FW, design, {
    valid_i: valid_i.delay(untilDx + addLatency, { reset: true }),
    x_i: x_new,
    p_i: p_new.delay(mulLatency + addLatency),
  });
  return {
    valid_o: m.output("valid_o", wall.valid_o),
    x_o: m.output("x_o", wall.x_o),
    p_o: m.output("p_o", wall.p_o),
  };
});
