/** The statements of a clock edge: checks, then memory writes, then registers. Delays need none. */
import { append } from "../netlist/graph.js";
import { i32 } from "../wasm/units.js";
import { type Addressing, storeLane } from "./addressing.js";
import { type Cell, isVector } from "./cells.js";
import { slotBytes, valueBytes } from "./layout.js";
import { upkeep } from "./memory-upkeep.js";
import type { Program } from "./program.js";
import { inGroups } from "./settle-code.js";
import { updateMaySleep, WAKE_NEXT_CYCLE, wakeOnChange, writeMaySleep } from "./sleep.js";

/** Locals that the statements use. */
export const EDGE_LOCALS = "(local $to i32) (local $from i32)";

/** V8 calls out of WebAssembly for `memory.copy`, which only pays for long copies. */
const LONGEST_UNROLLED_COPY = 512;
const REGISTERS_PER_BRANCH = 50;

function when(enable: Cell, at: Addressing, statements: string): string {
  return `(if ${at.scalar(enable)} (then ${statements}))`;
}

/** From `$from` to `$to`. */
function copy(bytes: number): string {
  if (bytes > LONGEST_UNROLLED_COPY) return `(memory.copy (local.get $to) (local.get $from) ${i32.constant(bytes)})`;
  const moves: string[] = [];
  for (let offset = 0; offset < bytes;) {
    const [unit, size] = bytes - offset >= 16 ? ["v128", 16] : ["i32", 4];
    moves.push(`(${unit}.store offset=${offset} (local.get $to) (${unit}.load offset=${offset} (local.get $from)))`);
    offset += size;
  }
  return moves.join("\n");
}

/** Each leaves the number of the first failed assertion, counted from 1, in the global `$failed`. */
export function assertionStatements({ checks }: Program, at: Addressing): string[] {
  return checks.flatMap(({ check, condition, when: sampled }, index) => {
    if (check.kind !== "assert") return [];
    const firstFailure = `(i32.eqz (i32.or ${at.scalar(condition)} (global.get $failed)))`;
    return when(sampled, at, `(if ${firstFailure} (then (global.set $failed ${i32.constant(index + 1)})))`);
  });
}

export function coverStatements({ checks }: Program, at: Addressing): string[] {
  return checks.flatMap(({ check, condition, when: sampled }) => {
    if (check.kind !== "cover") return [];
    const count = i32.constant(at.layout.coverCount(check));
    return when(
      sampled,
      at,
      `(i64.store ${count} (i64.add (i64.load ${count}) (i64.extend_i32_u ${at.scalar(condition)})))`,
    );
  });
}

function writeStatement({ memory, address, data }: Program["writes"][number], at: Addressing): string {
  const { pointer, exists } = at.word(memory, data.type, address);
  const bytes = valueBytes(data.type);
  const { before, after } = upkeep(memory, "(local.get $to)", bytes, at.layout);
  const write = [
    `(local.set $to ${pointer})`,
    `(local.set $from ${at.pointer(data)})`,
    before,
    copy(bytes),
    after,
  ].join("\n");
  return exists ? `(if ${exists} (then ${write}))` : write;
}

/** With `sleeping`, the writes that may sleep; otherwise the rest. */
export function writeStatements({ writes }: Program, at: Addressing, sleeping: boolean): string[] {
  return writes
    .filter((write) => writeMaySleep(write) === sleeping)
    .map((write) => when(write.enable, at, `${writeStatement(write, at)} ${sleeping ? WAKE_NEXT_CYCLE : ""}`));
}

/** With `sleeping`, the updates that may sleep; otherwise the rest. */
export function registerStatements({ registers }: Program, at: Addressing, sleeping: boolean): string[] {
  const byEnable = new Map<Cell, string[]>();
  for (const { cell, next, enable } of registers.filter((register) => updateMaySleep(register) === sleeping)) {
    const wake = sleeping && !next.quasiStatic ? WAKE_NEXT_CYCLE : cell.quasiStatic ? wakeOnChange(cell, next, at) : "";
    const update = isVector(cell)
      ? `(local.set $to ${at.pointer(cell)}) (local.set $from ${at.pointer(next)}) ${copy(slotBytes(cell.type))}`
      : storeLane(cell.type, at.pointer(cell), at.scalar(next));
    append(byEnable, enable, `${wake} ${update}`);
  }
  return [...byEnable].flatMap(([enable, updates]) =>
    inGroups(updates, REGISTERS_PER_BRANCH).map((group) => when(enable, at, group.join("\n"))),
  );
}
