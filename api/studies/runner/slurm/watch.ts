import { setTimeout } from "node:timers/promises";
import { StudyError } from "../study.js";
import { type JobArray, type TaskStatus, taskStatuses } from "./commands.js";

interface Watcher {
  /** Takes in new results, and gives the tasks that still owe some. */
  collect(): number[];
  readonly onNotice?: (message: string) => void;
  readonly signal?: AbortSignal;
}

const FAILED_STATES = /^(FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|PREEMPTED|BOOT_FAIL|DEADLINE|REVOKED)$/;
const ORDINARY_WAITS = /^(None|Resources|Priority|BeginTime|JobArrayTaskLimit)$/;

/** Each pause is a share of the time so far, within bounds. Files are cheap to look at, and show the progress. */
const FILE_PAUSE = { share: 0.1, leastMs: 250, mostMs: 10_000 };
/** squeue loads the controller that all users share. The longest pause is well within MinJobAge's default of 300 s. */
const QUEUE_PAUSE = { share: 1, leastMs: 2_000, mostMs: 30_000 };
/** Once the last result is in, the array is about to end. */
const CLOSING_PAUSE = { ...QUEUE_PAUSE, leastMs: 500 };
/** NFS may show another machine's writes this late. */
const FILE_DELAY_MS = 60_000;
/** Long enough for a controller to restart. */
const OUTAGE_MS = 600_000;

/** Returns once no more results can come, with the last state seen of each task. */
export async function watch(job: JobArray, { collect, onNotice, signal }: Watcher): Promise<Map<number, string>> {
  const states = new Map<number, string>();
  const told = new Set<string>();
  const tellOnce = (message: string): void => {
    if (!told.has(message)) onNotice?.(message);
    told.add(message);
  };
  /** Takes in results until a time, or until no awaited task owes any. Tells whether they came. */
  const collectUntil = async (time: number, since: number, isAwaited: (task: number) => boolean): Promise<boolean> => {
    while (collect().some(isAwaited)) {
      if (performance.now() >= time) return false;
      await sleep(Math.min(pauseAfter(since, FILE_PAUSE), Math.ceil(time - performance.now())), signal);
    }
    return true;
  };
  const started = performance.now();
  let lastAnswer = started;
  let allInAt: number | undefined;

  for (let isOver = false; !isOver;) {
    if (allInAt === undefined) {
      const nextLook = performance.now() + pauseAfter(started, QUEUE_PAUSE);
      if (await collectUntil(nextLook, started, () => true)) allInAt = performance.now();
    }
    if (allInAt !== undefined) await sleep(pauseAfter(allInAt, CLOSING_PAUSE), signal);
    const statuses = await taskStatuses(job).catch((error: unknown) => {
      if (!(error instanceof StudyError) || performance.now() - lastAnswer > OUTAGE_MS) throw error;
      tellOnce(`squeue failed, and will be asked again: ${error.message}`);
    });
    if (!statuses) continue;
    lastAnswer = performance.now();
    for (const [task, { state, reason }] of statuses) {
      states.set(task, state);
      if (state === "PENDING" && !ORDINARY_WAITS.test(reason)) tellOnce(`Slurm job ${job.id} is waiting: ${reason}`);
    }
    isOver = ![...statuses.values()].some(isActive);
  }
  await collectUntil(lastAnswer + FILE_DELAY_MS, lastAnswer, (task) => mayHaveCompleted(states.get(task)));
  return states;
}

function pauseAfter(since: number, { share, leastMs, mostMs }: typeof FILE_PAUSE): number {
  return Math.min(Math.max((performance.now() - since) * share, leastMs), mostMs);
}

async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Of a task that has ended, by the last state seen. One last seen at work was forgotten by Slurm before the next look. */
function mayHaveCompleted(state: string | undefined): boolean {
  return state === "COMPLETED" || state === "COMPLETING" || state === "RUNNING";
}

function isActive({ state }: TaskStatus): boolean {
  return state !== "COMPLETED" && !FAILED_STATES.test(state);
}

/** How a task that owes results ended. Slurm may have dropped it from the queue before that was seen. */
export function endingOf(state: string | undefined): string {
  if (state === "COMPLETED") return "COMPLETED, but its results did not arrive";
  return state !== undefined && FAILED_STATES.test(state) ? state : "CANCELLED or lost";
}
