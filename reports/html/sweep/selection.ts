import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { SweepPoint } from "../../sweep/result.js";

/** A browser labours over more. */
export const MOST_POINTS = 5000;

export function evenSample<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return range(count).map((place) => items[Math.floor((place * items.length) / count)]);
}

/** The front, and as many of the rest as there is room for. */
export function pointsToShow(points: readonly SweepPoint[]): SweepPoint[] {
  const front = evenSample(
    points.filter(({ pareto }) => pareto),
    MOST_POINTS,
  );
  const rest = evenSample(
    points.filter(({ pareto }) => !pareto),
    MOST_POINTS - front.length,
  );
  return [...front, ...rest].sort((a, b) => a.index - b.index);
}
