/** Sizes and signal types that several modules of the core must agree on. */
import type { Design } from "../design/design.js";
import { type Geometry, geometryOf, roundUp } from "../design/geometry.js";
import { bitsFor, float32, type SignalType, vector } from "../hdl/index.js";

export interface Sizes extends Geometry {
  /** Words of pr x pc in a unit's J memory. */
  readonly tiles: number;
  /** Positions that a unit puts on the ring at once. */
  readonly ringShare: number;
  /** Words of `teLanes` in X_B, P_B and H_B. */
  readonly stateWords: number;
  readonly unit: SignalType;
  readonly tile: SignalType;
  readonly column: SignalType;
  readonly pass: SignalType;
  readonly stateAddress: SignalType;
  /** Counts groups of `teLanes` spins over all units. */
  readonly seedIndex: SignalType;
  /** One value for each TE pipeline of a unit. */
  readonly teVector: SignalType;
  /** One word of X'mem. */
  readonly positions: SignalType;
}

export function sizesOf(design: Design): Sizes {
  const { spins, pr, pc, pb } = design;
  const geometry = geometryOf(design, spins);
  const { passes, columnBlocks, beats, teLanes, rowsPerPass } = geometry;
  const ringShare = Math.min(pc, pr * Math.max(1, pc / rowsPerPass));
  const stateWords = roundUp(passes * pr, ringShare) / teLanes;
  return {
    ...geometry,
    tiles: passes * columnBlocks,
    ringShare,
    stateWords,
    unit: bitsFor(pb - 1),
    tile: bitsFor(passes * columnBlocks - 1),
    column: bitsFor(columnBlocks - 1),
    pass: bitsFor(passes - 1),
    stateAddress: bitsFor(stateWords - 1),
    seedIndex: bitsFor(passes * beats * pb - 1),
    teVector: vector(teLanes, float32),
    positions: vector(pc, float32),
  };
}
