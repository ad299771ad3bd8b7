/**
 * Lets the quasi-static part of a circuit sleep. Inputs hold still during a run, so quasi-static cells keep their values, and the
 * updates that they enable do nothing new, until a register that seldom changes does change. That wakes them for the
 * next cycle. The hint as to which registers these are can therefore cost time, but never change a value.
 */
import { i32 } from "../wasm/units.js";
import { anyOf, when } from "./branches.js";
import type { Program } from "./program.js";

/** `$awake` is the mask of the clocks that have not risen since something changed. */
export const SLEEP_GLOBALS = "(global $awake (mut i32) (i32.const -1)) (global $changed (mut i32) (i32.const 0))";

/** For every entry from outside, where inputs and state may have been set. */
export const WAKE_NOW = "(global.set $awake (i32.const -1))";
export const WAKE_NEXT_CYCLE = "(global.set $changed (i32.const 1))";

export function endCycle(clocks: number): string {
  const waiting = `(i32.and (global.get $awake) (i32.xor (global.get $rising) ${i32.constant(2 ** clocks - 1)}))`;
  const awake = clocks === 1 ? "(global.get $changed)" : `(select (i32.const -1) ${waiting} (global.get $changed))`;
  return `(global.set $awake ${awake}) (global.set $changed (i32.const 0))`;
}

export function whileAwake(statements: string): string {
  return when("(global.get $awake)", statements);
}

export function wakeIf(tests: readonly string[]): string {
  return tests.length === 0 ? "" : `(global.set $changed ${anyOf(["(global.get $changed)", ...tests])})`;
}

/**
 * Whether an update may be left out while the circuit sleeps. One whose data is not quasi-static must then keep the circuit
 * awake for as long as it is enabled, which only pays if the register seldom changes.
 */
export function updateMaySleep({ cell, next, enable }: Program["registers"][number]): boolean {
  return enable.quasiStatic && (next.quasiStatic || (cell.quasiStatic && enable.kind !== "constant"));
}

/** A write that sleeps keeps the circuit awake likewise. Ports of one memory keep their order by never sleeping. */
export function writeMaySleep({ memory, enable }: Program["writes"][number]): boolean {
  return enable.quasiStatic && enable.kind !== "constant" && memory.writes.length === 1;
}
