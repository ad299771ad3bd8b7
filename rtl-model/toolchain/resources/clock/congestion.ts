/** How a clock falls as its device fills, and how widely built designs scatter about that. */
import { median } from "../../../support/basics/numbers.js";
import { BUILT_DESIGNS, type BuiltDesign } from "./built-designs.js";

type Shares = BuiltDesign["share"];

/** A typical design closes at `emptyMHz` x exp(−`rate` x fullness²). */
export interface FillRule {
  readonly emptyMHz: number;
  readonly rate: number;
  /** A range reaches this factor above and below that clock. */
  readonly spread: number;
}

/** Of the designs that a range is drawn round. */
const COVERED = 0.8;
/** High over low. A wider range would hold more designs, and tell an engineer little. */
const WIDEST = 1.8;

/** Assumed. No built design is fuller than 46% of logic, 77% of RAM or 85% of DSP. */
const ROUTABLE: Shares = { logic: 0.85, ramBlocks: 0.95, dsp: 0.95 };

/** The share of the fullest resource. Registers lie in the logic's cells. */
export function fullnessOf({ logic, ramBlocks, dsp }: Shares): number {
  return Math.min(1, Math.max(logic, ramBlocks, dsp));
}

/** By Theil and Sen's median of slopes, so that one failed build does not tilt the line. */
export function fitFillRule(designs: readonly BuiltDesign[]): FillRule {
  const points = designs.map(({ share, clockMHz }) => ({ x: fullnessOf(share) ** 2, y: Math.log(clockMHz) }));
  const rate = median(points.flatMap((a) => points.filter((b) => b.x > a.x).map((b) => (a.y - b.y) / (b.x - a.x))));
  const heights = points.map(({ x, y }) => y + rate * x);
  const middle = median(heights);
  const misses = heights.map((height) => Math.abs(height - middle)).sort((a, b) => a - b);
  const scatter = Math.exp(misses[Math.ceil(COVERED * misses.length) - 1]);
  return { emptyMHz: Math.exp(middle), rate, spread: Math.min(scatter, Math.sqrt(WIDEST)) };
}

export const FILL_RULE = fitFillRule(BUILT_DESIGNS);

/** The factor by which every path is slower than on an empty device. */
export function slowdownAt(fullness: number, { rate }: FillRule = FILL_RULE): number {
  return Math.exp(rate * fullness ** 2);
}

/** To whole MHz, or under 10 MHz to two digits. */
export function roundedMHz(clockMHz: number, round: (value: number) => number): number {
  const scale = 10 ** Math.max(0, 1 - Math.floor(Math.log10(clockMHz)));
  return round(clockMHz * scale) / scale;
}

/** Rounded inwards. */
export function rangeAround(clockMHz: number, { spread }: FillRule = FILL_RULE): [low: number, high: number] {
  return [roundedMHz(clockMHz / spread, Math.ceil), roundedMHz(clockMHz * spread, Math.floor)];
}

/** The resources of which a router is unlikely to manage so much. */
export function overfull(share: Shares): { key: keyof Shares; limit: number }[] {
  return (Object.keys(ROUTABLE) as (keyof Shares)[])
    .map((key) => ({ key, limit: ROUTABLE[key] }))
    .filter(({ key, limit }) => share[key] > limit);
}
