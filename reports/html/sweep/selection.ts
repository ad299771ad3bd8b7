import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { SweepPoint } from "../../sweep/result.js";

/** A browser labours over more. */
export const MOST_POINTS = 5000;

export function evenSample<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return range(count).map((place) => items[Math.floor((place * items.length) / count)]);
}

/** Those that the page names, the front, and as many of the rest as there is room for. */
export function pointsToShow(points: readonly SweepPoint[], named: readonly SweepPoint[] = []): SweepPoint[] {
  const shown = new Set(named);
  for (const isOnFront of [true, false]) {
    const others = points.filter((point) => point.pareto === isOnFront && !shown.has(point));
    for (const point of evenSample(others, MOST_POINTS - shown.size)) shown.add(point);
  }
  return [...shown].sort((a, b) => a.index - b.index);
}
