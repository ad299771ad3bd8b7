/**
 * The threads that work on one job. Each task has a lock, and a thread takes any task that is free for a short
 * time slice. Nobody waits for a thread to start, and the result cannot depend on who did what.
 */
import type { KernelLibrary } from "../../kernels/library.js";
import { Views } from "../arena.js";
import type { CoreJob, Method } from "../job.js";
import { Stepper } from "../stepper.js";
import type { Task } from "../task.js";

/** All that a thread needs to join in. */
export interface Work {
  readonly memory: WebAssembly.Memory;
  readonly job: CoreJob;
  readonly method: Method;
  readonly tasks: readonly Task[];
  /** In shared memory: one for each task, or those of `shardLocks`. */
  readonly locks: Int32Array;
}

export const LOCK = { free: 0, held: 1, closed: 2 } as const;
export const SLICE_MS = 20;

export type Runner = Pick<TaskRunner, keyof TaskRunner>;

/** One thread's part. */
export class TaskRunner {
  private readonly steppers: Stepper[];

  /** Members start looking at different tasks, so that each tends to keep its own in cache. */
  constructor(
    private readonly work: Work,
    kernels: KernelLibrary,
    private readonly preferredTask: number,
  ) {
    const views = new Views(work.memory);
    this.steppers = work.tasks.map((task) => new Stepper(kernels, views, work.job, work.method, task));
  }

  get finished(): boolean {
    return this.steppers.every((_, k) => Atomics.load(this.work.locks, k) === LOCK.closed);
  }

  /** Steps of single runs so far. */
  get progress(): number {
    return this.steppers.reduce((sum, stepper, k) => sum + stepper.stepsDone * this.work.tasks[k].runs, 0);
  }

  /** Advances a free task for a while. False if there is none. */
  runSlice(): boolean {
    const { locks, job } = this.work;
    for (let offset = 0; offset < locks.length; offset++) {
      const index = (this.preferredTask + offset) % locks.length;
      if (Atomics.compareExchange(locks, index, LOCK.free, LOCK.held) !== LOCK.free) continue;
      const stepper = this.steppers[index];
      try {
        const until = performance.now() + SLICE_MS;
        do stepper.step();
        while (stepper.stepsDone < job.steps && performance.now() < until);
      } finally {
        Atomics.store(locks, index, stepper.stepsDone < job.steps ? LOCK.free : LOCK.closed);
        Atomics.notify(locks, index);
      }
      return true;
    }
    return false;
  }

  /** Blocks until another thread's time slice ends, or for as long as one lasts. */
  awaitSlice(): void {
    const held = this.work.locks.indexOf(LOCK.held);
    if (held >= 0) Atomics.wait(this.work.locks, held, LOCK.held, SLICE_MS);
  }

  /** Returns once no thread will touch the job's memory again. */
  abandon(): void {
    const { locks } = this.work;
    for (let k = 0; k < locks.length; k++) {
      while (Atomics.compareExchange(locks, k, LOCK.free, LOCK.closed) === LOCK.held) this.awaitSlice();
    }
  }
}
