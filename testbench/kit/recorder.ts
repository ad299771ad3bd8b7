/** Keeps a simulation's latest cycles, to be drawn as a waveform. */
import { sum } from "../../rtl-model/support/basics/numbers.js";
import { bit, sameType } from "../../rtl-model/support/numbers/types.js";
import { statesOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { CycleWindow, Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { laneText, UNRECORDED, type WaveformRow, type WaveformTable, waveformText } from "./text-waveform.js";

const LANES_SHOWN = 4;

interface Frame {
  /** By clock. */
  readonly cycles: readonly number[];
  readonly inReset: boolean;
  /** In the order of `Recorder.probes`; shorter if some were added later. */
  readonly values: readonly Uint32Array[];
}

export interface WaveformWindow extends CycleWindow {
  /**
   * Draws a column for each cycle of this clock, with the values that its edge takes; `from` and `to` then count its cycles.
   * Default: a column for each edge of any clock, and the main clock's cycles.
   */
  readonly clock?: { readonly name: string } | string;
}

export interface WaveformLayout extends WaveformWindow {
  /** The cycle to point at. */
  readonly mark?: number;
  /** A lane to show besides the first few. */
  readonly lane?: number;
}

/** The latest frames, one for each value of a count. */
class History {
  private frames: Frame[] = [];

  constructor(
    private readonly depth: number,
    private readonly countOf: (frame: Frame) => number,
  ) {}

  get last(): Frame | undefined {
    return this.frames.at(-1);
  }

  add(frame: Frame): void {
    if (this.last && this.countOf(this.last) === this.countOf(frame)) this.frames.pop();
    this.frames.push(frame);
    if (this.frames.length > 2 * this.depth) this.frames = this.frames.slice(-this.depth);
  }

  upTo(now: Frame): Frame[] {
    return [...this.frames.filter((frame) => this.countOf(frame) < this.countOf(now)).slice(-this.depth), now];
  }
}

/** Remembers the latest `depth` cycles of some signals. */
export class Recorder {
  private readonly probes: Probe[] = [];
  private readonly instants: History;
  /** With several clocks, each one's own, so that a fast one does not crowd out a slow one. */
  private readonly byClock: readonly History[];

  constructor(
    private readonly simulator: Simulator,
    depth: number,
    window?: CycleWindow,
  ) {
    const { clocks } = simulator;
    this.instants = new History(depth, ({ cycles }) => sum(cycles));
    this.byClock = clocks.length > 1 ? clocks.map((_, k) => new History(depth, ({ cycles }) => cycles[k])) : [];
    simulator.watch((_, inReset) => {
      const [{ last }, now] = [this.instants, this.frame(inReset)];
      // A cycle that an assertion stopped comes again. The values that failed stay.
      const frame = last && sum(last.cycles) === sum(now.cycles) ? { ...last, inReset } : now;
      this.instants.add(frame);
      for (const history of this.byClock) history.add(frame);
    }, window);
  }

  get paths(): string[] {
    return this.probes.map(({ path }) => path);
  }

  add(paths: readonly string[]): this {
    for (const probe of paths.map((path) => this.simulator.probe(path))) {
      if (!this.probes.includes(probe)) this.probes.push(probe);
    }
    return this;
  }

  render(paths: readonly string[], layout?: WaveformLayout): string {
    return waveformText(this.table(paths, layout));
  }

  /** The recorded cycles and the current one. */
  table(paths: readonly string[], layout: WaveformLayout = {}): WaveformTable {
    const { from = 0, to = Infinity, mark, lane = 0, clock } = layout;
    const { clocks } = this.simulator;
    const name = typeof clock === "string" ? clock : clock?.name;
    // The simulator refuses an unknown name.
    if (name !== undefined) this.simulator.cycleOf(name);
    const counted = name === undefined ? 0 : clocks.findIndex((other) => other.name === name);
    const history = (name !== undefined && this.byClock[counted]) || this.instants;
    this.add(paths);
    const frames = history
      .upTo(this.frame(false))
      .filter(({ cycles }) => cycles[counted] >= from && cycles[counted] < to);
    const counts = clocks.map(({ name }, k) => ({
      label: clocks.length > 1 ? `cycle of ${name}` : "cycle",
      cells: frames.map(({ cycles }, column) => (cycles[k] === frames[column - 1]?.cycles[k] ? "" : String(cycles[k]))),
    }));
    const signals = paths.flatMap((path) => this.rowsOf(this.simulator.probe(path), frames, lane));
    if (frames.some(({ inReset }) => inReset)) {
      signals.unshift({ label: "(reset)", cells: frames.map(({ inReset }) => String(Number(inReset))), isLevel: true });
    }
    const marked = mark === undefined ? undefined : frames.map(({ cycles }) => cycles[counted] === mark);
    return { cycles: counts, signals, marked };
  }

  private frame(inReset: boolean): Frame {
    const { simulator } = this;
    const cycles =
      this.byClock.length > 0 ? simulator.clocks.map((clock) => simulator.cycleOf(clock)) : [simulator.cycle];
    return { cycles, inReset, values: this.probes.map((probe) => probe.words()) };
  }

  private rowsOf(probe: Probe, frames: readonly Frame[], wantedLane: number): WaveformRow[] {
    const { path, type, node } = probe;
    const index = this.probes.indexOf(probe);
    const states = statesOf(this.simulator.netlist, node);
    const firstLanes = Array.from({ length: type.lanes > LANES_SHOWN ? 1 : type.lanes }, (_, lane) => lane);
    const lanes = new Set([...firstLanes, ...(wantedLane < type.lanes ? [wantedLane] : [])]);
    return [...lanes].map((lane) => ({
      label: type.lanes === 1 ? path : `${path}[${lane}]`,
      isLevel: !states && sameType({ ...type, lanes: 1 }, bit),
      cells: frames.map(({ values }) => {
        const words = values.at(index);
        return words ? (states?.[words[0]] ?? laneText(type, words, lane)) : UNRECORDED;
      }),
    }));
  }
}
