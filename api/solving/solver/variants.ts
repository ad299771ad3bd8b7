/** The run parameters that only some algorithms have. */
import {
  type Algorithm,
  ALGORITHM_SPECS,
  type AlgorithmParameters,
  algorithmParametersIn,
  ALGORITHMS,
  parametersOf,
} from "../../../rtl-model/spec/design/algorithms.js";
import { InputError } from "../../../rtl-model/support/errors.js";

/** The algorithm's own parameters, as given or by default. Any others that were given are left out. */
export function variantParameters(algorithm: Algorithm, given: AlgorithmParameters): AlgorithmParameters {
  return Object.fromEntries(parametersOf(algorithm).map(([name, { byDefault }]) => [name, given[name] ?? byDefault]));
}

export function refuseIdleParameters(algorithm: Algorithm, given: AlgorithmParameters): void {
  for (const name of Object.keys(algorithmParametersIn(given))) {
    const users = ALGORITHMS.filter((other) => name in ALGORITHM_SPECS[other].parameters);
    if (!users.includes(algorithm)) {
      throw new InputError(`${name} has no effect on ${algorithm}; it needs algorithm=${users.join(" or ")}`);
    }
  }
}
