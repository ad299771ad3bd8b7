import type { Design } from "../../spec/design/design.js";
import { defineModule, float32, vector } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/**
 * FX = Δt·((α − α0)·x − η·h), the change in p from the oscillator's own potential. A vector a clock.
 * Where the field has joined the sum, its term is left out. In GbSB each spin has its own detuning.
 */
export const FX = defineModule("fx", (m, design: Design) => {
  const { teVector, teLanes, coefficient, control, fieldInSum, chaotic } = teSizesOf(design);
  const { times, minus } = arithmeticOf(design);
  const x_i = m.input("x_i", teVector);
  const dt_i = m.input("dt_i", coefficient);
  const detuning_i = m.input("detuning_i", chaotic ? vector(teLanes, control) : coefficient);

  const restoring = m.wire("restoring", times(detuning_i, x_i));
  if (fieldInSum) return { dp_o: m.output("dp_o", times(dt_i, restoring)) };

  const bias = m.wire("bias", times(m.input("eta_i", float32), m.input("h_i", teVector)));
  const force = m.wire("force", minus(restoring, bias));
  return { dp_o: m.output("dp_o", times(dt_i, force)) };
});
