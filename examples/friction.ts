import { arithmeticOf, type Design, FW } from "sbm-sim/circuit";
import { defineModule, fixed } from "sbm-sim/hdl";

/** Takes 2% off each momentum in every step, and then applies the stock wall. */
export default defineModule("friction", { inputs: FW.inputs }, (m, design: Design, inputs) => {
  // A constant is rounded to a float, but must be exact in fixed point.
  const kept = design.format === "fixed" ? m.constant(fixed(10, 9), 502 / 512) : m.constant(inputs.p_i.type, 0.98);
  const p_i = arithmeticOf(design).times(inputs.p_i, kept);
  const { valid_o, x_o, p_o } = m.pipeline("wall", FW, design, { ...inputs, p_i });
  return { valid_o: m.output("valid_o", valid_o), x_o: m.output("x_o", x_o), p_o: m.output("p_o", p_o) };
});
