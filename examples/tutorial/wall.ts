import { arithmeticOf, beyondWalls, type Design, FW } from "sbm-sim/circuit";
import { defineModule, mux } from "sbm-sim/hdl";

/** The bouncing wall for any number format. It takes the stock wall's inputs. */
export default defineModule("bouncing_wall", { inputs: FW.inputs }, (m, design: Design, { valid_i, x_i, p_i }) => {
  const outside = m.wire("outside", beyondWalls(x_i));
  const sign = mux(x_i.isNegative(), -1, m.constant(x_i.type, 1));

  // times() takes the design's multiplier latency, and align() delays the other signals to match.
  const bounced = arithmeticOf(design).times(p_i, m.constant(p_i.type, -0.5));
  const [valid, x, hit, p, back] = m.align(valid_i, mux(outside, sign, x_i), outside, p_i, bounced);
  return {
    valid_o: m.output("valid_o", valid),
    x_o: m.output("x_o", x),
    p_o: m.output("p_o", mux(hit, back, p)),
  };
});
