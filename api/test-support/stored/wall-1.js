import { bit, defineModule, float32, mux, vector } from "sbm-sim/hdl";

/** Where |x| > 1, x becomes sgn x and p bounces back at half its size. Latency 3; a vector a clock. */
export const BouncingWall = defineModule("bouncing_wall", (m, { tePipelines, pb }) => {
  const lanes = vector(tePipelines / pb, float32);
  const valid_i = m.input("valid_i", bit);
  const x_i = m.input("x_i", lanes);
  const p_i = m.input("p_i", lanes);

  const outside = m.wire("outside", x_i.abs().gt(1));
  const sign = mux(x_i.isNegative(), -1, m.constant(lanes, 1));

  // Operators take no time: the delay after the multiplier gives it a DSP's three clocks, and all else waits as long.
  const bounced = p_i.mul(-0.5).delay(3);
  const valid_o = m.output("valid_o", valid_i.delay(3, { reset: true }));
  const x_o = m.output("x_o", mux(outside, sign, x_i).delay(3));
  const p_o = m.output("p_o", mux(outside.delay(3), bounced, p_i.delay(3)));

  m.assertWithin("answers", 3, valid_o, { after: valid_i });
  m.cover("bounced", outside.anyLane(), { when: valid_i });
  return { valid_o, x_o, p_o };
});
