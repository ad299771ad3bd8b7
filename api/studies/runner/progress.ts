import type { StudyOptions } from "./options.js";

/** At the pace of the items `made` since a time. Null until there is one. */
export function secondsFor(left: number, made: number, since: number): number | null {
  return left === 0 ? 0 : made > 0 ? (left * (performance.now() - since)) / 1000 / made : null;
}

/** Reports the start at once, and returns the function to call with each new count of finished items. */
export function progressMeter(
  resumed: number,
  total: number,
  onProgress: StudyOptions["onProgress"],
): (done: number) => void {
  const started = performance.now();
  const report = (done: number): void => {
    onProgress?.({ done, total, resumed, secondsLeft: secondsFor(total - done, done - resumed, started) });
  };
  report(resumed);
  return report;
}
