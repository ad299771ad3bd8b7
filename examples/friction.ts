import { arithmeticOf, type Design, FW } from "sbm-sim/circuit";
import { defineModule } from "sbm-sim/hdl";

/** Takes 2% off each momentum in every step, and then applies the stock wall. */
export default defineModule("friction", { inputs: FW.inputs }, (m, design: Design, inputs) => {
  const p_i = arithmeticOf(design).times(inputs.p_i, m.constant(inputs.p_i.type, 0.98));
  const { valid_o, x_o, p_o } = m.pipeline("wall", FW, design, { ...inputs, p_i });
  return { valid_o: m.output("valid_o", valid_o), x_o: m.output("x_o", x_o), p_o: m.output("p_o", p_o) };
});
