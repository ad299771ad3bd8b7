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
const ORDINARY_WAITS = /^(None|Resources|Priority|BeginTime)$/;

/** The pause is a tenth of the time so far, between these, which spares the controller on a long job. */
const PAUSE_MS = { least: 250, most: 10_000 };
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
  const started = performance.now();
  let [lastAnswer, lastActive] = [started, started];

  for (;;) {
    const pause = Math.min(Math.max((performance.now() - started) / 10, PAUSE_MS.least), PAUSE_MS.most);
    await setTimeout(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
    const statuses = await taskStatuses(job).catch((error: unknown) => {
      if (!(error instanceof StudyError) || performance.now() - lastAnswer > OUTAGE_MS) throw error;
      tellOnce(`squeue failed, and will be asked again: ${error.message}`);
    });
    // Results are read after the states, so a task seen to have ended has written all that it will.
    const owing = collect();
    if (!statuses) continue;
    lastAnswer = performance.now();
    for (const [task, { state, reason }] of statuses) {
      states.set(task, state);
      if (state === "PENDING" && !ORDINARY_WAITS.test(reason)) tellOnce(`Slurm job ${job.id} is waiting: ${reason}`);
    }
    if ([...statuses.values()].some(isActive)) lastActive = lastAnswer;
    else if (!owing.some((task) => states.get(task) === "COMPLETED") || lastAnswer - lastActive > FILE_DELAY_MS) {
      return states;
    }
  }
}

function isActive({ state }: TaskStatus): boolean {
  return state !== "COMPLETED" && !FAILED_STATES.test(state);
}

/** How a task that owes results ended. Slurm may have dropped it from the queue before that was seen. */
export function endingOf(state: string | undefined): string {
  if (state === "COMPLETED") return "COMPLETED, but its results did not arrive";
  return state !== undefined && FAILED_STATES.test(state) ? state : "CANCELLED or lost";
}
