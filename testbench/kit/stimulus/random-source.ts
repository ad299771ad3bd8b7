import { MAX_WIDTH } from "../../../rtl-model/support/numbers/types.js";
import type { Span } from "./ranks.js";

/** The plain draws of `Random`, of which the others are made. */
export interface RandomSource {
  bits(width: number): bigint;
  float(least: number, most: number): number;
  chance(probability: number): boolean;
  pick<T>(choices: readonly T[]): T;
}

/** Uniform, at any size. */
export function within(random: RandomSource, [least, most]: Span): bigint {
  const width = (most - least).toString(2).length;
  if (width > MAX_WIDTH) throw new RangeError(`a range spans at most ${MAX_WIDTH} bits, not ${width}`);
  for (;;) {
    const drawn = least + random.bits(width);
    if (drawn <= most) return drawn;
  }
}
