/**
 * Runs a bench's tasks, one at a time. Each cycle has four phases:
 * 1. the tasks that are due run until they next wait: the body first, then the others in the order they were forked;
 * 2. stream drivers and `beforeEdge` callbacks set inputs;
 * 3. monitors and `atEdge` callbacks read the settled signals;
 * 4. the clock edge.
 */
import { checkOptionKeys } from "../../rtl-model/support/checks.js";
import { requireWhole } from "../../rtl-model/support/numbers/types.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { isTrue, Mismatch, show } from "./expectations.js";
import { messageOf } from "./failure.js";
import { Port } from "./port.js";
import { type Call, callOf, LazyPromise, onDeadlock } from "./waits.js";

export interface WaitOptions {
  /** Fail if the condition is still false after this many cycles. Default: only the bench's `maxCycles`. */
  readonly within?: number;
  /** What is awaited, for the failure's message. */
  readonly what?: string;
}

export interface Task<T> {
  /** Waits for the task to end, and gives its result. */
  join(options?: WaitOptions): Promise<T>;
}

interface Wait {
  readonly what: string;
  readonly signals: readonly string[];
  readonly isOver: () => boolean;
}

interface Thread {
  /** The wait that the task has asked for and not yet come back from. */
  call?: Call;
  wait?: Wait & { resume(): void };
  finished: boolean;
}

const DEADLOCK =
  "a task awaits a promise that nothing can settle, since the clock and the other tasks stand still meanwhile; " +
  "to hear from another task, use clock.until(() => flag) or join()";

function notAwaited(call: Call, when: string, options?: ErrorOptions): Error {
  return new Error(`${call}, or a function that calls it, is not awaited ${when}`, options);
}

export class Clock {
  private threads: Thread[] = [];
  private running: Thread | undefined;
  private handBack: () => void = () => undefined;
  private failure: { readonly error: unknown } | undefined;
  private resetUntil = 0;
  private readonly drivers: (() => void)[] = [];
  private readonly monitors: (() => void)[] = [];
  private readonly resetListeners: (() => void)[] = [];

  /** @internal */
  constructor(
    private readonly simulator: Simulator,
    private readonly maxCycles: number,
  ) {}

  /** The number of clock edges so far. */
  get cycle(): number {
    return this.simulator.cycle;
  }

  tick(cycles = 1): Promise<void> {
    return this.begin(callOf("clock.tick()"), (thread) => {
      requireWhole("a number of cycles", cycles, 0, Number.MAX_SAFE_INTEGER);
      return this.pass(thread, cycles);
    });
  }

  /** Waits for the first cycle, this one included, in which a signal is not 0 or a test is true. Returns the cycles waited. */
  until(condition: Port | (() => boolean), options: WaitOptions = {}): Promise<number> {
    return this.begin(callOf("clock.until()"), (thread) => this.poll(thread, condition, options));
  }

  /** @internal As `until`, for a stream's `drained`. */
  untilDrained(call: Call, isDrained: () => boolean, what: string, options: WaitOptions = {}): Promise<void> {
    return this.begin(call, async (thread) => void (await this.poll(thread, isDrained, options, what)));
  }

  /** Holds reset high for some cycles. Streams drop their queued words and scoreboards what they expect. */
  reset(cycles = 1): Promise<void> {
    return this.begin(callOf("clock.reset()"), (thread) => {
      requireWhole("the cycles of a reset", cycles, 1, Number.MAX_SAFE_INTEGER);
      this.resetUntil = this.cycle + cycles;
      return this.pass(thread, cycles);
    });
  }

  /** Starts a task beside the caller, in this cycle, once the caller waits. It is dropped when the body ends. */
  fork<T>(body: () => Promise<T>): Task<T> {
    if (typeof body !== "function") throw new TypeError("clock.fork() takes a function, such as async () => { … }");
    const thread: Thread = { finished: false };
    let result: T;
    const start = async (): Promise<void> => {
      try {
        result = await body();
      } catch (error) {
        if (!thread.call) return this.fail(error);
        return this.fail(notAwaited(thread.call, `before this failure: ${messageOf(error)}`, { cause: error }));
      }
      if (thread.call) return this.fail(notAwaited(thread.call, "before its task ends"));
      thread.finished = true;
      this.handBack();
    };
    thread.wait = { what: "its start", signals: [], isOver: () => true, resume: () => void start() };
    this.threads.push(thread);
    return {
      join: (options = {}) =>
        this.begin(callOf("join()"), async (joiner) => {
          await this.poll(joiner, () => thread.finished, options, "the end of a task");
          return result;
        }),
    };
  }

