import type { Design } from "../../spec/design/design.js";
import { numericsOf } from "../../spec/design/numerics.js";
import type { Inputs, ModuleBuilder, Signal } from "../../toolchain/hdl/index.js";
import type { CoefficientInputs, DYNAMICS } from "../common/buses.js";
import { AlphaRamp } from "./alpha-ramp.js";
import { ChaosRamp } from "./chaos-ramp.js";
import { Coefficients, convertsCoefficients } from "./coefficients.js";

/** The registers, and where the controller is. */
export type CoefficientSources = Record<
  keyof typeof DYNAMICS | "alpha0_i" | "slope_i" | "steps_i" | "step_i" | "written_back_i" | "step_ends_i",
  Signal
>;

/** Builds the converters and the ramp, which make what every unit's TE is given. */
export function teCoefficients(
  m: ModuleBuilder,
  design: Design,
  sources: CoefficientSources,
): Inputs<CoefficientInputs> {
  const { dt_i, eta_i, gain_i, heat_i, chaos_i, bipolar_i } = sources;
  const { alpha0_i, slope_i, steps_i, step_i, written_back_i, step_ends_i } = sources;
  const registers = { dt_i, eta_i, gain_i, heat_i, chaos_i, bipolar_i };
  const converted = convertsCoefficients(design)
    ? m.instance("coefficients", Coefficients, design, registers)
    : undefined;
  const chaosRamp = numericsOf(design).ownDetuning
    ? m.instance("chaos_ramp", ChaosRamp, design, { slope_i, step_i, steps_i, written_back_i, step_ends_i })
    : undefined;
  const alphaRamp = chaosRamp ? undefined : m.instance("alpha_ramp", AlphaRamp, design, { step_i, slope_i, alpha0_i });
  return {
    dt_i: converted?.dt ?? dt_i,
    eta_i,
    gain_i: converted?.gain ?? gain_i,
    shift_i: converted?.shift,
    bipolar_i: converted?.bipolar ?? bipolar_i,
    heat_i: converted?.heat ?? heat_i,
    chaos_i: converted?.chaos ?? chaos_i,
    rate_i: chaosRamp?.rate,
    first_step_i: chaosRamp?.first_step,
    detuning_i: alphaRamp?.detuning_o,
  };
}
