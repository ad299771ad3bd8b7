import { sum } from "../../../support/basics/numbers.js";
import type { FinalState } from "../../../board/card/fabric.js";
import type { KernelLibrary } from "../kernels/library.js";
import type { Arena } from "./arena.js";
import { chooseMethod, type MethodName } from "./choose-method.js";
import { rowBytes, RowReader, survey } from "./couplings.js";
import { ShardRunner } from "./threads/shard-runner.js";
import { copyRows } from "./shards.js";
import { splitJob, type Threads } from "./threads/split-job.js";
import { type Runner, TaskRunner, type Work } from "./threads/task-runner.js";
import { callHelpers } from "./threads/helper-pool.js";
import type { CoreJob, StartedJob } from "./job.js";
import { STATUS, statusOf, valuesOf } from "./task.js";

export interface ComputeOptions extends Threads {
  /** For testing that the methods agree: used in place of the quickest, where it suits J. */
  readonly method?: MethodName;
}

/** The arithmetic of one start of the core. It takes real time, and no simulated time. */
export class Computation {
  readonly methodName: MethodName;
  private readonly job: CoreJob;
  private readonly work: Work;
  private readonly runner: Runner;
  private helperFailure: { error: unknown } | undefined;

  constructor(
    private readonly arena: Arena,
    kernels: KernelLibrary,
    started: StartedJob,
    options: ComputeOptions,
  ) {
    const rows = new RowReader(arena, kernels, started, arena.allocate(rowBytes(started)));
    const found = survey(arena, rows, started);
    const job = (this.job = { exactBits: found.exactBits, ...started });
    const choice = chooseMethod(arena, job, rows, found, options.method);
    this.methodName = choice.name;
    const { work, helpers } = splitJob(arena, job, choice, options);
    this.work = work;
    if (helpers > 0) callHelpers(work, helpers).catch((error: unknown) => (this.helperFailure = { error }));
    this.runner = new (work.tasks[0].shard ? ShardRunner : TaskRunner)(work, kernels, 0);
  }

  get finished(): boolean {
    return this.runner.finished;
  }

  /** How far the work has come, as if the runs were made one after another. */
  get position(): { run: number; step: number } {
    const { runs, steps, firstRun } = this.job;
    const done = Math.min(this.runner.progress, runs * steps - 1);
    return { run: firstRun + Math.floor(done / steps), step: done % steps };
  }

  /** Works, or waits for the other threads, for a few hundredths of a second. */
  proceed(): void {
    if (this.helperFailure) throw this.helperFailure.error;
    if (!this.runner.runSlice()) this.runner.awaitSlice();
  }

  /** Finishes the work first, if need be. */
  finalStates(): FinalState[] {
    while (!this.finished) this.proceed();
    const { arena, job } = this;
    const samples = job.pathRequest ? job.pathRequest.spins.length * job.pathRequest.steps.length : 0;
    const [first, ...others] = this.work.tasks;
    for (const { shard, vectors, x, p } of others) {
      if (!shard) continue;
      copyRows(arena, shard, vectors, x, first.x);
      copyRows(arena, shard, vectors, p, first.p);
    }
    return (first.shard ? [first] : this.work.tasks).flatMap((task) =>
      Array.from({ length: task.runs }, (_, k) => ({
        run: (job.firstRun + task.firstRun + k) % 2 ** 32,
        x: valuesOf(arena, job, task, "x", k),
        p: valuesOf(arena, job, task, "p", k),
        ...(task.paths > 0 && k === 0 && { paths: arena.floats(task.paths, samples).slice() }),
      })),
    );
  }

  /** Finishes the work first, too. */
  saturations(card: number): number {
    while (!this.finished) this.proceed();
    return sum(this.work.tasks.map((task) => statusOf(this.arena, task)[STATUS.saturations + card]));
  }

  abandon(): void {
    this.runner.abandon();
  }
}
