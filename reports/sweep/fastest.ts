import { valueAt } from "./metrics.js";
import type { SweepPoint, SweepResult } from "./result.js";

/** Whatever was waived: it fits, routes, has a plausible clock, and with a problem a valid run. */
export function isUsable({ fits, routable = fits, clockPlausible, quality }: SweepPoint): boolean {
  return routable && clockPlausible && quality?.validRuns !== 0;
}

/** The keys by which jobs differ that cannot be compared by their latency. */
export function workloadKeys({ frontPer }: SweepResult): string[] {
  return frontPer.filter((key) => key !== "device");
}

/** For each workload, the usable point of least latency; of equals, one on the front, and then the smallest. */
export function fastestPoints(result: SweepResult): SweepPoint[] {
  const keys = workloadKeys(result);
  const ranked = result.points
    .filter(isUsable)
    .sort((a, b) => a.latency.totalMs - b.latency.totalMs || +b.pareto - +a.pareto || a.deviceShare - b.deviceShare);
  const fastest = new Map<string, SweepPoint>();
  for (const point of ranked) {
    const workload = JSON.stringify(keys.map((key) => valueAt(point, key)));
    if (!fastest.has(workload)) fastest.set(workload, point);
  }
  return [...fastest.values()].sort((a, b) => a.index - b.index);
}
