import type { Design } from "../design/design.js";
import { defineModule, float32 } from "../hdl/index.js";
import { sizesOf } from "./sizes.js";

/** FP = Δt·p, the change in x. Latency `mulLatency`; a vector a clock. */
export const FP = defineModule("fp", (m, design: Design) => {
  const { teVector, teLanes } = sizesOf(design);
  const p_i = m.input("p_i", teVector);
  const dt_i = m.input("dt_i", float32);

  return { dx_o: m.output("dx_o", dt_i.broadcast(teLanes).mul(p_i).delay(design.mulLatency)) };
});
