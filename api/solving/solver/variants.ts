/** The run parameters that only some algorithms have. */
import type { RunParameters } from "../../../hal/job.js";
import type { Algorithm } from "../../../rtl-model/spec/design/design.js";
import { InputError } from "../../../rtl-model/support/errors.js";

type VariantParameters = Pick<RunParameters, "gamma" | "chaos">;

/** docs/numerics.md gives their sources. */
const DEFAULTS: Partial<Record<Algorithm, VariantParameters>> = {
  "heated-bsb": { gamma: 0.06 },
  "heated-dsb": { gamma: 0.06 },
  gbsb: { chaos: 0.196 },
};

/** The algorithm's own parameters, as given or by default. Any others that were given are left out. */
export function variantParameters(algorithm: Algorithm, given: VariantParameters): VariantParameters {
  const entries = Object.entries(DEFAULTS[algorithm] ?? {}) as [keyof VariantParameters, number][];
  return Object.fromEntries(entries.map(([name, byDefault]) => [name, given[name] ?? byDefault]));
}

export function refuseIdleParameters(algorithm: Algorithm, given: VariantParameters): void {
  for (const name of ["gamma", "chaos"] as const) {
    if (given[name] === undefined || DEFAULTS[algorithm]?.[name] !== undefined) continue;
    const users = Object.entries(DEFAULTS).flatMap(([other, parameters]) => (name in parameters ? [other] : []));
    throw new InputError(`${name} has no effect on ${algorithm}; it needs algorithm=${users.join(" or ")}`);
  }
}
