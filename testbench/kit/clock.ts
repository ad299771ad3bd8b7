/**
 * Runs a bench's tasks, one at a time. Each cycle has four phases:
 * 1. the tasks that are due run until they next wait: the body first, then the others in the order they were forked;
 * 2. stream drivers and `beforeEdge` callbacks set inputs;
 * 3. monitors and `atEdge` callbacks read the settled signals;
 * 4. the clock edge.
 */
import { requireWhole } from "../../rtl-model/netlist/types.js";
import type { Simulator } from "../../rtl-model/simulation/simulator.js";
import { Mismatch } from "./expectations.js";
import { Port } from "./port.js";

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
  isOver(): boolean;
}

interface Thread {
  wait?: Wait & { resume(): void };
  finished: boolean;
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

  async tick(cycles = 1): Promise<void> {
    requireWhole("a number of cycles", cycles, 0, Number.MAX_SAFE_INTEGER);
    const end = this.cycle + cycles;
    await this.suspend({ what: `cycle ${end}`, signals: [], isOver: () => this.cycle >= end });
  }

  /** Waits for the first cycle, this one included, in which a signal is not 0 or a test is true. Returns the cycles waited. */
  async until(condition: Port | (() => boolean), { within, what }: WaitOptions = {}): Promise<number> {
    if (within !== undefined) requireWhole("within", within, 0, Number.MAX_SAFE_INTEGER);
    const isPort = condition instanceof Port;
    const holds = isPort ? () => condition.number() !== 0 : condition;
    const signals = isPort ? [condition.path] : [];
    const subject = what ?? signals[0] ?? String(condition);
    const start = this.cycle;
    const isLate = (): boolean => this.cycle - start >= (within ?? Infinity);
    let held = false;
    await this.suspend({ what: subject, signals, isOver: () => (held = holds()) || isLate() });
    if (!held) throw new Mismatch(`${subject} within ${within} cycles of cycle ${start}`, true, false, signals);
    return this.cycle - start;
  }

  /** Holds reset high for some cycles. Streams drop their queued words and scoreboards what they expect. */
  async reset(cycles = 1): Promise<void> {
    requireWhole("the cycles of a reset", cycles, 1, Number.MAX_SAFE_INTEGER);
    this.resetUntil = this.cycle + cycles;
    await this.tick(cycles);
  }

  /** Starts a task beside the caller, in this cycle, once the caller waits. It is dropped when the body ends. */
  fork<T>(body: () => Promise<T>): Task<T> {
    const thread: Thread = { finished: false };
    let result: T;
    const start = async (): Promise<void> => {
      result = await body();
      thread.finished = true;
      this.running = undefined;
      this.handBack();
    };
    const resume = (): void => void start().catch((error) => this.fail(error));
    thread.wait = { what: "its start", signals: [], isOver: () => true, resume };
    this.threads.push(thread);
    return {
      join: async (options) => {
        await this.until(() => thread.finished, { what: "the end of a task", ...options });
        return result;
      },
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
    while (!main.finished) {
      const due = this.threads.find(({ wait }) => wait?.isOver());
      if (due) await this.resume(due);
      else this.edge(main.wait!);
    }
    return result;
  }

  private async resume(thread: Thread): Promise<void> {
    await new Promise<void>((handBack) => {
      const { resume } = thread.wait!;
      [this.running, this.handBack, thread.wait] = [thread, handBack, undefined];
      resume();
    });
    if (this.failure) throw this.failure.error;
    if (thread.finished) this.threads = this.threads.filter((other) => other !== thread);
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.handBack();
  }

  private suspend(wait: Wait): Promise<void> | undefined {
    if (wait.isOver()) return undefined;
    const thread = this.running;
    if (!thread) this.fail(new Error("a task waits twice at once: await each wait, or overlap them with clock.fork()"));
    return new Promise((resume) => {
      if (thread) thread.wait = { ...wait, resume };
      this.running = undefined;
      this.handBack();
    });
  }

  private edge({ what, signals }: Wait): void {
    if (this.cycle >= this.maxCycles) {
      throw new Mismatch(`${what} within maxCycles = ${this.maxCycles}`, true, false, signals);
    }
    if (this.cycle < this.resetUntil) {
      for (const forget of this.resetListeners) forget();
      return this.simulator.reset();
    }
    for (const drive of this.drivers) drive();
    for (const sample of this.monitors) sample();
    this.simulator.tick();
  }
}
