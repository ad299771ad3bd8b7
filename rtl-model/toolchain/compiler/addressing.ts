/** WebAssembly text that finds a cell's value. */
import type { Memory } from "../netlist/netlist.js";
import type { SignalType } from "../../support/numbers/types.js";
import type { Packing } from "../wasm/packing.js";
import { i32, scalarUnit } from "../wasm/units.js";
import { type Cell, type CellOf, isComputed } from "./cells.js";
import { type Layout, ringSlots, slotBytes, valueBytes } from "./layout.js";
import { Tape } from "./tape.js";

export function loadLane(type: SignalType, pointer: string, offset = 0): string {
  return `(${scalarUnit(type.width).name}.load offset=${offset} ${pointer})`;
}

export function storeLane(type: SignalType, pointer: string, value: string, offset = 0): string {
  return `(${scalarUnit(type.width).name}.store offset=${offset} ${pointer} ${value})`;
}

const SLID = Tape.slid("(local.get $now)");

/** Addresses as seen from one function, which must declare the local `$now` and set it to the main clock's cycle. */
export class Addressing {
  static readonly declareNow = "(local $now i32)";
  static readonly setNow = "(local.set $now (global.get $cycle0))";

  /** Scalars that this function has computed into locals. */
  readonly locals = new Set<Cell>();

  /** `spilled` collects the computed cells that some function takes from memory. */
  constructor(
    readonly layout: Layout,
    readonly spilled: Set<Cell>,
  ) {}

  /** The same memory as seen from another function. */
  elsewhere(): Addressing {
    return new Addressing(this.layout, this.spilled);
  }

  scalar(cell: Cell): string {
    if (cell.kind === "constant") return scalarUnit(cell.type.width).constant(cell.value[0]);
    if (this.locals.has(cell)) return `(local.get $c${cell.id})`;
    const onTape = cell.kind === "delay" ? this.onTape(cell.operands[0], cell.history.length) : this.onTape(cell, 0);
    return onTape === undefined ? loadLane(cell.type, this.pointer(cell)) : loadLane(cell.type, SLID, onTape);
  }

  /** Puts a scalar that this function has computed where others find it. */
  keep(cell: Cell): string {
    const onTape = this.onTape(cell, 0);
    return storeLane(cell.type, onTape === undefined ? this.slot(cell, 0) : SLID, this.scalar(cell), onTape);
  }

  pointer(cell: Cell): string {
    if (cell.kind === "delay") return this.slot(cell.operands[0], cell.history.length);
    if (cell.kind === "read" && !isComputed(cell)) return this.wordRead(cell);
    this.spilled.add(cell);
    return this.slot(cell, 0);
  }

  /** The word of a memory at an address, and whether there is such a word. */
  word(memory: Memory, type: SignalType, address: Cell): { pointer: string; exists: string | undefined } {
    const index = this.scalar(address);
    const words = memory.size / type.lanes;
    const { start, blockLanes, stride } = this.layout.memory(memory);
    const times = (count: string, bytes: number): string => i32.apply("mul", count, i32.constant(bytes));
    const wordsPerBlock = i32.constant(blockLanes / type.lanes);
    const block = times(i32.apply("div_u", index, wordsPerBlock), stride);
    const withinBlock = times(i32.apply("rem_u", index, wordsPerBlock), valueBytes(type));
    const offset = blockLanes === memory.size ? times(index, valueBytes(type)) : i32.apply("add", block, withinBlock);
    return {
      pointer: i32.apply("add", i32.constant(start), offset),
      exists: 2 ** address.type.width <= words ? undefined : i32.apply("lt_u", index, i32.constant(words)),
    };
  }

  /** What a read sees, in the memory itself or in a packed copy. */
  wordRead({ memory, type, operands }: CellOf<"read">, packing?: Packing): string {
    const { pointer, exists } = this.word(memory, type, operands[0]);
    const shift = packing && i32.constant(this.layout.packedShift(memory, packing));
    const found = shift ? i32.apply("add", i32.shift("shr_u", pointer, Math.log2(packing)), shift) : pointer;
    return exists ? `(select ${found} ${i32.constant(this.layout.zeros)} ${exists})` : found;
  }

  /** Where a cell's value of some cycles ago is kept. */
  private slot(cell: Cell, cyclesAgo: number): string {
    const onTape = this.onTape(cell, cyclesAgo);
    if (onTape !== undefined) return i32.apply("add", i32.constant(onTape), SLID);
    const start = i32.constant(this.layout.cell(cell));
    const ring = this.layout.rings.get(cell);
    if (!ring) return start;
    const now = ring.clock === 0 ? "(local.get $now)" : `(global.get $cycle${ring.clock})`;
    const cycle = i32.apply("sub", now, i32.constant(cyclesAgo));
    const index = i32.apply("and", cycle, i32.constant(ringSlots(ring) - 1));
    return i32.apply("add", start, i32.apply("mul", index, i32.constant(slotBytes(cell.type))));
  }

  /** The same as a distance from `SLID`, which a load or a store takes as its offset at no cost. */
  private onTape(cell: Cell, cyclesAgo: number): number | undefined {
    const place = this.layout.tape.places.get(cell);
    return place === undefined ? undefined : place - cyclesAgo * slotBytes(cell.type);
  }
}
