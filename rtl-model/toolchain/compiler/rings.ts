/**
 * Turns delays into ring buffers. The cell that feeds a ring, its carrier, is computed straight into the slot for
 * the current cycle, and each delay of it is a pointer to an older slot, so a clock edge moves no data.
 * Also adds the copies that let the clock edge update state in place and probes read from fixed addresses.
 */
import { append } from "../netlist/graph.js";
import type { Lanes } from "../../support/numbers/values.js";
import { type Cell, isComputed, isVector, sameTiming, type Timing } from "./cells.js";
import { type Program, rewrite } from "./program.js";

export interface Ring extends Timing {
  readonly carrier: Cell;
  /** The carrier's values before the first cycle, the oldest first. */
  history: readonly Lanes[];
}

function endAlike(a: readonly Lanes[], b: readonly Lanes[]): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return short.every((value, k) => value === long[long.length - short.length + k]);
}

export function formRings(original: Program): { program: Program; rings: Map<Cell, Ring> } {
  const { graph } = original;
  const bySource = new Map<Cell, Ring[]>();
  const rings = new Map<Cell, Ring>();
  const program = rewrite(original, (cell, operands) => {
    if (cell.kind !== "delay") return graph.rebuild(cell, operands);
    const [source] = operands;
    const { history, clock, reset } = cell;
    let ring = bySource.get(source)?.find((other) => sameTiming(other, cell) && endAlike(other.history, history));
    if (!ring) {
      const canCarry = isComputed(source) && !source.quasiStatic && !rings.has(source);
      ring = { carrier: canCarry ? source : graph.copy(source, true), clock, reset, history };
      append(bySource, source, ring);
      rings.set(ring.carrier, ring);
    }
    if (history.length > ring.history.length) ring.history = history;
    return graph.delay(ring.carrier, history, cell);
  });
  return { program: protectRoots(program, rings), rings };
}

function protectRoots(program: Program, rings: Map<Cell, Ring>): Program {
  const copies = new Map<Cell, Cell>();
  const copyIf = (needed: boolean, cell: Cell): Cell => {
    if (needed && !copies.has(cell)) copies.set(cell, program.graph.copy(cell));
    return needed ? copies.get(cell)! : cell;
  };
  const pointsIntoMemory = (cell: Cell): boolean => cell.kind === "read" && isVector(cell);
  // The clock edge writes memories first, then registers.
  const forMemory = (cell: Cell): Cell => copyIf(pointsIntoMemory(cell), cell);
  const forRegister = (cell: Cell): Cell => copyIf(pointsIntoMemory(cell) || cell.kind === "register", cell);
  const forProbe = (cell: Cell): Cell =>
    copyIf(pointsIntoMemory(cell) || cell.kind === "delay" || rings.has(cell), cell);
  return {
    ...program,
    writes: program.writes.map((write) => ({
      ...write,
      data: forMemory(write.data),
      mask: write.mask && forMemory(write.mask),
    })),
    registers: program.registers.map((r) => ({ ...r, next: forRegister(r.next), enable: forRegister(r.enable) })),
    observed: new Map([...program.observed].map(([node, cell]) => [node, forProbe(cell)])),
  };
}
