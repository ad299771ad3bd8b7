import type { PairWeights } from "./pairs.js";
import type { IsingMapping } from "./problem.js";
import { eigenvalueRange } from "./spectrum.js";

/**
 * Scaled weights above this are capped and those below its inverse are dropped. Such a field already outweighs all of
 * a spin's couplings, and such a weight is lost in an fp32 sum, so neither changes what the machine can find.
 */
const WEIGHT_RANGE = 2 ** 40;

/** Δt times the fastest angular frequency. The integration turns unstable at 2, and quality falls well before. */
const PHASE_PER_STEP = 0.5;

function toMachineWeight(scaled: number): number {
  return Math.abs(scaled) < 1 / WEIGHT_RANGE ? 0 : Math.max(-WEIGHT_RANGE, Math.min(WEIGHT_RANGE, scaled));
}

/** The largest coupling or, without any, the weakest field, which must still be able to push its spin to the wall. */
function unitWeight({ above }: PairWeights, factor: number, h: Float64Array): number {
  let largest = 0;
  for (const row of above) for (let j = 0; j < row.length; j++) largest = Math.max(largest, Math.abs(factor * row[j]));
  if (largest > 0) return largest;
  return h.reduce((weakest, field) => (field === 0 ? weakest : Math.min(weakest, Math.abs(field))), Infinity);
}

/**
 * η·λmax. At 1 the leading mode bifurcates just as the ramp starts, which suits large problems. Small ones have few
 * modes and would all follow that one, so they are driven harder, which lets their runs differ.
 */
function drive(size: number): number {
  return 1 + 1.5 * Math.min(1, 32 / size);
}

function threeDigits(value: number): number {
  return Number(value.toPrecision(3));
}

/** Scales J, which is `factor` times the pairs' weights, and h into fp32 alike, and chooses η and Δt from J's spectrum. */
export function normalizedMapping(pairs: PairWeights, factor: number, h: Float64Array): IsingMapping {
  const size = h.length;
  const unit = unitWeight(pairs, factor, h);
  const fields = Float32Array.from(h, (field) => toMachineWeight(field / unit));
  const couplings = new Float32Array(size * size);
  for (const [i, row] of pairs.above.entries()) {
    for (let j = i + 1; j < size; j++) {
      couplings[i * size + j] = couplings[j * size + i] = toMachineWeight((factor * row[j - i - 1]) / unit);
    }
  }

  // A coupling of ±1 puts both ends of the spectrum at 1 or beyond, so the floors only matter when J = 0.
  const { lowest, highest } = eigenvalueRange(couplings, size);
  const eta = drive(size) / Math.max(1, highest);
  const fastestFrequency = Math.sqrt(1 + eta * Math.max(1, -lowest));
  return { size, couplings, fields, eta: threeDigits(eta), dt: threeDigits(PHASE_PER_STEP / fastestFrequency) };
}
