import { DriverError, type DriverErrorCode } from "../../driver/errors.js";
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

/** An error loses its class on the way from a thread, but a driver's code leads its message. */
function restore(error: unknown): never {
  const [, code, cause] = (error instanceof Error && /^([A-Z_]+): (.*)$/s.exec(error.message)) || [];
  throw code ? new DriverError(code as DriverErrorCode, cause) : error;
}

export async function threadPool(threads: number): Promise<Executor> {
  const { Piscina } = await import("piscina");
  const filename = new URL("./batch-thread.js", import.meta.url).href;
  const pool = new Piscina<Assignment, Outcome>({ filename, minThreads: threads, maxThreads: threads });
  return {
    // One more, so that the next job is mapped while the others run.
    width: threads + 1,
    // An abort ends the thread, which is quicker than asking it to stop.
    run: ({ setup, job }, signal) => pool.run({ setup: { ...setup, workers: 1 }, job }, { signal }).catch(restore),
    close: () => pool.destroy(),
  };
}
