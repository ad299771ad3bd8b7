/** Takes a program's vectors apart into lanes, and its delays into registers, so that each value can be skipped by itself. */
import { range } from "../../../support/basics/numbers.js";
import { elementOf } from "../../../support/numbers/types.js";
import { type Cell, type CellOf, isVector } from "../cells.js";
import { liveCells, type Program } from "../program.js";
import { Simplifier } from "./simplify.js";

export interface Scalars {
  /** The single lanes that stand for a cell of the program. Only an input or a memory is read as a vector still. */
  lanesOf(cell: Cell): readonly Cell[];
  readonly registers: Program["registers"];
}

export function canScalarize(program: Program): boolean {
  return liveCells(program).every(({ kind }) => kind !== "long");
}

export function scalarize(program: Program): Scalars {
  const { graph } = program;
  const simplifier = new Simplifier(graph);
  const lanes = new Map<Cell, readonly Cell[]>();
  const lanesOf = (cell: Cell): readonly Cell[] => lanes.get(cell)!;
  const stages = new Map<string, Program["registers"][number]>();

  const stage = (next: Cell, init: bigint, timing: CellOf<"delay">): Cell => {
    const key = `${next.id} ${init} ${timing.clock} ${timing.reset}`;
    if (!stages.has(key)) {
      stages.set(key, { cell: graph.register(next.type, [init], timing, false), next, enable: simplifier.level(true) });
    }
    return stages.get(key)!.cell;
  };

  const takeApart = (cell: Cell): readonly Cell[] => {
    const element = elementOf(cell.type);
    const each = (make: (lane: number) => Cell): Cell[] => range(cell.type.lanes).map(make);
    const loaded = (stored: Cell): Cell[] =>
      isVector(stored) ? each((lane) => graph.gather(element, [stored], [{ operand: 0, lane }])) : [stored];
    const operands = cell.operands.map(lanesOf);
    switch (cell.kind) {
      case "constant":
        return each((lane) => graph.constant(element, [cell.value[lane]]));
      case "register":
        return isVector(cell) ? each((lane) => graph.register(element, [cell.init[lane]], cell, false)) : [cell];
      case "delay":
        return each((lane) =>
          cell.history.reduceRight((next, init) => stage(next, init[lane], cell), operands[0][lane]),
        );
      case "gather":
        return cell.picks.map(({ operand, lane }) => operands[operand][lane]);
      case "operation":
        return each((lane) =>
          simplifier.operation(
            element,
            cell.operator,
            cell.low,
            operands.map((all) => all[lane] ?? all[0]),
          ),
        );
      case "read":
        return loaded(graph.read(cell.type, cell.memory, operands[0][0]));
      default:
        return loaded(cell);
    }
  };
  const states = program.registers.map(({ cell }) => cell);
  for (const cell of liveCells(program, states)) lanes.set(cell, takeApart(cell));

  const registers = program.registers.flatMap(({ cell, next, enable }) =>
    lanesOf(cell).map((lane, k) => ({
      cell: lane as CellOf<"register">,
      next: lanesOf(next)[k],
      enable: lanesOf(enable)[0],
    })),
  );
  return { lanesOf, registers: [...registers, ...stages.values()] };
}
