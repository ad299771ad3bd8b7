import type { Design } from "../../spec/design/design.js";
import { defineModule } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/** FP = Δt·p, the change in x. Latency `mulLatency`; a vector a clock. */
export const FP = defineModule("fp", (m, design: Design) => {
  const { teVector, coefficient } = teSizesOf(design);
  const p_i = m.input("p_i", teVector);
  const dt_i = m.input("dt_i", coefficient);

  return { dx_o: m.output("dx_o", arithmeticOf(design).times(dt_i, p_i)) };
});
