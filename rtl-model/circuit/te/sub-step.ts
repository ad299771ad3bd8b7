import type { Design } from "../../spec/design/design.js";
import { subStepLatency } from "../../spec/design/timing.js";
import { busIn, busOut, defineModule } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { FP } from "./fp.js";
import { teSizesOf } from "../common/sizes.js";

/** Half a step of aSB: x ← x + δ·p, then p ← p − δ·(x² − (α − α0))·x. Latency `subStepLatency`; a vector a clock. */
export const SubStep = defineModule("sub_step", (m, design: Design) => {
  const { mulLatency, addLatency } = design;
  const { teVector, coefficient } = teSizesOf(design);
  const { times, plus, minus } = arithmeticOf(design);
  const { x, p, dt, detuning } = busIn(m, { x: teVector, p: teVector, dt: coefficient, detuning: coefficient });

  const { dx_o } = m.instance("fp", FP, design, { p_i: p, dt_i: dt });
  const x_new = m.wire("x_new", plus(x.delay(mulLatency), dx_o));
  const stiffness = m.wire("stiffness", minus(times(x_new, x_new), detuning));
  const force = m.wire("force", times(stiffness, x_new.delay(mulLatency + addLatency)));
  const latency = subStepLatency(design);
  return busOut(m, {
    x: x_new.delay(latency - mulLatency - addLatency),
    p: minus(p.delay(latency - addLatency), times(dt, force)),
  });
});
