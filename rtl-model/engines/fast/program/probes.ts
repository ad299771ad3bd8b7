/** The two parts of the core whose arithmetic the fast engine takes from their netlists, each as a module by itself. */
import { driveOf } from "../../../circuit/common/arithmetic.js";
import { coefficientInputs, DYNAMICS, STEP } from "../../../circuit/common/buses.js";
import { teCoefficients } from "../../../circuit/control/te-coefficients.js";
import { teInputs } from "../../../circuit/te/ports.js";
import { TE } from "../../../circuit/te/te.js";
import type { Design } from "../../../spec/design/design.js";
import { bit, defineModule, float32, type Ports, type Signal } from "../../../toolchain/hdl/index.js";

const SOURCES = {
  ...DYNAMICS,
  alpha0_i: float32,
  slope_i: float32,
  steps_i: STEP,
  step_i: STEP,
  written_back_i: bit,
  step_ends_i: bit,
};

/** From the registers and the step to TE's coefficients. The output for TE's `NAME_i` is `NAME_o`. */
export const CoefficientProbe = defineModule("core", { inputs: () => SOURCES }, (m, design: Design, sources): Ports => {
  const wanted: Record<string, unknown> = coefficientInputs(design);
  for (const [port, signal] of Object.entries(teCoefficients(m, design, sources))) {
    if (wanted[port]) m.output(port.replace(/_i$/, "_o"), signal!);
  }
  return {};
});

/** TE, and what J will multiply in the next step, as float32. */
export const TeProbe = defineModule("mmte", { inputs: teInputs }, (m, design: Design, inputs): Ports => {
  const te = m.pipeline("te", TE, design, inputs);
  const { valid_o, x_o, p_o, detuning_o, checked_o, saturated_o } = te;
  const results = { valid_o, x_o, p_o, drive_o: driveOf(design, x_o).toFloat(), detuning_o, checked_o, saturated_o };
  for (const [port, signal] of Object.entries<Signal | undefined>(results)) if (signal) m.output(port, signal);
  return {};
});
