/** How a problem is cut up among the units. */
import type { Design } from "./design.js";

export type Shape = Pick<Design, "pr" | "pc" | "pb" | "tePipelines">;

export interface Geometry {
  /** Rows of J that all units together sum in one pass: unit u takes `pr` of them, from u x pr. */
  readonly rowsPerPass: number;
  /** TE pipelines in one unit. */
  readonly teLanes: number;
  /** Clocks that TE needs for one pass's sums. */
  readonly beats: number;
  /** Clocks in a pass, each taking `pc` columns. */
  readonly columnBlocks: number;
  readonly passes: number;
}

export function geometryOf({ pr, pc, pb, tePipelines }: Shape, size: number): Geometry {
  return {
    rowsPerPass: pr * pb,
    teLanes: tePipelines / pb,
    beats: (pr * pb) / tePipelines,
    columnBlocks: Math.ceil(size / pc),
    passes: Math.ceil(size / (pr * pb)),
  };
}

/** The unit that owns a spin, and the spin's place in that unit's X_B, P_B and H_B. */
export function homeOf({ pr, pb }: Shape, spin: number): { unit: number; element: number } {
  return { unit: Math.floor(spin / pr) % pb, element: Math.floor(spin / (pr * pb)) * pr + (spin % pr) };
}

/**
 * Where J[row][column] of a problem lies in J's image: pass by pass, then column block by column block, then a tile for
 * each unit. Within a tile, value c x pr + r is row r, column c.
 */
export function couplingIndex({ pr, pc, pb }: Shape, size: number, row: number, column = 0): number {
  const tile = Math.floor(row / (pr * pb)) * Math.ceil(size / pc) + Math.floor(column / pc);
  return ((tile * pb + (Math.floor(row / pr) % pb)) * pc + (column % pc)) * pr + (row % pr);
}
