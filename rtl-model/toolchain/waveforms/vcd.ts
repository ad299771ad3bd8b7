/** Streams a simulator's signals to a value change dump (IEEE 1364), in constant memory. */
import type { Probe } from "../simulation/probe.js";
import type { Simulator } from "../simulation/simulator.js";
import { AtomicFile } from "../../support/files/atomic-file.js";
import { selectSignals, selectTrigger } from "./selection.js";
import { Clocks, type Span } from "./vcd-clocks.js";
import { checkVcdOptions, type RecordVcdOptions, WaveformError } from "./vcd-options.js";
import { RESET_CODE, Variables } from "./vcd-variables.js";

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
  private readonly clocks: Clocks;
  private readonly file: AtomicFile;
  private readonly maxBytes: number;
  private readonly stopWatching: () => void;
  private trigger: Probe | undefined;
  private end = Infinity;
  private first: number | null = null;
  private last = -1;
  /** The clock edges before the last sample, which name its instant. */
  private edgesSeen = -1;
  /** In picoseconds: the last time written, and the end of the last span. */
  private time = -1;
  private endTime = 0;
  private wasInReset: boolean | undefined;
  private truncated = false;
  private pending: string;
  private flushedBytes = 0;

  constructor(
    private readonly simulator: Simulator,
    private readonly options: RecordVcdOptions,
  ) {
    const { file, from = simulator.cycle, cycles = Infinity, maxBytes = DEFAULT_MAX_BYTES } = options;
    this.maxBytes = maxBytes;
    this.clocks = new Clocks(simulator, options.clockMHz ?? DEFAULT_CLOCK_MHZ);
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
      if (this.first !== null) this.pending += this.stamp(this.endTime);
      if (this.truncated) this.pending += `$comment cut short by the size limit of ${this.maxBytes} bytes $end\n`;
      this.flush();
      this.file.commit();
    }
    return this.report;
  }

  /** A cycle's values appear at the rising edge that begins it. With several clocks, this is called for each one's edges. */
  private sample(cycle: number, inReset: boolean): void {
    if (this.trigger) {
      if (this.trigger.number() === 0) return;
      this.trigger = undefined;
      this.end = cycle + (this.options.cycles ?? Infinity);
    }
    const reset = inReset === this.wasInReset ? "" : `${Number(inReset)}${RESET_CODE}\n`;
    this.wasInReset = inReset;
    // A cycle comes twice when an assertion stopped it. The values that failed stay, and a reset rises mid-cycle.
    const edges = this.simulator.clocks.reduce((all, clock) => all + this.simulator.cycleOf(clock), 0);
    const span = edges === this.edgesSeen ? undefined : this.clocks.span();
    const { time } = this;
    const text = span ? this.describe(span, reset) : reset;
    if (this.hasRoomFor(text)) {
      this.pending += text;
      this.first ??= cycle;
      this.last = cycle;
      this.edgesSeen = edges;
      if (span) this.endTime = span.end;
    } else [this.truncated, this.time] = [true, time];

    if (this.truncated || (cycle + 1 >= this.end && span?.endsCycle)) this.close();
    else if (this.pending.length >= FLUSH_BYTES) this.flush();
  }

  private describe({ start, levels, falls }: Span, reset: string): string {
    const changes = `${levels}${reset}${this.variables.changes()}`;
    let text = this.stamp(start) + (this.first === null ? `$dumpvars\n${changes}$end\n` : changes);
    for (const [time, change] of falls) text += this.stamp(time) + change;
    return text;
  }

  /** Edges of different clocks may round to one time. */
  private stamp(time: number): string {
    if (time === this.time) return "";
    this.time = time;
    return `#${time}\n`;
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
