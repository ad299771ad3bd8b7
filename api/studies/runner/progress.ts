import type { StudyOptions } from "./options.js";

/** Reports the start at once, and returns the function to call with each new count of finished items. */
export function progressMeter(
  resumed: number,
  total: number,
  onProgress: StudyOptions["onProgress"],
): (done: number) => void {
  const started = performance.now();
  const report = (done: number): void => {
    const secondsEach = (performance.now() - started) / 1000 / (done - resumed);
    const secondsLeft = done === total ? 0 : done > resumed ? secondsEach * (total - done) : null;
    onProgress?.({ done, total, resumed, secondsLeft });
  };
  report(resumed);
  return report;
}
