/** The cycle formula. The circuit waits on its own valid bits, not on this; tests hold the two equal. */
import type { Design } from "./design.js";
import { geometryOf, type Shape } from "./geometry.js";
import { numericsOf } from "./numerics.js";

export interface Stage {
  readonly name: string;
  readonly cycles: number;
}

/** Clocks in which J meets x. A multiplexer needs one, but the first sums must not reach TE before the new α. */
export function productLatency(design: Design): number {
  const { mulLatency, addLatency, ramLatency, pc } = design;
  const { oneBit, discrete } = numericsOf(design);
  return oneBit || discrete ? Math.max(1, mulLatency - ramLatency - addLatency * Math.log2(pc)) : mulLatency;
}

export function kickLatency(design: Design): number {
  const { fieldInSum, oneBit, isFixed } = numericsOf(design);
  return (Number(fieldInSum) + Number(oneBit)) * design.addLatency + Number(isFixed) + design.mulLatency;
}

/** Clocks for GbSB to renew a spin's own detuning. */
export function detuningLatency(design: Design): number {
  return numericsOf(design).chaotic ? 3 * design.mulLatency + 2 * design.addLatency : 0;
}

export function fxLatency(design: Design): number {
  return 2 * design.mulLatency + (numericsOf(design).fieldInSum ? 0 : design.addLatency);
}

/** One of aSB's two halves of a step. */
export function subStepLatency({ mulLatency, addLatency }: Design): number {
  return 4 * mulLatency + 3 * addLatency;
}

function teStages(design: Design): Stage[] {
  const { mulLatency, addLatency } = design;
  const kick = { name: "kick", cycles: kickLatency(design) + addLatency };
  if (!numericsOf(design).hasWalls) return [kick, { name: "two sub-steps", cycles: 2 * subStepLatency(design) }];
  const fx = { name: "FX", cycles: detuningLatency(design) + fxLatency(design) };
  return [
    kick.cycles > fx.cycles ? kick : fx,
    { name: "new p", cycles: addLatency },
    { name: "FP", cycles: mulLatency },
    { name: "new x", cycles: addLatency },
    { name: "FW", cycles: 1 },
  ];
}

/** λ stage by stage: from the last column's address leaving the controller to the next step's first. */
export function loopStages(design: Design): Stage[] {
  const { addLatency, ramLatency, broadcastLatency, pc, pb } = design;
  return [
    { name: "X'mem read", cycles: ramLatency },
    { name: "broadcast", cycles: broadcastLatency },
    { name: "multipliers", cycles: productLatency(design) },
    { name: "adder tree", cycles: addLatency * Math.log2(pc) },
    { name: "accumulator", cycles: addLatency },
    { name: "sum register", cycles: 1 },
    { name: "further TE beats", cycles: geometryOf(design, 1).beats - 1 },
    ...teStages(design),
    { name: "X_B read", cycles: ramLatency },
    { name: "ring", cycles: pb },
  ];
}

export function lambda(design: Design): number {
  return loopStages(design).reduce((sum, stage) => sum + stage.cycles, 0);
}

/** Clocks from a tile of J to its syndrome. */
export const TILE_SYNDROME_LATENCY = 4;

/** Clocks from a tile's address to its place in the sweep's sum: out to the units, through J, and back. */
export function sweepLatency({ broadcastLatency, ramLatency }: Design): number {
  return 2 * broadcastLatency + ramLatency + TILE_SYNDROME_LATENCY + 1;
}

/** The tiles of J that each unit holds of a problem. */
export function tilesOf(shape: Shape, size: number): number {
  const { passes, columnBlocks } = geometryOf(shape, size);
  return passes * columnBlocks;
}

/** Cycles in one step in which MM waits, because a pass is shorter than TE takes over its sums. */
export function stallsPerStep(shape: Shape, size: number): number {
  const { passes, beats, columnBlocks } = geometryOf(shape, size);
  return (passes - 1) * Math.max(0, beats - columnBlocks);
}

type Paced = Shape & Pick<Design, "overlap">;

/** Cycles in one step in which the MACs wait for new x to return: with `overlap`, only for the last pass's words. */
export function writeBackPerStep(design: Paced, size: number): number {
  const { passes, rowsPerPass, columnBlocks } = geometryOf(design, size);
  return columnBlocks - (design.overlap ? Math.floor(((passes - 1) * rowsPerPass) / design.pc) : 0);
}

export function cyclesPerStep(design: Paced, loopLatency: number, size: number): number {
  return tilesOf(design, size) + writeBackPerStep(design, size) + loopLatency + stallsPerStep(design, size);
}
