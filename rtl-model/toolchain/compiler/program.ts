import { dependencyOrder } from "../netlist/graph.js";
import type { Check, Memory, Node } from "../netlist/netlist.js";
import type { Cell, CellGraph, CellOf } from "./cells.js";
import type { Timeline } from "../netlist/clocks.js";

/** Everything that has an effect, and so decides which cells matter. */
export interface Program {
  readonly graph: CellGraph;
  readonly timeline: Timeline;
  readonly memories: readonly Memory[];
  readonly registers: readonly { readonly cell: CellOf<"register">; readonly next: Cell; readonly enable: Cell }[];
  readonly writes: readonly {
    readonly memory: Memory;
    readonly address: Cell;
    readonly data: Cell;
    readonly enable: Cell;
    /** Which lanes are written, if not all. */
    readonly mask?: Cell;
    readonly clock: number;
  }[];
  /** Asynchronous resets, each after those of the registers that its own signal follows. */
  readonly clears: readonly { readonly cell: CellOf<"register">; readonly active: Cell; readonly value: Cell }[];
  readonly checks: readonly {
    readonly check: Check;
    readonly condition: Cell;
    readonly when: Cell;
    readonly clock: number;
  }[];
  readonly observed: ReadonlyMap<Node, Cell>;
}

/** A cell that the clock edge or a probe uses, and the bit, if any, that says when. */
export interface Root {
  readonly cell: Cell;
  readonly when?: Cell;
}

export function rootsOf({ registers, writes, clears, checks, observed }: Program): Root[] {
  const gated = (when: Cell, ...cells: Cell[]): Root[] => [{ cell: when }, ...cells.map((cell) => ({ cell, when }))];
  return [
    ...registers.flatMap(({ next, enable }) => gated(enable, next)),
    ...writes.flatMap(({ address, data, enable, mask }) => gated(enable, address, data, ...(mask ? [mask] : []))),
    ...clears.flatMap(({ active, value }) => gated(active, value)),
    ...checks.flatMap(({ condition, when }) => gated(when, condition)),
    ...[...observed.values()].map((cell) => ({ cell })),
  ];
}

/** The part of a program that acts at one clock's edges. */
export function onClock(program: Program, clock: number): Program {
  return {
    ...program,
    registers: program.registers.filter(({ cell }) => cell.clock === clock),
    writes: program.writes.filter((write) => write.clock === clock),
    checks: program.checks.filter((check) => check.clock === clock),
  };
}

/** The cells that the program's roots and `extra` depend on, operands first. */
export function liveCells(program: Program, extra: Iterable<Cell> = []): Cell[] {
  const roots = [...rootsOf(program).map((root) => root.cell), ...extra];
  return dependencyOrder(roots, (cell) => cell.operands).sort((a, b) => a.id - b.id);
}

/** Drops the registers that no probe, check or memory depends on. */
export function dropUnusedRegisters(program: Program): Program {
  const inputs = new Map<Cell, Cell[]>(program.registers.map(({ cell, next, enable }) => [cell, [next, enable]]));
  for (const { cell, active } of program.clears) inputs.get(cell)!.push(active);
  const roots = rootsOf({ ...program, registers: [], clears: [] }).map((root) => root.cell);
  const used = new Set(dependencyOrder(roots, (cell) => inputs.get(cell) ?? cell.operands));
  const isUsed = ({ cell }: { cell: Cell }): boolean => used.has(cell);
  return { ...program, registers: program.registers.filter(isUsed), clears: program.clears.filter(isUsed) };
}

/** Replaces each live cell by what `replace` makes of it, given its operands' replacements. */
export function rewrite(program: Program, replace: (cell: Cell, operands: Cell[]) => Cell): Program {
  const replaced = new Map<Cell, Cell>();
  const now = (cell: Cell): Cell => replaced.get(cell)!;
  for (const cell of liveCells(program)) replaced.set(cell, replace(cell, cell.operands.map(now)));
  return {
    ...program,
    registers: program.registers.map(({ cell, next, enable }) => ({ cell, next: now(next), enable: now(enable) })),
    writes: program.writes.map((w) => ({
      ...w,
      address: now(w.address),
      data: now(w.data),
      enable: now(w.enable),
      mask: w.mask && now(w.mask),
    })),
    clears: program.clears.map(({ cell, active, value }) => ({ cell, active: now(active), value: now(value) })),
    checks: program.checks.map((c) => ({ ...c, condition: now(c.condition), when: now(c.when) })),
    observed: new Map([...program.observed].map(([node, cell]) => [node, now(cell)])),
  };
}
