import { createRequire } from "node:module";
import type { SingleBar } from "cli-progress";

export interface ProgressBar {
  update(done: number, total: number): void;
  /** Wipes the bar. */
  stop(): void;
}

/** A job that ends sooner than this shows no bar, and does not pay for loading one. */
const DELAY_MS = 300;

/** A bar on standard error, if that is a terminal. `unit` names what is counted. */
export function progressBar(unit: string): ProgressBar {
  const { stderr } = process;
  const shows = stderr.isTTY && process.env.TERM !== "dumb";
  const created = performance.now();
  let bar: SingleBar | undefined;
  // The pace is timed from the first sign of progress, since what comes before it happens only once.
  let first = { done: 0, at: created };
  let latest = 0;
  return {
    update(done, total) {
      const now = performance.now();
      // A cross-check starts the count over, at another pace.
      if (first.done === 0 || done < latest) first = { done, at: now };
      latest = done;
      if (!shows || now - created < DELAY_MS) return;
      const seconds = Math.ceil(((total - done) * (now - first.at)) / (done - first.done) / 1000);
      bar ??= startBar(unit, total, done);
      bar.update(done, { left: Number.isFinite(seconds) ? `, ${seconds} s left` : "" });
    },
    stop: () => bar?.stop(),
  };
}

function startBar(unit: string, total: number, done: number): SingleBar {
  const { SingleBar } = createRequire(import.meta.url)("cli-progress") as typeof import("cli-progress");
  const bar = new SingleBar({
    format: `[{bar}] {percentage}%  {value}/{total} ${unit}{left}`,
    barsize: 30,
    clearOnComplete: true,
    // Both leave the terminal's modes alone, so that nothing needs restoring however the process ends.
    linewrap: true,
    gracefulExit: false,
  });
  bar.start(total, done, { left: "" });
  return bar;
}
