/** When a row at rest on a wall is sure to stay there. docs/reference/fast-engine.md has the proof. */
import { numericsOf } from "../../../spec/design/numerics.js";
import { dspRound } from "../../../support/numbers/floats.js";
import type { CoreJob } from "./job.js";
import { partialSumsUsed, sourcesSummed } from "./partial-sums.js";

/** Twice the unit roundoff of float32. */
const EPSILON = 2 ** -23;
/** Below this, no sum of a row can overflow. */
const LARGEST_ROW_WEIGHT = 2 ** 120;

/** Whether a larger sum, or a later step, can only push a row harder into its wall. Proven for the stock fp32 bSB alone. */
export function pinningIsMonotonic(job: CoreJob): boolean {
  const { te, coefficients } = job.program.isStock;
  if (!te || !coefficients || numericsOf(job.design).fieldInSum) return false;
  // A row is judged by its running total, which interleaved sums do not have.
  if (partialSumsUsed(job) > 1) return false;
  const finite = [job.dt, job.eta, job.gain, dspRound(2 * (job.steps * job.slope + Math.abs(job.alpha0)))].every(
    Number.isFinite,
  );
  return finite && dspRound(job.dt) > 0 && dspRound(job.gain) > 0 && job.slope >= 0;
}

/**
 * Writes, for each row and for walls +1 and −1, the limit that wall x partial sum must exceed, beyond the weight of
 * the columns still to come, from the step with this detuning on. `weights` holds each row's Σ|J|.
 */
export function writeLimits(
  job: CoreJob,
  detuning: number,
  fields: Float32Array,
  weights: Float32Array,
  limits: Float32Array,
): void {
  const [dt, eta, gain] = [dspRound(job.dt), dspRound(job.eta), dspRound(job.gain)];
  const [levels, { sources, blocksEach }] = [Math.log2(job.design.pc), sourcesSummed(job)];
  // In a ring, the sum so far and the circuit's are rounded in different orders.
  const roundings = levels + (sources > 1 ? 2 * (1 + levels + blocksEach + sources) : 1 + levels + blocksEach);
  for (let row = 0; row < job.size; row++) {
    const bias = dspRound(eta * dspRound(fields[row]));
    for (let side = 0, wall = 1; side < 2; side++, wall = -1) {
      const fx = dspRound(dt * dspRound(detuning * wall - bias));
      // Any guess will do, since it is then tried with the circuit's own arithmetic.
      const enough = dspRound((-wall * fx + 8 * EPSILON * (Math.abs(fx) + 1 / dt)) / gain);
      const reached = dspRound(wall + dspRound(dt * dspRound(dspRound(gain * wall * enough) + fx)));
      const proven = wall * reached > 1 && Number.isFinite(fx) && weights[row] < LARGEST_ROW_WEIGHT;
      const slack = EPSILON * ((roundings + 3) * weights[row] + 2 * Math.abs(enough));
      limits[2 * row + side] = proven ? enough + slack : Infinity;
    }
  }
}
