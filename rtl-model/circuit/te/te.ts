import { ALGORITHM_SPECS, type AlgorithmSpec } from "../../spec/design/algorithms.js";
import type { Design } from "../../spec/design/design.js";
import { defineModule, type Signal } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";
import { adiabatic } from "./adiabatic.js";
import { ballistic, generalized, heated } from "./ballistic.js";
import { Kick } from "./kick.js";
import { type Evolution, teInputs, type TeOutputs } from "./ports.js";

const EVOLUTIONS: Record<AlgorithmSpec["te"], Evolution> = { ballistic, heated, generalized, adiabatic };

/**
 * One unit's time-evolution pipelines: new x and p from the old ones and J·x, a vector a clock. `saturated_o`, valid
 * with `checked_o`, marks the lanes whose update was changed by the end of a number's range.
 */
export const TE = defineModule("te", { inputs: teInputs, latency: "variable" }, (m, design: Design, inputs) => {
  const { sum_i, h_i, gain_i, shift_i, x_i, bipolar_i } = inputs;
  const kick = teSizesOf(design).fieldInSum
    ? m.pipeline("kick", Kick, design, { sum_i, h_i, gain_i, shift_i, x_i, bipolar_i }).dp_o
    : m.wire("kick", arithmeticOf(design).times(gain_i, sum_i));
  const results = EVOLUTIONS[ALGORITHM_SPECS[design.algorithm].te](m, design, inputs, kick);
  const ports = Object.entries<Signal>(results).map(([name, signal]) => [name, m.output(name, signal)]);
  return Object.fromEntries(ports) as TeOutputs;
});
