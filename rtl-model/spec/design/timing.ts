/** The cycle formula, over latencies that come from the circuit's netlist. */
import { sum } from "../../support/basics/numbers.js";
import type { Design } from "./design.js";
import { geometryOf } from "./geometry.js";
import { type RingShape, shareOf } from "./ring.js";
import type { ExternalMemory } from "./j-memory.js";

export interface Stage {
  readonly name: string;
  readonly cycles: number;
}

export function totalCycles(stages: readonly Stage[]): number {
  return sum(stages.map(({ cycles }) => cycles));
}

/** A card's latencies in clocks, with its own modules. */
export interface CardTiming {
  /** λ stage by stage. */
  readonly loop: readonly Stage[];
  readonly lambda: number;
  /** From a pass's last column leaving the controller to its sums entering TE. */
  readonly toTe: number;
  /** From a request for initial values to their arrival. */
  readonly generator: number;
  /** From a tile's address to its place in the read-back's sum. */
  readonly sweep: number;
  /** What each copy waits at its end for its checksum. */
  readonly checksumWait: number;
  /** The board's memory, if J is streamed from it. */
  readonly memory?: ExternalMemory;
}

/** The tiles of J that each unit holds of a problem. */
export function tilesOf(shape: RingShape, size: number): number {
  const { passes, columnBlocks } = geometryOf(shape, shareOf(shape, size));
  return (shape.fpgas ?? 1) * passes * columnBlocks;
}

/** Cycles in one step in which MM waits, because a pass is shorter than TE takes over its sums. */
export function stallsPerStep(shape: RingShape, size: number): number {
  const { passes, beats, columnBlocks } = geometryOf(shape, shareOf(shape, size));
  return (passes - 1) * Math.max(0, beats - columnBlocks);
}

type Paced = RingShape & Pick<Design, "overlap">;

/** Cycles in one step in which the MACs wait for new x to return: with `overlap`, only for the last pass's words. */
export function writeBackPerStep(design: Paced, size: number): number {
  const { passes, rowsPerPass, columnBlocks } = geometryOf(design, shareOf(design, size));
  return columnBlocks - (design.overlap ? Math.floor(((passes - 1) * rowsPerPass) / design.pc) : 0);
}

/** In a ring, without the waits for other cards. */
export function cyclesPerStep(design: Paced, loopLatency: number, size: number): number {
  return tilesOf(design, size) + writeBackPerStep(design, size) + loopLatency + stallsPerStep(design, size);
}

/** All of a job that its cycles depend on. */
export type JobShape = Readonly<Record<"size" | "runs" | "steps", number>>;
