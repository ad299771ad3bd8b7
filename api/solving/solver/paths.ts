/** The oscillators' paths in a job's first run, for plots. */
import type { PathRequest } from "../../../rtl-model/board/card/fabric.js";

export interface Paths {
  readonly run: number;
  /** After how many steps each position was noted. */
  readonly steps: readonly number[];
  readonly oscillators: readonly { readonly label: string; readonly x: readonly number[] }[];
}

const MOST_OSCILLATORS = 48;
const MOST_SAMPLES = 500;

/** At most `most` whole numbers from 1 to `last`, evenly spread and ending in `last`. */
function spread(last: number, most: number): number[] {
  const count = Math.min(last, most);
  return Array.from({ length: count }, (_, k) => Math.ceil(((k + 1) * last) / count));
}

export function pathRequestFor(size: number, steps: number): PathRequest {
  return { spins: spread(size, MOST_OSCILLATORS).map((spin) => spin - 1), steps: spread(steps, MOST_SAMPLES) };
}

export function labelPaths(labels: readonly string[], jobSteps: number, positions: Float32Array): Paths {
  const { spins, steps } = pathRequestFor(labels.length, jobSteps);
  const oscillators = spins.map((spin, k) => ({
    label: labels[spin],
    x: steps.map((_, sample) => positions[sample * spins.length + k]),
  }));
  return { run: 0, steps, oscillators };
}
