/** TE's ports, and what an algorithm must make of them. */
import type { Design } from "../../spec/design/design.js";
import {
  type Inputs,
  type InputType,
  type ModuleBuilder,
  type Signal,
  validBit,
  vector,
} from "../../toolchain/hdl/index.js";
import { type CoefficientInputs, coefficientInputs } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";

type TeInputTypes = Record<"valid_i" | "sum_i" | "x_i" | "p_i" | "h_i" | "detuning_i", InputType> & CoefficientInputs;

export function teInputs(design: Design): TeInputTypes {
  const { teVector, teLanes, sum, field, control } = sizesOf(design);
  const coefficients = coefficientInputs(design);
  return {
    valid_i: validBit,
    sum_i: vector(teLanes, sum),
    x_i: teVector,
    p_i: teVector,
    h_i: vector(teLanes, field),
    ...coefficients,
    detuning_i: coefficients.detuning_i ?? vector(teLanes, control),
  };
}

export type TeInputs = Inputs<TeInputTypes>;

export type TeOutputs = Record<"valid_o" | "x_o" | "p_o", Signal> &
  Partial<Record<"detuning_o" | "checked_o" | "saturated_o", Signal>>;

/** What follows the kick, which is the change in p from all other spins. */
export type Evolution = (m: ModuleBuilder, design: Design, inputs: TeInputs, kick: Signal) => TeOutputs;
