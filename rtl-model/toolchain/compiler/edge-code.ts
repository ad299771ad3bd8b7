/** The statements of a clock edge: checks, then memory writes, then registers. Delays need none. */
import { inGroups } from "../../support/basics/lists.js";
import { append } from "../netlist/graph.js";
import type { Check } from "../netlist/netlist.js";
import { i32, scalarUnit } from "../wasm/units.js";
import { type Addressing, storeLane } from "./addressing.js";
import { type Branch, branchStatements, sourceOf, when } from "./branches.js";
import { type Cell, isVector } from "./cells.js";
import { laneBytes, type Layout, slotBytes, valueBytes } from "./layout.js";
import { upkeep } from "./memory-upkeep.js";
import type { Program } from "./program.js";
import { updateMaySleep, WAKE_NEXT_CYCLE, wakeIf, writeMaySleep } from "./sleep.js";
import { ClockCode } from "./clock-code.js";

/** Locals that the statements use. */
export const EDGE_LOCALS = "(local $to i32) (local $from i32)";

/** V8 calls out of WebAssembly for `memory.copy`, which only pays for long copies. */
const LONGEST_UNROLLED_COPY = 512;
const REGISTERS_PER_BRANCH = 50;
/** So few scalar registers on one enable are cheaper to select between old and new than to jump over. */
const MOST_SELECTED = 2;

type Register = Program["registers"][number];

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

/** `$copyLanes(to, from, mask, lanes, bytes)` copies the lanes, of that many bytes each, whose word of the mask is set. */
export const COPY_LANES = `(func $copyLanes (param $to i32) (param $from i32) (param $mask i32) (param $lanes i32) (param $bytes i32)
  (loop $eachLane
    (if (i32.load (local.get $mask)) (then
      (i32.store (local.get $to) (i32.load (local.get $from)))
      (if (i32.eq (local.get $bytes) (i32.const 8)) (then (i64.store (local.get $to) (i64.load (local.get $from)))))))
    (local.set $to (i32.add (local.get $to) (local.get $bytes)))
    (local.set $from (i32.add (local.get $from) (local.get $bytes)))
    (local.set $mask (i32.add (local.get $mask) (i32.const 4)))
    (br_if $eachLane (local.tee $lanes (i32.sub (local.get $lanes) (i32.const 1))))))`;

function copyLanes({ type }: Cell, mask: string): string {
  const sizes = [type.lanes, laneBytes(type)].map(i32.constant).join(" ");
  return `(call $copyLanes (local.get $to) (local.get $from) ${mask} ${sizes})`;
}

/** Sets a register to a value. */
export function assignment(register: Cell, value: Cell, at: Addressing): string {
  if (!isVector(register)) return storeLane(register.type, at.pointer(register), at.scalar(value));
  return `(local.set $to ${at.pointer(register)}) (local.set $from ${at.pointer(value)}) ${copy(slotBytes(register.type))}`;
}

/** Leaves the number of the first failed assertion, counted from 1, in the global `$failed`. */
export function noteFailure(index: number): string {
  const comesFirst = i32.compare(
    "gt_u",
    i32.apply("sub", "(global.get $failed)", i32.constant(1)),
    i32.constant(index),
  );
  return `(if ${comesFirst} (then (global.set $failed ${i32.constant(index + 1)})))`;
}

export function countCover(cover: Check, hits: string, layout: Layout): string {
  const count = i32.constant(layout.coverCount(cover));
  return `(i64.store ${count} (i64.add (i64.load ${count}) (i64.extend_i32_u ${hits})))`;
}

export function assertionStatements({ checks, timeline }: Program, at: Addressing): string[] {
  const clocks = new ClockCode(timeline);
  const assertions = checks.flatMap(({ check, condition, when: sampled, clock }, index): Branch | [] => {
    if (check.kind !== "assert") return [];
    const test = i32.apply("and", at.scalar(sampled), i32.apply("xor", at.scalar(condition), i32.constant(1)));
    return { test, source: undefined, statements: when(clocks.anyRises(i32.constant(1 << clock)), noteFailure(index)) };
  });
  return branchStatements(assertions);
}

export function coverStatements({ checks }: Program, at: Addressing): string[] {
  return checks.flatMap(({ check, condition, when: sampled }) =>
    check.kind === "cover" ? when(at.scalar(sampled), countCover(check, at.scalar(condition), at.layout)) : [],
  );
}

function writeStatement({ memory, address, data, mask }: Program["writes"][number], at: Addressing): string {
  const { pointer, exists } = at.word(memory, data.type, address);
  const bytes = valueBytes(data.type);
  const { before, after } = upkeep(memory, "(local.get $to)", bytes, at.layout);
  const write = [
    `(local.set $to ${pointer})`,
    `(local.set $from ${at.pointer(data)})`,
    before,
    mask ? copyLanes(data, at.pointer(mask)) : copy(bytes),
    after,
  ].join("\n");
  return exists ? when(exists, write) : write;
}

function branchOn(enable: Cell, at: Addressing, statements: string): Branch {
  return { test: at.scalar(enable), source: sourceOf(enable), statements };
}

/** With `sleeping`, the writes that may sleep; otherwise the rest. */
export function writeStatements({ writes }: Program, at: Addressing, sleeping: boolean): string[] {
  return branchStatements(
    writes
      .filter((write) => writeMaySleep(write) === sleeping)
      .map((write) => branchOn(write.enable, at, `${writeStatement(write, at)} ${sleeping ? WAKE_NEXT_CYCLE : ""}`)),
  );
}

/** The test for a change that ends sleep, if the register has one. */
function changes({ cell, next }: Register, at: Addressing): string[] {
  return cell.quasiStatic ? [scalarUnit(cell.type.width).compare("ne", at.scalar(cell), at.scalar(next))] : [];
}

/** Updates scalar registers without a branch. */
function selectStatements(registers: readonly Register[], at: Addressing): string {
  const wakes = registers.flatMap((register) =>
    changes(register, at).map((differs) => i32.apply("and", differs, at.scalar(register.enable))),
  );
  const stores = registers.map(({ cell, next, enable }) =>
    storeLane(cell.type, at.pointer(cell), `(select ${at.scalar(next)} ${at.scalar(cell)} ${at.scalar(enable)})`),
  );
  return [wakeIf(wakes), ...stores].join("\n");
}

/** With `sleeping`, the updates that may sleep; otherwise the rest. */
export function registerStatements({ registers }: Program, at: Addressing, sleeping: boolean): string[] {
  const update = (register: Register): string => {
    const wake = sleeping && !register.next.quasiStatic ? WAKE_NEXT_CYCLE : wakeIf(changes(register, at));
    return `${wake} ${assignment(register.cell, register.next, at)}`;
  };

  const byEnable = new Map<Cell, Register[]>();
  for (const register of registers) {
    if (updateMaySleep(register) === sleeping) append(byEnable, register.enable, register);
  }
  const selected: Register[] = [];
  const branches: Branch[] = [];
  for (const [enable, group] of byEnable) {
    if (!sleeping && group.length <= MOST_SELECTED && !group.some(({ cell }) => isVector(cell))) {
      selected.push(...group);
    } else {
      const parts = inGroups(group.map(update), REGISTERS_PER_BRANCH);
      branches.push(...parts.map((part) => branchOn(enable, at, part.join("\n"))));
    }
  }
  const selects = inGroups(selected, REGISTERS_PER_BRANCH).map((group) => selectStatements(group, at));
  return [...selects, ...branchStatements(branches.sort((a, b) => a.source!.id - b.source!.id))];
}
