import type { Design } from "../../spec/design/design.js";
import { defineModule, float32, onlyIf, steady, vector } from "../../toolchain/hdl/index.js";
import { arithmeticOf } from "../common/arithmetic.js";
import { teSizesOf } from "../common/sizes.js";

/**
 * FX = Δt·((α − α0)·x − η·h), the change in p from the oscillator's own potential. A vector a clock.
 * Where the field has joined the sum, its term is left out. In GbSB each spin has its own detuning.
 */
export const FX = defineModule(
  "fx",
  {
    latency: "any",
    inputs(design: Design) {
      const { teVector, teLanes, coefficient, control, fieldInSum, ownDetuning } = teSizesOf(design);
      return {
        x_i: teVector,
        dt_i: steady(coefficient),
        detuning_i: ownDetuning ? vector(teLanes, control) : steady(coefficient),
        eta_i: onlyIf(!fieldInSum, steady(float32)),
        h_i: onlyIf(!fieldInSum, teVector),
      };
    },
  },
  (m, design, { x_i, dt_i, detuning_i, eta_i, h_i }) => {
    const { times, minus } = arithmeticOf(design);

    const restoring = m.wire("restoring", times(detuning_i, x_i));
    if (!eta_i || !h_i) return { dp_o: m.output("dp_o", times(dt_i, restoring)) };

    const bias = m.wire("bias", times(eta_i, h_i));
    const force = m.wire("force", minus(restoring, bias));
    return { dp_o: m.output("dp_o", times(dt_i, force)) };
  },
);
