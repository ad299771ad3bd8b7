/** The default Δt and η. docs/reference/problems.md gives the reasons at length. */
import type { CouplingMatrix } from "../../../../hal/matrix/matrix.js";
import { type Algorithm, ALGORITHM_SPECS } from "../../../../rtl-model/spec/design/algorithms.js";
import type { IsingMapping } from "../problem.js";
import { eigenvalueRange } from "./spectrum.js";

type Settings = Pick<IsingMapping, "dt" | "eta">;

const PAPER: Settings = { dt: 0.2, eta: 0.2 };

/** The published step of GbSB, which a spectrum with equal ends reaches. */
const LONGEST_STEP = 1.25;
const SMALL_SIZE = 32;

export function threeDigits(value: number): number {
  return Number(value.toPrecision(3));
}

/** The paper's values, except for an algorithm that has no walls to keep them from diverging on a dense graph. */
export function setSettings(matrix: CouplingMatrix, fields: Float32Array, algorithm: Algorithm): Settings {
  return ALGORITHM_SPECS[algorithm].hasWalls ? PAPER : weightedSettings(matrix, fields, algorithm);
}

export function weightedSettings(matrix: CouplingMatrix, fields: Float32Array, algorithm: Algorithm): Settings {
  // A coupling of ±1 puts both ends of the spectrum at 1 or beyond, so the floors matter only to weaker ones.
  const { lowest, highest } = eigenvalueRange(matrix);
  const [up, down] = [Math.max(1, highest), Math.max(1, -lowest)];
  // At a drive of 1 the leading mode bifurcates just as the ramp starts. A small problem has few modes and all its runs
  // would follow that one, so it is driven harder.
  const smallness = Math.min(1, SMALL_SIZE / matrix.size);
  const drive = 1 + smallness ** 2;
  const eta = drive / up;
  const strongestField = fields.reduce((most, field) => Math.max(most, Math.abs(field)), 0);
  const spectrum = { up, down, smallness, drive, fieldDrive: eta * strongestField };
  const spec = ALGORITHM_SPECS[algorithm];
  const [phase, stiffness] = [spec.phase(spectrum), 1 + eta * down + (spec.stiffness?.(spectrum) ?? 0)];
  return { eta: threeDigits(eta), dt: threeDigits(Math.min(LONGEST_STEP, phase / Math.sqrt(stiffness))) };
}
