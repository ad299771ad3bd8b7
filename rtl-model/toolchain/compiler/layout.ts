/** Where everything lives in the WebAssembly memory. */
import { roundUp, roundUpToPowerOfTwo } from "../../support/basics/numbers.js";
import type { Check, Memory } from "../netlist/netlist.js";
import type { SignalType } from "../../support/numbers/types.js";
import { wordsPerLane } from "../../support/numbers/values.js";
import { WASM_PAGE_BYTES } from "../wasm/assemble.js";
import type { Packing } from "../wasm/packing.js";
import { type Bank, formBanks } from "./banks.js";
import { type Cell, isVector } from "./cells.js";
import type { Placement } from "./image.js";
import type { Program } from "./program.js";
import type { Ring } from "./rings.js";
import { Tape } from "./tape.js";

const CACHE_LINE_BYTES = 64;
const MAX_BYTES = 2 ** 31 - WASM_PAGE_BYTES;
const STOP_LIST_BYTES = 64;

export function laneBytes(type: SignalType): number {
  return 4 * wordsPerLane(type);
}

export function valueBytes(type: SignalType): number {
  return type.lanes * laneBytes(type);
}

/** Vectors are padded so that kernels can store whole SIMD registers. */
export function slotBytes(type: SignalType): number {
  return type.lanes === 1 ? laneBytes(type) : roundUp(valueBytes(type), 16);
}

/** A power of two, with room for the current cycle beside the history. */
export function ringSlots({ history }: Ring): number {
  return roundUpToPowerOfTwo(history.length + 1);
}

function bankBytes({ memories }: Bank): number {
  return memories.length * memories[0].size * laneBytes(memories[0].element);
}

class PackedCopies {
  readonly banks = new Map<Bank, number>();
  readonly memories = new Set<Memory>();
  readonly longCounts = new Map<Memory, number>();
}

export class Layout {
  private end = 0;
  private readonly addresses = new Map<Cell | Check, number>();
  private readonly placements = new Map<Memory, Placement>();
  private readonly banks = new Map<Memory, Bank>();
  private readonly copies = { 2: new PackedCopies(), 4: new PackedCopies() };
  private readonly tinyCounts = new Map<Memory, number>();

  /** Takes stores whose only purpose is to fix the order of a kernel's instructions. */
  readonly sink = this.allocate(16, 16);
  /** The addresses of the bits that stop a run, ended by a 0. */
  readonly stopList = this.allocate(STOP_LIST_BYTES, 4);
  /** What a read beyond the end of a memory points at. */
  readonly zeros: number;
  readonly tape: Tape;

  constructor(
    cells: readonly Cell[],
    program: Program,
    readonly rings: ReadonlyMap<Cell, Ring>,
  ) {
    const widestRead = cells.reduce((most, cell) => Math.max(most, cell.kind === "read" ? slotBytes(cell.type) : 0), 0);
    this.zeros = this.allocate(widestRead, 16);
    this.tape = new Tape(rings.values(), (bytes) => this.allocate(bytes, CACHE_LINE_BYTES));
    for (const [carrier, place] of this.tape.places) this.addresses.set(carrier, place);
    for (const bank of formBanks(program, cells)) {
      const start = this.allocate(bankBytes(bank), CACHE_LINE_BYTES);
      const blockBytes = bank.blockLanes * laneBytes(bank.memories[0].element);
      const stride = blockBytes * bank.memories.length;
      bank.memories.forEach((memory, k) => {
        this.placements.set(memory, { start: start + k * blockBytes, blockLanes: bank.blockLanes, stride });
        this.banks.set(memory, bank);
      });
    }
  }

  /** The start of a cell's slot or ring, or its place on the tape. It is set aside when first asked for. */
  cell(cell: Cell): number {
    const ring = this.rings.get(cell);
    const bytes = slotBytes(cell.type) * (ring ? ringSlots(ring) : 1);
    return this.placed(this.addresses, cell, bytes, isVector(cell) ? 16 : laneBytes(cell.type));
  }

  has(cell: Cell): boolean {
    return this.addresses.has(cell);
  }

  memory(memory: Memory): Placement {
    return this.placements.get(memory)!;
  }

  /** A 64-bit count. */
  coverCount(cover: Check): number {
    return this.placed(this.addresses, cover, 8, 8);
  }

  /** A count of the memory's tiny floats. Asking for it makes the memory's write ports keep it. */
  tinyCount(memory: Memory): number {
    return this.placed(this.tinyCounts, memory, 4, 4);
  }

  countsTiny(memory: Memory): boolean {
    return this.tinyCounts.has(memory);
  }

  /** The packed copy of what lies at address a lies at a / packing + this. Asking for it makes the write ports keep the copy. */
  packedShift(memory: Memory, packing: Packing): number {
    const bank = this.banks.get(memory)!;
    this.copies[packing].memories.add(memory);
    const copy = this.placed(this.copies[packing].banks, bank, bankBytes(bank) / packing, CACHE_LINE_BYTES);
    return copy - this.memory(bank.memories[0]).start / packing;
  }

  isPacked(memory: Memory, packing: Packing = 2): boolean {
    return this.copies[packing].memories.has(memory);
  }

  /** Those of the memory and all that are interleaved with it. */
  bytesAround(memory: Memory): number {
    return bankBytes(this.banks.get(memory)!);
  }

  /** A count of the floats that the packed copy does not hold exactly. */
  longCount(memory: Memory, packing: Packing): number {
    return this.placed(this.copies[packing].longCounts, memory, 4, 4);
  }

  /** With room for a SIMD load that starts in the last lane. */
  get pages(): number {
    return Math.ceil((this.end + 16) / WASM_PAGE_BYTES);
  }

  private placed<Key>(places: Map<Key, number>, key: Key, bytes: number, alignment: number): number {
    if (!places.has(key)) places.set(key, this.allocate(bytes, alignment));
    return places.get(key)!;
  }

  private allocate(bytes: number, alignment: number): number {
    const address = roundUp(this.end, alignment);
    this.end = address + bytes;
    if (this.end > MAX_BYTES) {
      throw new RangeError("the circuit's state takes more than the 2 GiB a simulation may use");
    }
    return address;
  }
}
