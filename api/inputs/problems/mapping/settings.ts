/** The default Δt and η. docs/problems.md gives the reasons at length, and what they achieve. */
import type { Coefficients } from "../../../../hal/job.js";
import type { Algorithm } from "../../../../rtl-model/spec/design/design.js";
import type { IsingMapping } from "../problem.js";
import { eigenvalueRange } from "./spectrum.js";

type Settings = Pick<IsingMapping, "dt" | "eta">;

const PAPER: Settings = { dt: 0.2, eta: 0.2 };

/** Δt times the fastest angular frequency. The integration turns unstable at 2. */
const PHASE = { ballistic: 1, chaotic: 1.77, leastDiscrete: 0.5, mostDiscrete: 1.3 };

/** The published step of GbSB, which a spectrum with equal ends reaches. */
const LONGEST_STEP = 1.25;
const SMALL_SIZE = 32;

function threeDigits(value: number): number {
  return Number(value.toPrecision(3));
}

/** The paper's values, except for aSB, which has no walls to keep them from diverging on a dense graph. */
export function setSettings(coefficients: Coefficients, algorithm: Algorithm): Settings {
  return algorithm === "asb" ? weightedSettings(coefficients, algorithm) : PAPER;
}

export function weightedSettings({ size, couplings, fields }: Coefficients, algorithm: Algorithm): Settings {
  // A coupling of ±1 puts both ends of the spectrum at 1 or beyond, so the floors matter only to weaker ones.
  const { lowest, highest } = eigenvalueRange(couplings, size);
  const [up, down] = [Math.max(1, highest), Math.max(1, -lowest)];
  // At a drive of 1 the leading mode bifurcates just as the ramp starts. A small problem has few modes and all its runs
  // would follow that one, so it is driven harder.
  const smallness = Math.min(1, SMALL_SIZE / size);
  const drive = 1 + smallness ** 2;
  const eta = drive / up;
  let stiffness = 1 + eta * down;
  let phase = algorithm === "gbsb" ? PHASE.chaotic : PHASE.ballistic;

  if (algorithm === "asb") {
    // With no wall, x grows until x³ balances the force, and the cubic term then adds 3x² to the stiffness.
    const strongestField = fields.reduce((most, field) => Math.max(most, Math.abs(field)), 0);
    stiffness += 3 * Math.max(drive, Math.cbrt(eta * strongestField) ** 2);
  } else if (algorithm === "dsb" || algorithm === "heated-dsb") {
    // A sign pulls at full strength however small x is. With long steps, a few spins or one stiff mode swing from wall
    // to wall for ever.
    const safety = (1 - smallness) * Math.min(1, up / down);
    phase = PHASE.leastDiscrete + safety * (PHASE.mostDiscrete - PHASE.leastDiscrete);
  }
  return { eta: threeDigits(eta), dt: threeDigits(Math.min(LONGEST_STEP, phase / Math.sqrt(stiffness))) };
}
