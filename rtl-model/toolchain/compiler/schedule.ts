/** Orders the cells of one cycle, keeping those with the same guard together so that one branch skips them all. */
import { append } from "../netlist/graph.js";
import { isFloatOperation } from "../netlist/operators.js";
import { type Cell, isComputed, isVector, sameCycleOperands } from "./cells.js";
import { ALWAYS, type Condition, keyOf, ofQuasiStaticBits } from "./conditions.js";
import type { Guards } from "./guards.js";

export interface Block {
  readonly guard: Condition;
  readonly cells: readonly Cell[];
  /** Whether its cells are, and so the bits of its guard. */
  readonly quasiStatic: boolean;
}

/** Fewer scalar cells than this cost less than the branch around them. */
const FEWEST_WORTH_SKIPPING = 4;

function takesACall(cell: Cell): boolean {
  return isVector(cell) || (cell.kind === "operation" && isFloatOperation(cell));
}

/** The quasi-static cells come first, since they depend on no others. */
export function schedule(cells: readonly Cell[], guards: Guards, fused: ReadonlySet<Cell>): Block[] {
  return [true, false].flatMap((quasiStatic) =>
    blocksOf(
      cells.filter((cell) => cell.quasiStatic === quasiStatic),
      quasiStatic,
      guards,
      fused,
    ),
  );
}

function blocksOf(
  cells: readonly Cell[],
  quasiStatic: boolean,
  { control, neededWhen }: Guards,
  fused: ReadonlySet<Cell>,
): Block[] {
  const hasCode = (cell: Cell): boolean => isComputed(cell) && !fused.has(cell);
  const guardOf = (cell: Cell): Condition =>
    quasiStatic ? ofQuasiStaticBits(neededWhen.get(cell)!) : neededWhen.get(cell)!;
  const blocks: Block[] = [
    { guard: ALWAYS, cells: cells.filter((cell) => control.has(cell) && hasCode(cell)), quasiStatic },
  ];

  const users = new Map<Cell, Cell[]>();
  const unmet = new Map<Cell, number>();
  const free: Cell[] = [];
  const ready = new Map<string, Cell[]>();
  const release = (cell: Cell): void => {
    if (hasCode(cell)) append(ready, keyOf(guardOf(cell)), cell);
    else free.push(cell);
  };
  const finish = (cell: Cell): void => {
    for (const user of users.get(cell) ?? []) {
      unmet.set(user, unmet.get(user)! - 1);
      if (unmet.get(user) === 0) release(user);
    }
  };
  const finishFree = (): void => {
    while (free.length > 0) finish(free.pop()!);
  };

  for (const cell of cells.filter((candidate) => !control.has(candidate))) {
    const operands = sameCycleOperands(cell).filter(
      (operand) => operand.quasiStatic === quasiStatic && !control.has(operand),
    );
    unmet.set(cell, operands.length);
    for (const operand of operands) append(users, operand, cell);
    if (operands.length === 0) release(cell);
  }
  finishFree();
  // Both loops also visit what is added while they run.
  for (const [key, batch] of ready) {
    for (const cell of batch) {
      finish(cell);
      finishFree();
    }
    ready.delete(key);
    // Copies of a module then run in the order in which their memories are interleaved, which the prefetcher needs.
    batch.sort((a, b) => a.id - b.id);
    const worthSkipping = batch.length >= FEWEST_WORTH_SKIPPING || batch.some(takesACall);
    blocks.push({ guard: worthSkipping ? guardOf(batch[0]) : ALWAYS, cells: batch, quasiStatic });
  }
  return blocks;
}
