import { DriverError, type DriverErrorCode } from "../../driver/errors.js";
import { JobError } from "../../hal/job.js";
import { type Assignment, cardKeeper } from "./batch-thread.js";
import type { Outcome } from "./card.js";

/** Somewhere to run the jobs of one batch. */
export interface Executor {
  /** How many jobs to keep in hand at once. */
  readonly width: number;
  run(assignment: Assignment, signal: AbortSignal): Promise<Outcome>;
  close(): Promise<void>;
}

export function thisThread(): Executor {
  return { width: 1, run: cardKeeper(), close: () => Promise.resolve() };
}

function restore(error: Error): never {
  if (error.cause === "JobError") throw new JobError(error.message);
  // A driver's code leads its message.
  const [, code, reason] = /^([A-Z_]+): (.*)$/s.exec(error.message) ?? [];
  throw code ? new DriverError(code as DriverErrorCode, reason) : error;
}

export async function threadPool(threads: number): Promise<Executor> {
  const { Piscina } = await import("piscina");
  const filename = new URL("./batch-thread.js", import.meta.url).href;
  const pool = new Piscina<Assignment, Outcome>({ filename, minThreads: threads, maxThreads: threads });
  // J goes over in shared memory that is used again, where a message would copy it twice into fresh pages.
  const spare: SharedArrayBuffer[] = [];
  const run: Executor["run"] = async ({ setup, job }, signal) => {
    const { size, couplings, fields } = job.coefficients;
    const kept = spare.pop();
    const memory = kept && kept.byteLength >= couplings.byteLength ? kept : new SharedArrayBuffer(couplings.byteLength);
    const shared = new Float32Array(memory, 0, couplings.length);
    shared.set(couplings);
    const assignment = {
      setup: { ...setup, workers: 1 },
      job: { ...job, coefficients: { size, couplings: shared, fields } },
    };
    // An abort ends the thread, which is quicker than asking it to stop.
    const outcome = await pool.run(assignment, { signal }).catch(restore);
    spare.push(memory);
    return outcome;
  };
  // One job more than threads, so that the next is mapped while the others run.
  return { width: threads + 1, run, close: () => pool.destroy() };
}
