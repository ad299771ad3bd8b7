import type { Design } from "../design/design.js";
import { defineModule, float32, vector } from "../hdl/index.js";

/** Multiplies a tile of J by `pc` positions. Lane c x pr + r is row r, column c. Latency `mulLatency`; a tile a clock. */
export const Multipliers = defineModule("multipliers", (m, { pr, pc, mulLatency }: Design) => {
  const j_i = m.input("j_i", vector(pr * pc, float32));
  const x_i = m.input("x_i", vector(pc, float32));

  const xForEachRow = x_i.pickLanes(pr * pc, (lane) => Math.floor(lane / pr));
  return { products_o: m.output("products_o", j_i.mul(xForEachRow).delay(mulLatency)) };
});
