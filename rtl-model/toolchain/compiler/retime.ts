/**
 * Moves delays forward across vector logic: f(a delayed, b delayed) becomes f(a, b) delayed, with the first outputs
 * worked out here. A pipelined multiplier and adder tree thus become one expression followed by one narrow delay.
 * A probed stage keeps its own delay, so it shows its true value.
 */
import { evaluateGather, evaluateOperation, type Operation } from "../netlist/operators.js";
import { elementOf } from "../../support/numbers/types.js";
import { isUniform, type Lanes } from "../../support/numbers/values.js";
import { type Cell, type CellGraph, isVector } from "./cells.js";
import { type Program, rewrite } from "./program.js";

/** A cell taken apart: the same signal `cycles` earlier, and its values in those first cycles. */
interface Advanced {
  readonly cell: Cell;
  readonly history: readonly Lanes[];
}

export function retime(program: Program): Program {
  const { graph } = program;
  return rewrite(program, (original, operands) => {
    const cell = graph.rebuild(original, operands);
    if (cell.kind !== "operation" || !isVector(cell)) return cell;
    const clock = firstClock(cell);
    const cycles = leastLag(cell.operands, clock);
    if (cycles === 0) return cell;
    const early = advanceThrough(graph, cell, cycles, (values) => evaluateQuickly(cell, values));
    return graph.delay(early.cell, early.history, { clock, reset: false });
  });
}

/** Wide pipelines nearly always start with the same value in every lane. */
function evaluateQuickly(operation: Operation, values: Lanes[]): Lanes {
  if (!values.every(isUniform)) return evaluateOperation(operation, values);
  const [lane] = evaluateOperation({ ...operation, type: elementOf(operation.type) }, values);
  return new Array<bigint>(operation.type.lanes).fill(lane);
}

/** Of the delay that a cell's first varying operand leads to, if it does. */
function firstClock({ operands }: Cell): number {
  const first = operands.find(({ kind }) => kind !== "constant")!;
  return first.kind === "gather" ? firstClock(first) : first.kind === "delay" ? first.clock : 0;
}

/** The delay that can be taken off all the cells. */
function leastLag(cells: readonly Cell[], clock: number): number {
  return cells.reduce((least, cell) => Math.min(least, lag(cell, clock)), Infinity);
}

function lag(cell: Cell, clock: number): number {
  if (cell.kind === "constant") return Infinity;
  if (cell.kind === "gather") return leastLag(cell.operands, clock);
  return cell.kind === "delay" && !cell.reset && cell.clock === clock ? cell.history.length : 0;
}

function advance(graph: CellGraph, cell: Cell, cycles: number): Advanced {
  switch (cell.kind) {
    case "constant":
      return { cell, history: new Array<Lanes>(cycles).fill(cell.value) };
    case "gather":
      return advanceThrough(graph, cell, cycles, (values) => evaluateGather(cell.picks, values));
    case "delay":
      return {
        cell: graph.delay(cell.operands[0], cell.history.slice(cycles), cell),
        history: cell.history.slice(0, cycles),
      };
    default:
      throw new Error(`a ${cell.kind} has no delay to give up`);
  }
}

function advanceThrough(graph: CellGraph, cell: Cell, cycles: number, evaluate: (values: Lanes[]) => Lanes): Advanced {
  const operands = cell.operands.map((operand) => advance(graph, operand, cycles));
  const history: Lanes[] = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    const repeats = cycle > 0 && operands.every((operand) => operand.history[cycle] === operand.history[cycle - 1]);
    history.push(repeats ? history[cycle - 1] : graph.intern(evaluate(operands.map((o) => o.history[cycle]))));
  }
  const earlyOperands = operands.map((operand) => operand.cell);
  return { cell: graph.rebuild(cell, earlyOperands), history };
}
