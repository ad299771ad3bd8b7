import { beyondWalls, FW } from "sbm-sim/circuit";
import { defineModule, mux } from "sbm-sim/hdl";

export default defineModule("bounce", { inputs: FW.inputs }, (m, design, { valid_i, x_i, p_i }) => {
  const hit = beyondWalls(x_i);
  const x = mux(hit, mux(x_i.isNegative(), -1, m.constant(x_i.type, 1)), x_i);
  const p = mux(hit, p_i.mul(-0.6), p_i); // The stock wall sets p to 0.
  const valid_o = m.output("valid_o", valid_i.delay(2, { reset: true }));
  return { valid_o, x_o: m.output("x_o", x.delay(2)), p_o: m.output("p_o", p.delay(2)) };
});
