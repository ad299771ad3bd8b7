/**
 * Groups vector cells into kernels. A kernel stores only its root; the cells fused into it stay in SIMD registers.
 * An operation is fused when one kernel alone uses it and would compute no lane of it twice. A gather is only
 * wiring, so any number of kernels may absorb it.
 */
import { type Cell, isComputed, isVector } from "./cells.js";
import { type Program, rootsOf } from "./program.js";
import { operandQuads, type Quad, quadsOf } from "./quads.js";
import type { Operator } from "../netlist/operators.js";

/** Kernels are written out by recursion. */
const MAX_KERNEL_DEPTH = 48;
/** Each quad takes a few of the 50,000 locals that a WebAssembly function may have. */
const MAX_KERNEL_QUADS = 8192;

interface Demand {
  readonly quads: Map<string, Quad>;
  depth: number;
}

/** WebAssembly has no SIMD division, and no shift by a different amount in each lane. */
const LANE_BY_LANE: readonly Operator[] = ["shl", "shr", "div", "rem"];

/** It also has few operations on 64-bit lanes. */
export function suitsSimd(cell: Cell): boolean {
  if (!isVector(cell) || !isComputed(cell)) return false;
  if (cell.kind === "long" || (cell.kind === "operation" && LANE_BY_LANE.includes(cell.operator))) return false;
  return [cell, ...cell.operands].every(({ type }) => type.width <= 32);
}

/** The cells that are never stored. */
export function fuse(program: Program, cells: readonly Cell[]): Set<Cell> {
  const stored = new Set(rootsOf(program).map((root) => root.cell));
  const fused = new Set<Cell>();
  const demands = new Map<Cell, Map<Cell, Demand>>();
  const kernelSizes = new Map<Cell, number>();

  const passOn = (cell: Cell, kernel: Cell, quads: Iterable<Quad>, depth: number): void => {
    for (const quad of quads) {
      if (cell.kind !== "gather") kernelSizes.set(kernel, (kernelSizes.get(kernel) ?? 0) + 1);
      for (const [operand, wanted] of operandQuads(cell, quad)) {
        if (!suitsSimd(operand)) continue;
        const byKernel = demands.get(operand) ?? new Map<Cell, Demand>();
        const demand = byKernel.get(kernel) ?? { quads: new Map<string, Quad>(), depth };
        demand.quads.set(wanted.join(), wanted);
        demand.depth = Math.max(demand.depth, depth);
        demands.set(operand, byKernel.set(kernel, demand));
      }
    }
  };

  const fits = (cell: Cell, wanted: [Cell, Demand][]): boolean => {
    if (stored.has(cell) || wanted.length === 0) return false;
    if (cell.kind === "gather") return true;
    const [[kernel, { quads, depth }]] = wanted;
    const computedOnce = wanted.length === 1 && quads.size <= Math.ceil(cell.type.lanes / 4);
    return computedOnce && depth < MAX_KERNEL_DEPTH && (kernelSizes.get(kernel) ?? 0) + quads.size <= MAX_KERNEL_QUADS;
  };

  for (const cell of cells.toReversed()) {
    const wanted = [...(demands.get(cell) ?? [])];
    demands.delete(cell);
    if (!suitsSimd(cell)) {
      for (const operand of cell.operands) stored.add(operand);
    } else if (fits(cell, wanted)) {
      fused.add(cell);
      for (const [kernel, { quads, depth }] of wanted) passOn(cell, kernel, quads.values(), depth + 1);
    } else {
      passOn(cell, cell, quadsOf(cell), 1);
    }
  }
  return fused;
}
