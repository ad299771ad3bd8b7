import type { Design } from "../../spec/design/design.js";
import { bit, defineModule, mux } from "../../toolchain/hdl/index.js";
import { beyondWalls } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/**
 * The inelastic wall: where |x| > 1, x becomes sgn x and p becomes 0; |x| = 1 passes. Latency 1; a vector a clock.
 * In a heated design p becomes `rest_i` instead of 0.
 * All that follows waits for `valid_o`, so a replacement may take any number of clocks.
 */
export const FW = defineModule("fw", (m, design: Design) => {
  const { teVector, heated } = teSizesOf(design);
  const valid_i = m.input("valid_i", bit);
  const x_i = m.input("x_i", teVector);
  const p_i = m.input("p_i", teVector);
  const rest = heated ? m.input("rest_i", teVector) : 0;

  const outside = m.wire("comp", beyondWalls(x_i));
  const sign = mux(x_i.isNegative(), -1, m.constant(teVector, 1));
  const x_d = m.wire("mux1", mux(outside, sign, x_i));
  const p_d = m.wire("mux2", mux(outside, rest, p_i));

  const valid_o = m.output("valid_o", m.register("valid_q", valid_i));
  const x_o = m.output("x_o", m.register("x_q", x_d, { reset: false }));
  const p_o = m.output("p_o", m.register("p_q", p_d, { reset: false }));

  m.assert("x_within_walls", beyondWalls(x_o).anyLane().not(), { when: valid_o });
  m.cover("wall_hit", outside.anyLane(), { when: valid_i });
  return { valid_o, x_o, p_o };
});
