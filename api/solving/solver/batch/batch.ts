import { setMaxListeners } from "node:events";
import { checkCallbacks, checkOptionKeys } from "../../../../rtl-model/support/checks.js";
import { isPortable } from "../../../inputs/modules/replace.js";
import type { Outcome } from "../card.js";
import { chooseJobs, onCircuit, requireAgreement } from "../cross-check.js";
import { withEnergy } from "../energy.js";
import { concluded, DEFAULT_PARAMETERS, reportJob } from "../job.js";
import {
  crossCheckCount,
  type JobOptions,
  MACHINE_KEYS,
  type MachineOptions,
  type MachineSetup,
  machineSetup,
} from "../options.js";
import type { SolveResult } from "../result.js";
import { hasOpenClock, withClocksResolved } from "../../../inputs/designs/resolve-design.js";
import { thisThread, threadPool } from "./executor.js";
import { Residency } from "../../../../hal/machine/residency.js";
import { type Throughput } from "../../../../reports/stream/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { estimateListedJobs, type ListedJob } from "../stream/estimate-stream.js";
import { circuitFactsOf } from "../stream/circuit-facts.js";
import { keepsJ } from "../stream/options.js";
import { type BatchJob, checkedJobs, jobMapper } from "../job-list.js";

export interface BatchOptions
  extends Omit<MachineOptions, "vcd" | "traceHost" | "activity">, Pick<JobOptions, "signal" | "crossCheck"> {
  /** Called as each job ends, which need not be in order. */
  readonly onResult?: (result: SolveResult, index: number) => void;
}

export type BatchResults = SolveResult[] & {
  /** Of the same jobs as a stream on one card, without faults. Null with no job, or where no formula gives their times. */
  readonly throughput: Throughput | null;
};

const BATCH_KEYS = [
  ...MACHINE_KEYS.filter((key) => !["vcd", "traceHost", "activity"].includes(key)),
  "signal",
  "crossCheck",
  "onResult",
];

/** Solves each job as `solve` would, spread over `workers` threads. The engine defaults to `fast`. */
export async function solveBatch(jobs: readonly BatchJob[], options: BatchOptions = {}): Promise<BatchResults> {
  checkOptionKeys("solveBatch()", options, BATCH_KEYS);
  if (hasOpenClock(options)) options = await withClocksResolved(options);
  const setup = machineSetup({ ...options, engine: options.engine ?? "fast" });
  const all = checkedJobs("solveBatch()", jobs, setup);
  checkCallbacks({ onResult: options.onResult }, options.signal);
  const seeds = all.map((job) => job.seed ?? DEFAULT_PARAMETERS.seed);
  const checked = chooseJobs(seeds, crossCheckCount(options.crossCheck, setup));

  const failure = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, failure.signal]) : failure.signal;
  setMaxListeners(0, signal);
  const fail = (error: unknown): void => failure.abort(error);
  const threads = isPortable(setup.replace) ? Math.min(setup.workers, all.length) : 1;
  const executor = threads > 1 ? await threadPool(threads, fail) : thisThread();

  const results: SolveResult[] = [];
  const listed: ListedJob[] = [];
  const [map, residency] = [jobMapper(setup.design), new Residency(setup.design.jBanks, keepsJ({}, setup.design))];
  const solveOne = async (index: number): Promise<void> => {
    const { inject, retries, ...given } = all[index];
    const { problem, job } = map(given);
    const { runs, steps } = job.parameters;
    listed[index] = { size: problem.size, edges: problem.edges, runs, steps, ...residency.place(job.coefficients) };
    const runOn = (machine: MachineSetup): Promise<Outcome> =>
      executor.run({ setup: machine, job, inject, retries }, signal);
    const outcome = await runOn(setup);
    if (checked.has(index)) requireAgreement(`job ${index}`, outcome, await runOn(onCircuit(setup)));
    const reported = reportJob(setup, problem, job.parameters, outcome);
    const result = await withEnergy(concluded(reported, problem, all[index]), setup);
    results[index] = checked.has(index) ? { ...result, crossChecked: true } : result;
    options.onResult?.(results[index], index);
  };
  let next = 0;
  const keepSolving = async (): Promise<void> => {
    while (next < all.length && !signal.aborted) await solveOne(next++).catch(fail);
  };
  await Promise.all(Array.from({ length: executor.width }, keepSolving));
  await executor.close();
  signal.throwIfAborted();
  const separateMs = sum(results.map(({ latency }) => latency.totalMs));
  const throughput =
    all.length > 0 ? await estimateListedJobs(setup, listed, separateMs, await circuitFactsOf(setup)) : null;
  // Not enumerable, so that the array still equals one of the same results.
  return Object.defineProperty(results, "throughput", { value: throughput }) as BatchResults;
}
