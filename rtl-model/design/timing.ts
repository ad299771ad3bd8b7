/** The cycle formula. The circuit waits on its own valid bits, not on this; tests hold the two equal. */
import type { Design } from "./design.js";
import { geometryOf, type Shape } from "./geometry.js";

export interface Stage {
  readonly name: string;
  readonly cycles: number;
}

/** λ stage by stage: from the last column's address leaving the controller to the next step's first. */
export function loopStages(design: Design): Stage[] {
  const { mulLatency, addLatency, ramLatency, broadcastLatency, pc, pb } = design;
  return [
    { name: "X'mem read", cycles: ramLatency },
    { name: "broadcast", cycles: broadcastLatency },
    { name: "multipliers", cycles: mulLatency },
    { name: "adder tree", cycles: addLatency * Math.log2(pc) },
    { name: "accumulator", cycles: addLatency },
    { name: "sum register", cycles: 1 },
    { name: "further TE beats", cycles: geometryOf(design, 1).beats - 1 },
    { name: "FX", cycles: 2 * mulLatency + addLatency },
    { name: "new p", cycles: addLatency },
    { name: "FP", cycles: mulLatency },
    { name: "new x", cycles: addLatency },
    { name: "FW", cycles: 1 },
    { name: "X_B read", cycles: ramLatency },
    { name: "ring", cycles: pb },
  ];
}

export function lambda(design: Design): number {
  return loopStages(design).reduce((sum, stage) => sum + stage.cycles, 0);
}

/** Cycles in one step in which MM waits, because a pass is shorter than TE takes over its sums. */
export function stallsPerStep(shape: Shape, size: number): number {
  const { passes, beats, columnBlocks } = geometryOf(shape, size);
  return (passes - 1) * Math.max(0, beats - columnBlocks);
}

export function cyclesPerStep(shape: Shape, loopLatency: number, size: number): number {
  const { passes, columnBlocks } = geometryOf(shape, size);
  return columnBlocks * (passes + 1) + loopLatency + stallsPerStep(shape, size);
}
