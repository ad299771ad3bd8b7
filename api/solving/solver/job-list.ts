/** What a batch and a stream share: a list of jobs, checked before any work and mapped one by one. */
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { IsingMapping, Problem } from "../../inputs/problems/problem.js";
import { withAuto } from "./auto.js";
import type { MappedJob } from "./card.js";
import type { FaultOptions } from "./faults.js";
import { jobOf } from "./job.js";
import { checkJob, FAULT_KEYS, type JobParameters, type MachineSetup, PARAMETER_KEYS } from "./options.js";

export interface BatchJob extends JobParameters, FaultOptions {
  readonly problem: Problem;
}

export function withJobNumber(index: number, error: unknown): unknown {
  if (error instanceof Error) error.message = `job ${index}: ${error.message}`;
  return error;
}

/** Copies of the jobs, which may have `otherKeys` too. */
export function checkedJobs<Job extends BatchJob>(
  caller: string,
  jobs: readonly Job[],
  setup: MachineSetup,
  otherKeys: readonly string[] = [],
): Job[] {
  if (!Array.isArray(jobs)) throw new InputError(`${caller} takes an array of jobs, not ${show(jobs)}`);
  return Array.from(jobs, (job: Job, index) => {
    checkOptionKeys(`job ${index}`, job, ["problem", ...PARAMETER_KEYS, ...FAULT_KEYS, ...otherKeys]);
    try {
      checkJob(job.problem, job, setup);
    } catch (error) {
      throw withJobNumber(index, error);
    }
    return { ...job };
  });
}

/** Neighbouring jobs on one problem share its mapping. Keeping only the last bounds the memory. */
export function jobMapper(design: Design): (job: BatchJob) => { readonly problem: Problem; readonly job: MappedJob } {
  let last: { readonly problem: Problem; readonly mapping: IsingMapping } | undefined;
  return (given) => {
    const problem = withAuto(given.problem, given, design);
    if (last?.problem !== problem) last = { problem, mapping: problem.toIsing(design.algorithm) };
    return { problem, job: jobOf(last.mapping, given, design) };
  };
}
