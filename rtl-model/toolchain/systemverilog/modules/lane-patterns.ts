/** Finds the order in a gather's wiring, so that it can be written as a loop or a few part-selects. */
import type { Pick } from "../../netlist/operators.js";

const MOST_DIGITS = 3;

/** With the lane number written in mixed radix, lowest digit first, the source lane is `first` + Σ stride x digit. */
export interface LanePattern {
  readonly first: number;
  readonly digits: readonly { readonly radix: number; readonly stride: number }[];
}

export function patternOf(picks: readonly Pick[]): LanePattern | undefined {
  if (picks.some(({ operand }) => operand !== picks[0].operand)) return undefined;
  const digits: { radix: number; stride: number }[] = [];
  let lanes = picks.map(({ lane }) => lane);
  while (lanes.length > 1) {
    const stride = lanes[1] - lanes[0];
    const breaksAt = lanes.findIndex((lane, k) => lane !== lanes[0] + k * stride);
    const radix = breaksAt < 0 ? lanes.length : breaksAt;
    const repeats = lanes.every((lane, k) => k % radix === 0 || lane === lanes[k - 1] + stride);
    if (!repeats || digits.push({ radix, stride }) > MOST_DIGITS) return undefined;
    lanes = lanes.filter((_, k) => k % radix === 0);
  }
  return { first: lanes[0], digits };
}

/** The source lane as an expression in `index`, or as a number if it is always the same. */
export function sourceLane({ first, digits }: LanePattern, index: string): string | number {
  let weight = 1;
  let sum = String(first);
  for (const [k, { radix, stride }] of digits.entries()) {
    const digit = `${index}${weight > 1 ? ` / ${weight}` : ""}${k < digits.length - 1 ? ` % ${radix}` : ""}`;
    weight *= radix;
    if (stride !== 0) sum += ` ${stride < 0 ? "-" : "+"} ${scaled(Math.abs(stride), digit)}`;
  }
  return sum === String(first) ? first : sum.replace(/^0 \+ /, "");
}

export function scaled(factor: number, expression: string): string {
  if (factor === 1) return expression;
  return `${factor} * ${expression.includes(" ") ? `(${expression})` : expression}`;
}

/** `count` neighbouring lanes of one operand, `copies` times over. */
export interface Run extends Pick {
  count: number;
  copies: number;
}

export function runsOf(picks: readonly Pick[]): Run[] {
  const stretches: Run[] = [];
  for (const { operand, lane } of picks) {
    const last = stretches.at(-1);
    if (last?.operand === operand && last.lane + last.count === lane) last.count++;
    else stretches.push({ operand, lane, count: 1, copies: 1 });
  }
  const runs: Run[] = [];
  for (const run of stretches) {
    const last = runs.at(-1);
    if (last?.operand === run.operand && last.lane === run.lane && last.count === run.count) last.copies++;
    else runs.push(run);
  }
  return runs;
}
