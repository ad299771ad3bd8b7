import { ALGORITHM_PARAMETER_NAMES, type AlgorithmParameters } from "../rtl-model/spec/design/algorithms.js";
import { MAX_SPINS } from "../rtl-model/spec/design/design.js";
import { REGISTERS } from "../rtl-model/spec/registers/register-map.js";
import { EXIT, SbmError } from "../rtl-model/support/errors.js";
import { matrixOf } from "./matrix/dense-view.js";

/** E = −½ Σ J_ij s_i s_j + Σ h_i s_i. */
export interface Coefficients {
  readonly size: number;
  /** J, row by row. It may be made only when it is read, so the HAL takes `matrixOf` instead. */
  readonly couplings: Float32Array;
  readonly fields: Float32Array;
}

export interface RunParameters extends AlgorithmParameters {
  readonly runs: number;
  readonly steps: number;
  readonly seed: number;
  readonly dt: number;
  readonly eta: number;
}

/** A job that the machine cannot take. */
export class JobError extends SbmError {
  override readonly name = "JobError";
  readonly exitStatus = EXIT.badInput;
}

export const MAX_RUNS = 100_000;
const MAX_STEPS = 2 ** REGISTERS.problem.fields.steps.width - 1;

export function checkSize(size: number, spins: number): void {
  if (size <= spins) return;
  const remedy = size <= MAX_SPINS ? `set spins=${size} or more` : `no design holds more than spins=${MAX_SPINS}`;
  throw new JobError(`the problem has ${size} spins but the design holds ${spins}: ${remedy}`);
}

export function checkCoefficients(coefficients: Coefficients, spins: number): void {
  const { size, fields } = coefficients;
  checkSize(size, spins);
  const matrix = matrixOf(coefficients);
  const couplings = matrix.form === "dense" ? matrix.values.length : matrix.size ** 2;
  if (!(size >= 1) || couplings !== size * size || fields.length !== size) {
    throw new JobError(`${couplings} couplings and ${fields.length} fields make no problem of ${size} spins`);
  }
}

function shown(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** Checks those that are given. */
export function checkParameters(parameters: Partial<RunParameters>): void {
  const ranges = { runs: [1, MAX_RUNS], steps: [1, MAX_STEPS], seed: [0, Number.MAX_SAFE_INTEGER] };
  for (const [name, [least, most]] of Object.entries(ranges)) {
    const value = parameters[name as keyof typeof ranges];
    if (value !== undefined && !(Number.isInteger(value) && value >= least && value <= most)) {
      throw new JobError(`${name} must be a whole number from ${least} to ${most}, not ${shown(value)}`);
    }
  }
  for (const name of ["dt", "eta"] as const) {
    const value = parameters[name];
    if (
      value !== undefined &&
      !(typeof value === "number" && Math.fround(value) > 0 && Math.fround(value) < Infinity)
    ) {
      throw new JobError(`${name} must be a positive number that float32 holds, not ${shown(value)}`);
    }
  }
  for (const name of ALGORITHM_PARAMETER_NAMES) {
    const value = parameters[name];
    if (value !== undefined && !(typeof value === "number" && value >= 0 && value <= 1)) {
      throw new JobError(`${name} must be a number from 0 to 1, not ${shown(value)}`);
    }
  }
}
