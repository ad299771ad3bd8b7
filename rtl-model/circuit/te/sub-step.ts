import type { Design } from "../../spec/design/design.js";
import { busOut, defineModule, steady } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";
import { FP } from "./fp.js";

/** Half a step of aSB: x ← x + δ·p, then p ← p − δ·(x² − (α − α0))·x. A vector a clock. */
export const SubStep = defineModule(
  "sub_step",
  {
    latency: "any",
    inputs(design: Design) {
      const { teVector, coefficient } = teSizesOf(design);
      return { x_i: teVector, p_i: teVector, dt_i: steady(coefficient), detuning_i: steady(coefficient) };
    },
  },
  (m, design, { x_i, p_i, dt_i, detuning_i }) => {
    const { times, plus, minus } = arithmeticOf(design);
    const fp = m.pipeline("fp", FP, design, { p_i, dt_i });
    const x_new = m.wire("x_new", plus(...m.align(x_i, fp.dx_o)));
    const stiffness = m.wire("stiffness", minus(times(x_new, x_new), detuning_i));
    const force = m.wire("force", times(...m.align(stiffness, x_new)));
    const [x, p] = m.align(x_new, minus(...m.align(p_i, times(dt_i, force))));
    return busOut(m, { x, p });
  },
);
