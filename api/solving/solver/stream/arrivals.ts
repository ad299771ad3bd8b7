/** The jobs of a stream that is to be solved, and when they arrive. */
import { streamClocks } from "../../../../reports/stream/totals.js";
import { checkCallbacks } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { type BatchJob, withJobNumber, checkedJobs } from "../job-list.js";
import { crossCheckCount, type JobOptions, type MachineSetup } from "../options.js";
import { checkArrival, checkPace, intervalOf, PACE_KEYS, type PaceOptions } from "./options.js";
import type { StreamedResult } from "./result.js";

export interface StreamJob extends BatchJob {
  /** From the stream's beginning, and no earlier than the job before. By default, one interval after that job. */
  readonly arrivalMs?: number;
}

export interface StreamOptions extends PaceOptions, Pick<JobOptions, "signal" | "onProgress"> {
  /** On `fast`: how many of the first jobs to run again as a stream on `rtl`, failing on any difference. */
  readonly crossCheck?: number;
  /** Called as each job ends, in order. */
  readonly onResult?: (result: StreamedResult, index: number) => void;
}

export interface ArrivingJob extends BatchJob {
  /** In clocks. */
  readonly arrival: number;
}

export const STREAM_KEYS = [...PACE_KEYS, "signal", "onProgress", "crossCheck", "onResult"] as const;

/** The checks that come before any work. */
export function arrivingJobs(jobs: readonly StreamJob[], options: StreamOptions, setup: MachineSetup): ArrivingJob[] {
  if (setup.activity) {
    throw new InputError("toggles are counted by the phases of one job, which overlap in a stream: use solve");
  }
  checkPace(options);
  crossCheckCount(options.crossCheck, setup);
  checkCallbacks({ onResult: options.onResult, onProgress: options.onProgress }, options.signal);
  const checked = checkedJobs("solveStream()", jobs, setup, ["arrivalMs"]);
  if (checked.length === 0) throw new InputError("a stream needs at least one job");
  const interval = streamClocks(intervalOf(options), setup.design);
  let [arrival, statedMs] = [-interval, 0];
  return checked.map(({ arrivalMs, ...job }, index) => {
    if (arrivalMs === undefined) return { ...job, arrival: (arrival += interval) };
    try {
      if (interval > 0) throw new InputError("give arrivalMs, or an interval or rate for all jobs, not both");
      checkArrival(arrivalMs, statedMs);
    } catch (error) {
      throw withJobNumber(index, error);
    }
    return { ...job, arrival: (arrival = streamClocks((statedMs = arrivalMs), setup.design)) };
  });
}
