/**
 * The short delays of single bits on the main clock, which most valid bits are, lie side by side in a window that slides along a
 * tape by one word a cycle. Every tap is then at a fixed distance from one pointer, where a ring needs an index worked out for each.
 * A ring's newest word takes the place of its neighbour's oldest. That is safe for bits alone, as they are computed in every cycle.
 */
import { i32 } from "../wasm/units.js";
import { when } from "./branches.js";
import { type Cell, isVector } from "./cells.js";
import type { Ring } from "./rings.js";

/** The window is copied back to the start after this many cycles, a power of two. */
export const TAPE_CYCLES = 256;
/** A longer delay would cost more to copy than it saves. */
const LONGEST_DELAY = 64;
const WORD_BYTES = 4;

export class Tape {
  /** Where each carrier's present value lies while the window is at the start. */
  readonly places = new Map<Cell, number>();
  private readonly start: number;
  private readonly windowBytes: number;

  constructor(rings: Iterable<Ring>, allocate: (bytes: number) => number) {
    const short = [...rings].filter(
      ({ carrier, clock, history }) =>
        clock === 0 && !isVector(carrier) && carrier.type.width === 1 && history.length <= LONGEST_DELAY,
    );
    this.windowBytes = WORD_BYTES * short.reduce((words, { history }) => words + history.length + 1, 0);
    this.start = allocate(short.length === 0 ? 0 : this.windowBytes + WORD_BYTES * TAPE_CYCLES);
    let place = this.start - WORD_BYTES;
    for (const { carrier, history } of short) this.places.set(carrier, (place += WORD_BYTES * (history.length + 1)));
  }

  /** How far the window has slid by a cycle, in bytes. */
  static slid(cycle: string): string {
    return i32.apply("mul", i32.apply("and", cycle, i32.constant(TAPE_CYCLES - 1)), i32.constant(WORD_BYTES));
  }

  /** The last statement of the main clock's edge. */
  get rewind(): string {
    if (this.places.size === 0) return "";
    const isAtEnd = i32.apply("eqz", Tape.slid(i32.apply("add", "(global.get $cycle0)", i32.constant(1))));
    const operands = [this.start, this.start + WORD_BYTES * TAPE_CYCLES, this.windowBytes].map(i32.constant);
    return when(isAtEnd, `(memory.copy ${operands.join(" ")})`);
  }
}
