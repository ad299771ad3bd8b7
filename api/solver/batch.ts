import { setMaxListeners } from "node:events";
import type { RunParameters } from "../../hal/job.js";
import { InputError } from "../errors.js";
import type { Problem } from "../problems/problem.js";
import { show } from "../problems/wording.js";
import { chooseJobs, onCircuit, requireAgreement } from "./cross-check.js";
import { thisThread, threadPool } from "./executor.js";
import { DEFAULT_PARAMETERS, mapJob, reportJob } from "./job.js";
import {
  checkCallbacks,
  checkJob,
  checkOptionKeys,
  crossCheckCount,
  type JobOptions,
  MACHINE_KEYS,
  type MachineOptions,
  machineSetup,
  PARAMETER_KEYS,
} from "./options.js";
import type { SolveResult } from "./result.js";

export interface BatchJob extends Partial<RunParameters> {
  readonly problem: Problem;
}

export interface BatchOptions
  extends Omit<MachineOptions, "vcd" | "traceHost">, Pick<JobOptions, "signal" | "crossCheck"> {
  /** Called as each job ends, which need not be in order. */
  readonly onResult?: (result: SolveResult, index: number) => void;
}

const BATCH_KEYS = [
  ...MACHINE_KEYS.filter((key) => key !== "vcd" && key !== "traceHost"),
  "signal",
  "crossCheck",
  "onResult",
];

/** Solves each job as `solve` would, spread over `workers` threads. The engine defaults to `fast`. */
export async function solveBatch(jobs: readonly BatchJob[], options: BatchOptions = {}): Promise<SolveResult[]> {
  checkOptionKeys("solveBatch()", options, BATCH_KEYS);
  if (!Array.isArray(jobs)) throw new InputError(`solveBatch() takes an array of jobs, not ${show(jobs)}`);
  const setup = machineSetup({ ...options, engine: options.engine ?? "fast" });
  const all: BatchJob[] = jobs.map((job: BatchJob, index) => {
    checkOptionKeys(`job ${index}`, job, ["problem", ...PARAMETER_KEYS]);
    checkJob(job.problem, job, setup);
    return { ...job };
  });
  checkCallbacks({ onResult: options.onResult }, options.signal);
  const seeds = all.map((job) => job.seed ?? DEFAULT_PARAMETERS.seed);
  const checked = chooseJobs(seeds, crossCheckCount(options.crossCheck, setup));

  // A user's modules are functions, which cannot go to another thread.
  const threads = setup.replace ? 1 : Math.min(setup.workers, all.length);
  const executor = threads > 1 ? await threadPool(threads) : thisThread();
  const failure = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, failure.signal]) : failure.signal;
  setMaxListeners(0, signal);

  const results: SolveResult[] = [];
  const solveOne = async (index: number): Promise<void> => {
    const job = mapJob(all[index].problem, all[index], setup.design);
    const outcome = await executor.run({ setup, job }, signal);
    if (checked.has(index))
      requireAgreement(`job ${index}`, outcome, await executor.run({ setup: onCircuit(setup), job }, signal));
    const result = reportJob(setup, all[index].problem, job.parameters, outcome);
    results[index] = checked.has(index) ? { ...result, crossChecked: true } : result;
    options.onResult?.(results[index], index);
  };
  let next = 0;
  const keepSolving = async (): Promise<void> => {
    while (next < all.length && !signal.aborted) await solveOne(next++).catch((error: unknown) => failure.abort(error));
  };
  await Promise.all(Array.from({ length: executor.width }, keepSolving));
  await executor.close();
  signal.throwIfAborted();
  return results;
}
