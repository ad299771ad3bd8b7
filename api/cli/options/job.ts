import type { InferredOptionTypes } from "yargs";
import type { RunParameters } from "../../../hal/job.js";
import { numberOption } from "./kinds.js";

export const JOB_OPTIONS = {
  runs: numberOption("runs", "Runs from different random starts (default: 10)"),
  steps: numberOption("steps", "Steps in a run (default: 1000)"),
  seed: numberOption("seed", "Seed of the card's random generator (default: 0)"),
  dt: numberOption("dt", "Time step (default: 0.2 for sets, else from the weights)"),
  eta: numberOption("eta", "Scale on J and h (default: 0.2 for sets, else from the weights)"),
  gamma: numberOption("gamma", "Heating rate of the heated algorithms (default: 0.06)"),
  chaos: numberOption("chaos", "The constant A of gbsb (default: 0.196)"),
};

/** All that a job's time depends on. */
export const SIZED_JOB_OPTIONS = {
  size: numberOption("size", "Spins in the problem (default: all that the design holds)"),
  runs: JOB_OPTIONS.runs,
  steps: JOB_OPTIONS.steps,
};

export const TUNE_OPTIONS = {
  tune: { type: "boolean", describe: "Search dt, eta and the like, unless given; the latency pays for it" },
  "tune-trials": numberOption("tune-trials", "Whole jobs to try; implies --tune (default: 100)"),
} as const;

/** Those that were not given are undefined. */
export function parametersFrom(args: InferredOptionTypes<typeof JOB_OPTIONS>): Partial<RunParameters> {
  const { runs, steps, seed, dt, eta, gamma, chaos } = args;
  return { runs, steps, seed, dt, eta, gamma, chaos };
}

export function tuneFrom(args: InferredOptionTypes<typeof TUNE_OPTIONS>): boolean | number | undefined {
  return args.tune !== false && (args["tune-trials"] ?? args.tune);
}
