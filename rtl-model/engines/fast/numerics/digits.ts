/**
 * Fixed-point sums are exact, so the float32 kernels give them too, as long as no sum outgrows 24 bits. Where one
 * could, x is cut into signed digits that are short enough, and each digit is summed by itself.
 */
import { numericsOf } from "../../../spec/design/numerics.js";
import type { CoreJob } from "./job.js";

/** How many passes over J a step takes; Infinity if not even one bit at a time would be exact. */
export function digitCount({ design, program, exactBits }: CoreJob): number {
  const { isFixed, discrete, hasWalls, state } = numericsOf(design);
  const driveBits = discrete ? 0 : hasWalls && program.isStock.te ? state.fraction : state.width - 1;
  if (!isFixed || driveBits <= exactBits) return 1;
  return exactBits < 0 ? Infinity : 1 + Math.ceil((driveBits - exactBits) / (exactBits + 1));
}

export interface DigitArrays {
  /** x, or its sign. May be `drive` itself if there is one digit. */
  readonly positions: Float32Array;
  /** What `sumDrive` reads and writes. */
  readonly drive: Float32Array;
  readonly sums: Float32Array;
  readonly totals: Float64Array;
}

export function sumByDigits(job: CoreJob, arrays: DigitArrays, sumDrive: () => void): void {
  const { positions, drive, sums, totals } = arrays;
  const count = digitCount(job);
  if (count === 1) {
    sumDrive();
    return totals.set(sums);
  }
  // A digit is what rounding x to its unit adds to rounding it to the next.
  const unitOf = (digit: number): number => 2 ** (digit * (job.exactBits + 1) - numericsOf(job.design).state.fraction);
  totals.fill(0);
  for (let digit = 0; digit < count; digit++) {
    // Adding and taking away 1.5 x 2^52 units rounds a float64 to whole units.
    const [fine, coarse] = [unitOf(digit), unitOf(digit + 1)].map((unit) => 1.5 * 2 ** 52 * unit);
    const above = Number(digit < count - 1);
    for (let k = 0; k < positions.length; k++) {
      drive[k] = positions[k] + fine - fine - above * (positions[k] + coarse - coarse);
    }
    sumDrive();
    for (let k = 0; k < totals.length; k++) totals[k] += sums[k];
  }
}
