/** What the coefficient registers get for a job. */
import { ALGORITHM_SPECS, parametersOf } from "../../rtl-model/spec/design/algorithms.js";
import {
  FIXED_COEFFICIENT_LIMIT,
  LARGEST_GAIN_EXPONENT,
  type NumericSettings,
  numericsOf,
} from "../../rtl-model/spec/design/numerics.js";
import type { FieldValues } from "../../rtl-model/spec/registers/accessors.js";
import { JobError, type RunParameters } from "../job.js";
import type { StoredProblem } from "../layout/quantize.js";

const ALPHA_0 = 1;
const FIXED_GAIN_LIMIT = 2 ** (LARGEST_GAIN_EXPONENT + 1);

export type DynamicsRegisters = { readonly [Name in "dynamics" | "coupling" | "ramp"]: FieldValues<Name> } & {
  /** Only where the algorithm reads it. */
  readonly variant?: FieldValues<"variant">;
};

export function dynamicsRegisters(
  card: NumericSettings,
  parameters: RunParameters,
  { scale, bipolar }: Pick<StoredProblem, "scale" | "bipolar">,
): DynamicsRegisters {
  const { steps, dt, eta } = parameters;
  const { isFixed } = numericsOf(card);
  const carried = parametersOf(card.algorithm).map(([name, { register, timesDt }]) => [
    register,
    (parameters[name] ?? 0) * (timesDt ? dt : 1),
  ]);
  const gain = Math.fround(Math.fround(dt) * Math.fround(eta) * scale);
  if (isFixed && dt >= FIXED_COEFFICIENT_LIMIT) {
    throw new JobError(`dt must be below ${FIXED_COEFFICIENT_LIMIT} in fixed point, not ${dt}`);
  }
  if (isFixed && Math.abs(gain) >= FIXED_GAIN_LIMIT) {
    throw new JobError(
      `in fixed point, dt x eta x one unit of J must be below ${FIXED_GAIN_LIMIT}, not ${Math.abs(gain)}: lower eta`,
    );
  }
  return {
    dynamics: { dt: dt / ALGORITHM_SPECS[card.algorithm].subSteps, eta },
    coupling: { gain, bipolar: Number(bipolar) },
    ramp: { alpha0: ALPHA_0, slope: ALPHA_0 / steps },
    ...(carried.length > 0 && { variant: { heat: 0, chaos: 0, ...Object.fromEntries(carried) } }),
  };
}
