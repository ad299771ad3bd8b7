import type { ExternalMemory } from "../../spec/design/j-memory.js";
import { later } from "../../support/basics/numbers.js";

/** Times are multiples of so small a part of a clock, so their sums are exact wherever a stream begins. */
const TICKS = 2 ** 16;
const CLOSED = -1;

/**
 * When one channel gives the data of each read, in the core's clocks. It serves bursts in order and leaves rows open.
 * Consecutive rows lie in consecutive banks, and a row is opened as soon as its request is there, beside other banks'
 * data. All banks are refreshed together, between two bursts.
 */
export class DramTiming {
  /** The time of one beat of the port on the memory's own bus. */
  readonly perLine: number;
  readonly latency: number;
  private readonly tRCD: number;
  private readonly tRP: number;
  private readonly tRAS: number;
  private readonly tRFC: number;
  private readonly tREFI: number;
  private readonly rowShift: number;
  private readonly openRows: Int32Array;
  /** For each bank, when its row may be closed. */
  private readonly closableAt: Float64Array;
  private busFreeAt = 0;
  private refreshedAt = 0;
  private refreshDueAt = 0;

  constructor(memory: ExternalMemory, clockMHz: number) {
    const clocks = (ns: number): number => Math.ceil(((ns * clockMHz) / 1000) * TICKS) / TICKS;
    this.perLine = clocks(memory.portBytes / memory.gigabytesPerSecond);
    this.latency = clocks(memory.latencyNs);
    this.tRCD = clocks(memory.tRCD);
    this.tRP = clocks(memory.tRP);
    this.tRAS = clocks(memory.tRAS);
    this.tRFC = clocks(memory.tRFC);
    this.tREFI = clocks(memory.tREFI);
    this.rowShift = Math.log2(memory.rowBytes / memory.portBytes);
    this.openRows = new Int32Array(memory.banks);
    this.closableAt = new Float64Array(memory.banks);
    this.restart(0);
  }

  /** As if a refresh had just ended, so that a stream takes as long whenever it begins. */
  restart(cycle: number): void {
    this.openRows.fill(CLOSED);
    this.busFreeAt = this.refreshedAt = cycle;
    this.refreshDueAt = cycle + this.tREFI;
  }

  /** A burst within one row, asked for in `cycle`. Its beat k is due at the port in cycle `dueAt(result, k)`. */
  read(cycle: number, line: number, lines: number): number {
    while (cycle >= this.refreshDueAt || this.busFreeAt >= this.refreshDueAt) this.refresh();
    const { openRows, closableAt } = this;
    const row = line >>> this.rowShift;
    const bank = row & (openRows.length - 1);
    let ready = cycle;
    if (openRows[bank] !== row) {
      const opened =
        openRows[bank] === CLOSED ? later(cycle, this.refreshedAt) : later(cycle, closableAt[bank]) + this.tRP;
      openRows[bank] = row;
      closableAt[bank] = opened + this.tRAS;
      ready = opened + this.tRCD;
    }
    const begins = later(ready, this.busFreeAt);
    this.busFreeAt = begins + lines * this.perLine;
    closableAt[bank] = later(closableAt[bank], this.busFreeAt);
    return begins + this.latency;
  }

  dueAt(burst: number, beat: number): number {
    return Math.ceil(burst + beat * this.perLine);
  }

  /**
   * How long before the bus is free a stream's requests must come for no row miss to show. Infinity if the other banks
   * cannot hide one.
   */
  get lead(): number {
    const miss = this.tRAS + this.tRP + this.tRCD;
    return (this.openRows.length - 1) * 2 ** this.rowShift * this.perLine >= miss ? miss : Infinity;
  }

  /** Passes over bursts of a stream that all come with that `lead`. It loses track of the rows until each bank has been read again. */
  skip(bursts: number, lines: number): void {
    const each = lines * this.perLine;
    for (let left = bursts; left > 0;) {
      const untilRefresh = Math.ceil((this.refreshDueAt - this.busFreeAt) / each);
      const served = Math.min(left, Math.max(1, untilRefresh));
      while (this.busFreeAt >= this.refreshDueAt) this.refresh();
      this.busFreeAt += (untilRefresh > 0 ? 0 : this.tRCD) + served * each;
      left -= served;
    }
    this.openRows.fill(CLOSED);
  }

  private refresh(): void {
    this.busFreeAt = this.refreshedAt = later(this.refreshDueAt, this.busFreeAt) + this.tRP + this.tRFC;
    this.refreshDueAt += this.tREFI;
    this.openRows.fill(CLOSED);
  }
}
