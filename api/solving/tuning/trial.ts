import type { AlgorithmParameters } from "../../../rtl-model/spec/design/algorithms.js";

/** As the options of the same names take them. `penalty` is for sets, and goes with the problem's own reward. */
export interface TunedSettings extends AlgorithmParameters {
  readonly dt: number;
  readonly eta: number;
  readonly penalty?: number;
}

/** One whole job, with the runs, steps and seed of the final one. */
export interface Trial extends TunedSettings {
  /** The best valid run's value; null if no run is valid. */
  readonly best: number | null;
  readonly validRuns: number;
  /** Its projected latency. */
  readonly ms: number;
}
