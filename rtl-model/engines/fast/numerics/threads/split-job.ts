/** How a job is cut into tasks for threads: by its runs, or by its rows where the time hardly follows the runs. */
import { range } from "../../../../support/basics/numbers.js";
import type { Arena } from "../arena.js";
import type { Choice } from "../choose-method.js";
import { isWorthHelper } from "./helper-pool.js";
import type { CoreJob } from "../job.js";
import { shardLocks } from "./shard-runner.js";
import { createShards } from "../shards.js";
import type { Work } from "./task-runner.js";
import { createTask, MAX_RUNS_PER_TASK } from "../task.js";
import { watchBytes } from "../watcher.js";

/** In the units of `chooseMethod`, for each run. With less for each, threads take longer to start and warm up than they save. */
const COST_WORTH_A_THREAD = 1e10;
/** Below these, shards spend on meeting and on being set up what they save. Each also reads all that the others post. */
const SHARDS = { leastRows: 1024, leastSteps: 250, most: 4 };

export interface Threads {
  /** Threads that may share a job, this one included. */
  readonly workers: number;
  /** For testing that shards agree with the whole: so many, if the job is watched and can be split at all. */
  readonly shards?: number;
}

/** 1 where the rows are better not split. */
function shardCount(arena: Arena, job: CoreJob, { name, cost }: Choice, { workers, shards }: Threads): number {
  // Run 0's paths are noted from one task's x.
  if (name !== "watched" || job.runs > MAX_RUNS_PER_TASK || job.pathRequest) return 1;
  if (shards !== undefined) return shards;
  const count = Math.min(workers, SHARDS.most, Math.floor(job.size / SHARDS.leastRows));
  if (count < 2 || job.steps < SHARDS.leastSteps || 8 * count * watchBytes(job.size) > arena.room) return 1;
  return isWorthHelper(cost * job.steps * job.runs, 2 * COST_WORTH_A_THREAD) ? count : 1;
}

/** `helpers` is how many other threads are worth calling. */
export function splitJob(
  arena: Arena,
  job: CoreJob,
  choice: Choice,
  options: Threads,
): { work: Work; helpers: number } {
  const { memory } = arena;
  const shards = shardCount(arena, job, choice, options);
  if (shards > 1) {
    const runs = { firstRun: 0, runs: job.runs, vectors: Math.ceil(job.runs / 4) };
    const method = choice.prepare(runs.vectors);
    const [own, ...others] = createShards(arena, job.size, runs.vectors, shards);
    const first = createTask(arena, job, method, { ...runs, shard: own });
    const tasks = [first, ...others.map((shard) => createTask(arena, job, method, { ...runs, shard }, first))];
    const helpers = Math.min(options.workers, shards) - 1;
    return { work: { memory, job, method, tasks, locks: shardLocks(shards) }, helpers };
  }

  const runsPerVector = choice.name === "dense" ? 1 : 4;
  const affordable = Math.max(1, Math.floor((choice.cost * job.steps * job.runs) / COST_WORTH_A_THREAD));
  const threads = Math.min(options.workers, Math.ceil(job.runs / runsPerVector), affordable);
  const count = Math.max(threads, Math.ceil(job.runs / MAX_RUNS_PER_TASK));
  const vectors = Math.ceil(job.runs / count / 4);
  const method = choice.prepare(vectors);
  const boundary = (k: number): number => Math.floor((k * job.runs) / count);
  const tasks = range(count).map((k) =>
    createTask(arena, job, method, { firstRun: boundary(k), runs: boundary(k + 1) - boundary(k), vectors }),
  );
  const locks = new Int32Array(new SharedArrayBuffer(4 * count));
  return {
    work: { memory, job, method, tasks, locks },
    helpers: threads > 1 ? Math.min(options.workers, count) - 1 : 0,
  };
}
