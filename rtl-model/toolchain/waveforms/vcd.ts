/** Streams a simulator's signals to a value change dump (IEEE 1364), in constant memory. */
import type { Probe } from "../simulation/probe.js";
import type { Simulator } from "../simulation/simulator.js";
import { AtomicFile } from "../../support/files/atomic-file.js";
import { selectSignals, selectTrigger } from "./selection.js";
import { checkVcdOptions, type RecordVcdOptions, WaveformError } from "./vcd-options.js";
import { CLOCK_CODE, RESET_CODE, Variables } from "./vcd-variables.js";

/** What a recording holds. */
export interface VcdReport {
  readonly file: string;
  /** The first cycle; null while the window has not been reached. */
  readonly from: number | null;
  readonly cycles: number;
  /** Whether `maxBytes` ended it. */
  readonly truncated: boolean;
}

export interface VcdRecorder {
  /** So far. */
  readonly report: VcdReport;
  /** Ends the file and puts it in place. This also happens when the window or the size runs out, and at exit. */
  close(): VcdReport;
}

const DEFAULT_MAX_BYTES = 100e6;
const DEFAULT_CLOCK_MHZ = 100;
const PICOSECONDS_PER_MICROSECOND = 1e6;
const FLUSH_BYTES = 2 ** 16;
/** Enough for all that may follow the last cycle. */
const TRAILER_BYTES = 160;

const unfinished = new Set<VcdRecorder>();
const closeUnfinished = (): void => unfinished.forEach((recorder) => recorder.close());

/** By default records lane 0 of every signal that the simulator can probe, from now until `close`. */
export function recordVcd(simulator: Simulator, options: RecordVcdOptions): VcdRecorder {
  checkVcdOptions(options);
  return new Recorder(simulator, { ...options });
}

class Recorder implements VcdRecorder {
  private readonly variables: Variables;
  private readonly file: AtomicFile;
  private readonly maxBytes: number;
  private readonly stopWatching: () => void;
  private trigger: Probe | undefined;
  private end = Infinity;
  private first: number | null = null;
  private last = -1;
  private wasInReset: boolean | undefined;
  private truncated = false;
  private pending: string;
  private flushedBytes = 0;

  constructor(
    simulator: Simulator,
    private readonly options: RecordVcdOptions,
  ) {
    const { file, from = simulator.cycle, cycles = Infinity, maxBytes = DEFAULT_MAX_BYTES } = options;
    this.maxBytes = maxBytes;
    this.variables = new Variables(simulator.netlist, selectSignals(simulator, options));
    if (typeof from === "string") this.trigger = selectTrigger(simulator, from);
    else this.end = from + cycles;

    this.pending = `$version sbm-sim $end\n$timescale 1ps $end\n${this.variables.header()}$enddefinitions $end\n`;
    if (!this.hasRoomFor("")) {
      const needed = this.pending.length + TRAILER_BYTES;
      throw new WaveformError(`the VCD's declarations alone take ${needed} bytes, over its limit of ${maxBytes}`);
    }
    this.file = new AtomicFile(file);
    const window = { from: typeof from === "string" ? 0 : from, to: this.end };
    this.stopWatching = simulator.watch((cycle, inReset) => this.sample(cycle, inReset), window);
    if (unfinished.size === 0) process.on("exit", closeUnfinished);
    unfinished.add(this);
  }

  get report(): VcdReport {
    const { first, last, truncated } = this;
    return { file: this.options.file, from: first, cycles: first === null ? 0 : last + 1 - first, truncated };
  }

  close(): VcdReport {
    if (this.detach()) {
      if (this.first !== null) this.pending += `#${this.timeOf(this.last + 1)}\n`;
      if (this.truncated) this.pending += `$comment cut short by the size limit of ${this.maxBytes} bytes $end\n`;
      this.flush();
      this.file.commit();
    }
    return this.report;
  }

  /** A cycle's values appear at the rising edge that begins it. */
  private sample(cycle: number, inReset: boolean): void {
    if (this.trigger) {
      if (this.trigger.number() === 0) return;
      this.trigger = undefined;
      this.end = cycle + (this.options.cycles ?? Infinity);
    }
    const reset = inReset === this.wasInReset ? "" : `${Number(inReset)}${RESET_CODE}\n`;
    this.wasInReset = inReset;
    // A cycle comes twice when an assertion stopped it. The values that failed stay, and a reset rises mid-cycle.
    const text = cycle === this.last ? reset : this.describeCycle(cycle, reset);
    if (this.hasRoomFor(text)) {
      this.pending += text;
      this.first ??= cycle;
      this.last = cycle;
    } else this.truncated = true;

    if (this.truncated || cycle + 1 >= this.end) this.close();
    else if (this.pending.length >= FLUSH_BYTES) this.flush();
  }

  private describeCycle(cycle: number, reset: string): string {
    const changes = `1${CLOCK_CODE}\n${reset}${this.variables.changes()}`;
    const values = this.first === null ? `$dumpvars\n${changes}$end\n` : changes;
    return `#${this.timeOf(cycle)}\n${values}#${this.timeOf(cycle + 0.5)}\n0${CLOCK_CODE}\n`;
  }

  /** Each edge is rounded on its own, so that errors never add up. */
  private timeOf(cycle: number): number {
    return Math.round((cycle * PICOSECONDS_PER_MICROSECOND) / (this.options.clockMHz ?? DEFAULT_CLOCK_MHZ));
  }

  /** The file is all ASCII, so characters are bytes. */
  private hasRoomFor(text: string): boolean {
    return this.flushedBytes + this.pending.length + text.length + TRAILER_BYTES <= this.maxBytes;
  }

  private flush(): void {
    try {
      this.file.write(this.pending);
    } catch (error) {
      this.detach();
      throw error;
    }
    this.flushedBytes += this.pending.length;
    this.pending = "";
  }

  /** Whether it was still recording. */
  private detach(): boolean {
    if (!unfinished.delete(this)) return false;
    if (unfinished.size === 0) process.off("exit", closeUnfinished);
    this.stopWatching();
    return true;
  }
}
