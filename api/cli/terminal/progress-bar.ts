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
  return {
    update(done, total) {
      if (!shows || performance.now() - created < DELAY_MS) return;
      bar ??= startBar(unit, total, done);
      bar.update(done);
    },
    stop: () => bar?.stop(),
  };
}

function startBar(unit: string, total: number, done: number): SingleBar {
  const { SingleBar } = createRequire(import.meta.url)("cli-progress") as typeof import("cli-progress");
  const bar = new SingleBar({
    format: `[{bar}] {percentage}%  {value}/{total} ${unit}, {eta_formatted} left`,
    barsize: 30,
    etaBuffer: 100,
    clearOnComplete: true,
    // Both leave the terminal's modes alone, so that nothing needs restoring however the process ends.
    linewrap: true,
    gracefulExit: false,
    formatTime: (seconds) => (Number.isFinite(seconds) ? `${seconds} s` : "?"),
  });
  bar.start(total, done);
  return bar;
}
