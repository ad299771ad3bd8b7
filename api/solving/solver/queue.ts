/** Runs tasks one at a time, in the order they were added. */
export class Queue {
  private last: Promise<unknown> = Promise.resolve();

  /** A task whose signal aborts while it waits is rejected at once and never runs. */
  add<T>(task: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(signal?.reason);
      signal?.addEventListener("abort", giveUp, { once: true });
      const start = (): T | Promise<T> => {
        signal?.removeEventListener("abort", giveUp);
        signal?.throwIfAborted();
        return task();
      };
      this.last = this.last.then(start).then(resolve, reject);
    });
  }
}
