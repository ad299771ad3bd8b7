/**
 * Asynchronous resets. They act on the state before a cycle settles, so the logic that reads a register pays nothing for
 * its reset. Each works out its own signal first, which may follow registers that an earlier one has just cleared.
 */
import { append, dependencyOrder } from "../netlist/graph.js";
import type { Addressing } from "./addressing.js";
import { type Cell, isComputed, sameCycleOperands } from "./cells.js";
import { ALWAYS } from "./conditions.js";
import { assignment } from "./edge-code.js";
import type { Kernels } from "./kernels.js";
import type { Program } from "./program.js";
import { type SettleFunction, settleFunctions } from "./settle-code.js";

export interface Clearing {
  readonly all: readonly SettleFunction[];
  readonly called: readonly SettleFunction[];
  readonly statements: readonly string[];
  /** Whether the signal is, so that all this may sleep. */
  readonly quasiStatic: boolean;
}

export function clearings({ clears }: Program, fused: ReadonlySet<Cell>, kernels: Kernels, at: Addressing): Clearing[] {
  const bySignal = new Map<Cell, string[]>();
  for (const { cell, active, value } of clears) append(bySignal, active, assignment(cell, value, at));
  return [...bySignal].map(([active, assignments], k) => {
    const { quasiStatic } = active;
    const cells = dependencyOrder([active], sameCycleOperands).filter((cell) => isComputed(cell) && !fused.has(cell));
    return {
      ...settleFunctions(`resetSignal${k}_`, [{ guard: ALWAYS, cells, quasiStatic }], kernels, at),
      statements: [`(if ${at.scalar(active)} (then ${assignments.join("\n")}))`],
      quasiStatic,
    };
  });
}
