import type { Design } from "../../spec/design/design.js";
import { defineModule, steady } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/** FP = Δt·p, the change in x. A vector a clock. */
export const FP = defineModule(
  "fp",
  {
    latency: "any",
    inputs(design: Design) {
      const { teVector, coefficient } = teSizesOf(design);
      return { p_i: teVector, dt_i: steady(coefficient) };
    },
  },
  (m, design, { p_i, dt_i }) => {
    return { dx_o: m.output("dx_o", arithmeticOf(design).times(dt_i, p_i)) };
  },
);
