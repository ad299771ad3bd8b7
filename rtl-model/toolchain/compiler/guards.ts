/**
 * Finds when each cell's value can matter, so that it is skipped otherwise. Enables and multiplexer selects give
 * conditions, which flow back through the logic and through delays: data that is only stored when a delayed valid
 * bit is high need only be computed when that bit enters its delay. Probed cells matter always.
 */
import { dependencyOrder } from "../netlist/graph.js";
import { type Cell, type CellGraph, isVector, sameCycleOperands } from "./cells.js";
import { ALWAYS, both, type Condition, either, isAt, type Literal, NEVER } from "./conditions.js";
import { liveCells, type Program, rootsOf } from "./program.js";

export interface Guards {
  /** The cells that conditions are made of, and their inputs: computed first and in every cycle. */
  readonly control: ReadonlySet<Cell>;
  readonly neededWhen: ReadonlyMap<Cell, Condition>;
}

/** How many delays in a row a condition is followed through. */
const MAX_DELAY_HOPS = 4;

function sharedSelect(cell: Cell): Cell | undefined {
  const isMux = cell.kind === "operation" && cell.operator === "mux";
  return isMux && isVector(cell) && !isVector(cell.operands[0]) ? cell.operands[0] : undefined;
}

export function findGuards(program: Program): Guards {
  const cells = liveCells(program);
  const roots = rootsOf(program);
  const deciders = [
    ...roots.flatMap((root) => root.when ?? []),
    ...cells.flatMap((cell) => sharedSelect(cell) ?? []),
    ...cells.flatMap((cell) =>
      cell.kind === "delay" && !isVector(cell) && cell.type.width === 1 ? cell.operands : [],
    ),
  ];
  const control = new Set(dependencyOrder(deciders, sameCycleOperands));

  const neededWhen = new Map<Cell, Condition>();
  const need = (cell: Cell, condition: Condition): void => {
    neededWhen.set(cell, either(neededWhen.get(cell) ?? NEVER, condition));
  };
  for (const cell of control) need(cell, ALWAYS);
  for (const { cell, when } of roots) need(cell, when ? isAt(when, true) : ALWAYS);
  for (const cell of cells.reverse()) {
    const condition = neededWhen.get(cell)!;
    const select = sharedSelect(cell);
    if (select) {
      need(cell.operands[1], both(condition, isAt(select, true)));
      need(cell.operands[2], both(condition, isAt(select, false)));
    } else if (cell.kind === "delay") {
      need(cell.operands[0], foresee(program.graph, condition, cell.clock, cell.history.length));
    } else {
      for (const operand of cell.operands) need(operand, condition);
    }
  }
  return { control, neededWhen };
}

/** A condition that holds now if the given one is going to hold in `cycles` cycles of a clock. */
function foresee(
  graph: CellGraph,
  condition: Condition,
  clock: number,
  cycles: number,
  hops = MAX_DELAY_HOPS,
): Condition {
  if (cycles === 0) return condition;
  const foreseeLiteral = ({ cell, high }: Literal): Condition => {
    if (cell.kind !== "delay" || cell.clock !== clock || hops === 0) return ALWAYS;
    const crossed = cell.history.slice(0, cycles);
    // A reset on the way could put the bit at this level whatever it is now.
    if (cell.reset && crossed.some(([level]) => (level === 1n) === high)) return ALWAYS;
    const earlier = graph.delay(cell.operands[0], cell.history.slice(cycles), cell);
    return foresee(graph, isAt(earlier, high), clock, cycles - crossed.length, hops - 1);
  };
  return condition.map((term) => term.map(foreseeLiteral).reduce(both, ALWAYS)).reduce(either, NEVER);
}
