/**
 * The threads that work on the shards of one job, in step with one another. The first thread takes every shard that
 * has no helper, so nobody waits for a thread to start, and the result cannot depend on who did what.
 */
import type { KernelLibrary } from "../../kernels/library.js";
import { Views } from "../arena.js";
import { noteHelpers } from "./helper-pool.js";
import { Stepper } from "../stepper.js";
import { LOCK, type Runner, SLICE_MS, type Work } from "./task-runner.js";

/** A shard's words in `locks`, on cache lines of their own. `steps` counts those that it has posted. */
const WORD = { lock: 0, steps: 1, helper: 2, count: 32 };
const HELPER = { absent: 0, present: 1, dismissed: 2 };

/** A step takes about a tenth of a millisecond, which is less than waking a thread does. */
const SPIN_MS = 0.5;
const SLEEP_MS = 2;
/** Helpers that keep the first thread waiting for so long, and for a third of its time, have no core to themselves. */
const MOST_WAIT_MS = 20;

export function shardLocks(shards: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * WORD.count * shards));
}

export class ShardRunner implements Runner {
  private readonly steppers: Stepper[] = [];
  private readonly views: Views;
  private busyMs = 0;
  private waitedMs = 0;
  private hasDismissed = false;

  /** `place` is the thread's own shard. */
  constructor(
    private readonly work: Work,
    private readonly kernels: KernelLibrary,
    private readonly place: number,
  ) {
    this.views = new Views(work.memory);
  }

  get finished(): boolean {
    return this.work.tasks.every((_, shard) => this.read(shard, WORD.lock) === LOCK.closed);
  }

  get progress(): number {
    return this.read(0, WORD.steps) * this.work.job.runs;
  }

  runSlice(): boolean {
    return this.place === 0 ? this.lead() : this.help();
  }

  awaitSlice(): void {}

  abandon(): void {
    const { locks, tasks } = this.work;
    for (let at = WORD.lock; at < WORD.count * tasks.length; at += WORD.count) {
      while (Atomics.compareExchange(locks, at, LOCK.free, LOCK.closed) === LOCK.held) {
        Atomics.wait(locks, at, LOCK.held, SLEEP_MS);
      }
    }
  }

  private lead(): boolean {
    const { locks, tasks } = this.work;
    const started = performance.now();
    let now = started;
    for (; now < started + SLICE_MS && !this.finished; now = performance.now()) {
      let hasStepped = false;
      for (let shard = 0; shard < tasks.length; shard++) {
        if (this.read(shard, WORD.helper) !== HELPER.present && this.tryStep(shard)) hasStepped = true;
      }
      if (!hasStepped) this.waitedMs += this.awaitOthers(0);
    }
    this.busyMs += now - started;
    if (this.waitedMs > MOST_WAIT_MS + this.busyMs / 3) {
      this.hasDismissed = true;
      tasks.forEach((_, shard) => Atomics.store(locks, WORD.count * shard + WORD.helper, HELPER.dismissed));
    }
    if (!this.finished) return true;
    noteHelpers(this.hasDismissed);
    return false;
  }

  /** Stays to the end, since the others would wait for it between slices. */
  private help(): false {
    const { place } = this;
    const [{ locks }, helper] = [this.work, WORD.count * place + WORD.helper];
    if (this.read(place, WORD.lock) === LOCK.closed) return false;
    this.stepperOf(place);
    Atomics.compareExchange(locks, helper, HELPER.absent, HELPER.present);
    try {
      while (Atomics.load(locks, helper) === HELPER.present && this.read(place, WORD.lock) !== LOCK.closed) {
        if (!this.tryStep(place)) this.awaitOthers(place);
      }
    } finally {
      Atomics.store(locks, helper, HELPER.dismissed);
    }
    return false;
  }

  private tryStep(shard: number): boolean {
    const { locks, job } = this.work;
    const first = WORD.count * shard;
    if (Atomics.compareExchange(locks, first + WORD.lock, LOCK.free, LOCK.held) !== LOCK.free) return false;
    let steps = this.read(shard, WORD.steps);
    try {
      if (this.behind(steps) >= 0) return false;
      this.stepperOf(shard).step();
      Atomics.store(locks, first + WORD.steps, ++steps);
      Atomics.notify(locks, first + WORD.steps);
      return true;
    } finally {
      Atomics.store(locks, first + WORD.lock, steps < job.steps ? LOCK.free : LOCK.closed);
    }
  }

  /** Waits a little for a shard that is behind this one, and returns for how long. */
  private awaitOthers(shard: number): number {
    const started = performance.now();
    const steps = this.read(shard, WORD.steps);
    const other = this.behind(steps);
    if (other < 0) return 0;
    const at = WORD.count * other + WORD.steps;
    let now = started;
    while (Atomics.load(this.work.locks, at) < steps && now < started + SPIN_MS) now = performance.now();
    if (now < started + SPIN_MS) return now - started;
    Atomics.wait(this.work.locks, at, steps - 1, SLEEP_MS);
    return performance.now() - started;
  }

  /** A shard that has made fewer steps, or −1. */
  private behind(steps: number): number {
    for (let shard = 0; shard < this.work.tasks.length; shard++) if (this.read(shard, WORD.steps) < steps) return shard;
    return -1;
  }

  private read(shard: number, word: number): number {
    return Atomics.load(this.work.locks, WORD.count * shard + word);
  }

  private stepperOf(shard: number): Stepper {
    const { job, method, tasks } = this.work;
    return (this.steppers[shard] ??= new Stepper(this.kernels, this.views, job, method, tasks[shard]));
  }
}
