/** What lets the clock notice a wait that nobody awaits, and say where it is. */

/** A call in a bench, as "clock.tick() at FILE:LINE:COLUMN". */
export interface Call {
  toString(): string;
}

/** Use it in the method that the bench calls. This runs in every cycle, so it keeps two frames and formats none. */
export function callOf(method: string): Call {
  const trace: { stack?: string } = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 2;
  Error.captureStackTrace(trace, callOf);
  Error.stackTraceLimit = limit;
  return { toString: () => `${method} ${trace.stack?.split("\n")[2]?.trim() ?? "at an unknown line"}` };
}

/** Does its work only once it is awaited, so that the clock cannot run on behind a task's back. */
export class LazyPromise<T> implements Promise<T> {
  private started: Promise<T> | undefined;

  constructor(
    private readonly start: () => Promise<T>,
    private readonly onAwait: () => void,
  ) {}

  get [Symbol.toStringTag](): string {
    return "LazyPromise";
  }

  then<Fulfilled = T, Rejected = never>(
    onFulfilled?: ((value: T) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.onAwait();
    return (this.started ??= this.start()).then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<T | Rejected> {
    return this.then(undefined, onRejected);
  }

  finally(onSettled?: (() => void) | null): Promise<T> {
    return this.then().finally(onSettled);
  }
}

const deadlockWatchers = new Set<() => void>();
const tellWatchers = (): void => deadlockWatchers.forEach((watcher) => watcher());

/** Calls back if Node has nothing left to do, where it would otherwise exit without a word. Returns a function that ends this. */
export function onDeadlock(watcher: () => void): () => void {
  if (deadlockWatchers.size === 0) process.on("beforeExit", tellWatchers);
  deadlockWatchers.add(watcher);
  return () => {
    deadlockWatchers.delete(watcher);
    if (deadlockWatchers.size === 0) process.off("beforeExit", tellWatchers);
  };
}