  /** Calls back in each cycle outside reset, after the tasks: the place to set inputs. */
  beforeEdge(drive: () => void): void {
    this.drivers.push(drive);
  }

  /** Calls back in each cycle outside reset, once all inputs are set: the place to read what the edge will take. */
  atEdge(sample: () => void): void {
    this.monitors.push(sample);
  }

  /** Calls back in each cycle of a reset. */
  onReset(forget: () => void): void {
    this.resetListeners.push(forget);
  }

  /** @internal Clocks until the body ends or any task fails. */
  async run<T>(body: () => Promise<T>): Promise<T> {
    let result!: T;
    this.fork(async () => (result = await body()));
    const [main] = this.threads;
    const stopWatching = onDeadlock(() => this.fail(new Error(DEADLOCK)));
    try {
      while (!main.finished) {
        const due = this.threads.find(({ wait }) => wait?.isOver());
        if (due) await this.resume(due);
        else this.edge(main.wait!);
        if (this.failure) throw this.failure.error;
      }
    } finally {
      stopWatching();
    }
    return result;
  }

  private async resume(thread: Thread): Promise<void> {
    await new Promise<void>((handBack) => {
      const { resume } = thread.wait!;
      [this.running, this.handBack, thread.wait] = [thread, handBack, undefined];
      resume();
    });
    this.running = undefined;
    if (thread.finished) this.threads = this.threads.filter((other) => other !== thread);
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.handBack();
  }

  /** A misuse fails the bench rather than the caller, whose own failure might go unawaited too. */
  private begin<T>(call: Call, wait: (thread: Thread) => Promise<T>): Promise<T> {
    const thread = this.running;
    if (!thread || thread.call) {
      this.fail(
        thread?.call
          ? notAwaited(thread.call, "before the next wait; await each in turn, or give each a task with clock.fork()")
          : new Error(`${call} is outside the body and its tasks: in a callback, or in a function that is not awaited`),
      );
      return new Promise(() => undefined);
    }
    thread.call = call;
    const start = async (): Promise<T> => {
      try {
        return await wait(thread);
      } finally {
        thread.call = undefined;
      }
    };
    return new LazyPromise(start, () => {
      if (thread.call !== call || this.running === thread) return;
      this.fail(new Error(`${call} is awaited by another task than the one that asked for it`));
    });
  }

  private pass(thread: Thread, cycles: number): Promise<void> {
    const end = this.cycle + cycles;
    return this.suspend(thread, { what: `cycle ${end}`, signals: [], isOver: () => this.cycle >= end });
  }

  private async poll(
    thread: Thread,
    condition: Port | (() => boolean),
    options: WaitOptions,
    usualWhat?: string,
  ): Promise<number> {
    checkOptionKeys("a wait", options, ["within", "what"], RangeError);
    const { within, what = usualWhat } = options;
    if (within !== undefined) requireWhole("within", within, 0, Number.MAX_SAFE_INTEGER);
    const isPort = condition instanceof Port;
    if (!isPort && typeof condition !== "function") {
      throw new TypeError(`clock.until() takes a signal or a function, not ${show(condition)}`);
    }
    const holds = isPort ? () => condition.number() !== 0 : () => isTrue(condition());
    const signals = isPort ? [condition.path] : [];
    const subject = what ?? signals[0] ?? String(condition);
    const start = this.cycle;
    const isLate = (): boolean => this.cycle - start >= (within ?? Infinity);
    let held = false;
    await this.suspend(thread, { what: subject, signals, isOver: () => (held = holds()) || isLate() });
    if (!held) throw new Mismatch(`${subject} within ${within} cycles of cycle ${start}`, true, false, signals);
    return this.cycle - start;
  }

  private suspend(thread: Thread, { what, signals, isOver }: Wait): Promise<void> {
    return new Promise((resume) => {
      if (isOver()) return resume();
      thread.wait = { what, signals, isOver, resume };
      this.handBack();
    });
  }

  private edge({ what, signals }: Wait): void {
    if (this.cycle >= this.maxCycles) {
      throw new Mismatch(`${what} within maxCycles = ${this.maxCycles}`, true, false, signals);
    }
    if (this.cycle < this.resetUntil) {
      for (const forget of this.resetListeners) this.callBack(forget);
      return this.simulator.reset();
    }
    for (const drive of this.drivers) this.callBack(drive);
    for (const sample of this.monitors) this.callBack(sample);
    this.simulator.tick();
  }

  /** An async callback's failure would come after the bench had passed. */
  private callBack(callback: () => unknown): void {
    const returned = callback();
    if (!(returned instanceof Promise)) return;
    returned.catch(() => undefined);
    this.fail(new TypeError("a callback cannot be async; to wait in one, make it a task with clock.fork()"));
  }
}
