import type { Piscina } from "piscina";
import type { Work } from "./task-runner.js";

/** Idle threads end by themselves after so long, and never keep the process alive. */
const IDLE_MS = 2000;

let Pool: typeof Piscina | undefined;
/** One thread each, which takes its next job without waiting until we have heard the end of its last. */
const helpers: Piscina[] = [];

/** The work of the jobs that have followed one another closely enough for a helper to stay. */
const recent = { cost: 0, latestAt: -Infinity };

/** Once helpers have been too slow for so many jobs in a row, which new ones may be for one or two, none is called for a while. */
const BACKOFF = { jobs: 3, ms: 10_000 };
const slow = { jobs: 0, until: -Infinity };

/** Call at the end of each job whose threads go in step. */
export function noteHelpers(wereSlow: boolean): void {
  slow.jobs = wereSlow ? slow.jobs + 1 : 0;
  if (slow.jobs >= BACKOFF.jobs) [slow.jobs, slow.until] = [0, performance.now() + BACKOFF.ms];
}

/** Whether a helper is there, or this job and those just before it are together `worth` starting one. */
export function isWorthHelper(cost: number, worth: number): boolean {
  if (performance.now() < slow.until) return false;
  if (performance.now() - recent.latestAt > IDLE_MS) recent.cost = 0;
  recent.latestAt = performance.now();
  recent.cost += cost;
  return recent.cost >= worth || helpers[0]?.threads.length > 0;
}

/** Sets `count` other threads to work, at once if they are there. Settles when they have left. */
export async function callHelpers(work: Work, count: number): Promise<void> {
  Pool ??= (await import("piscina")).Piscina;
  const filename = new URL("./helper-thread.js", import.meta.url).href;
  while (helpers.length < count) {
    helpers.push(
      new Pool({ filename, minThreads: 0, maxThreads: 1, concurrentTasksPerWorker: 2, idleTimeout: IDLE_MS }),
    );
  }
  await Promise.all(helpers.slice(0, count).map((helper, k) => helper.run({ work, place: k + 1 })));
}
