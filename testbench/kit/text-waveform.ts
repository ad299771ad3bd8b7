/** Waveforms as text: a row for each signal and a column for each cycle, or for each edge of any clock. */
import { sum } from "../../rtl-model/support/basics/numbers.js";
import { bit, isWide, sameType, type SignalType } from "../../rtl-model/support/numbers/types.js";
import { decodeLane, wordsPerLane, wordsToLanes } from "../../rtl-model/support/numbers/values.js";
import { statesOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { CycleWindow, Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";

const LANES_SHOWN = 4;
/** Of a longer number, only the two ends are drawn. */
const HEX_DIGITS_SHOWN = 32;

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

/** The fewest digits that still name this float32. */
function floatText(value: number): string {
  if (Object.is(value, -0)) return "-0";
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(Number(value.toPrecision(9)));
}

export function laneText(type: SignalType, words: Uint32Array, lane: number): string {
  const step = wordsPerLane(type);
  const [code] = wordsToLanes(type, words.subarray(lane * step, (lane + 1) * step));
  if (type.kind === "float") return floatText(Number(decodeLane(type, code)));
  if (isWide(type)) {
    const digits = code.toString(16);
    return `0x${digits.length > HEX_DIGITS_SHOWN ? `${digits.slice(0, 8)}…${digits.slice(-8)}` : digits}`;
  }
  return type.kind === "bits" && type.width > 16 ? `0x${code.toString(16)}` : String(decodeLane(type, code));
}

/** Stands where nothing was recorded. */
export const UNRECORDED = "?";

export interface WaveformRow {
  readonly label: string;
  /** One for each column. */
  readonly cells: readonly string[];
  /** It is one bit, whose cells are "0" and "1". */
  readonly isLevel?: boolean;
}

export interface WaveformTable {
  /** Each clock's count, which is "" where it has not moved. */
  readonly cycles: readonly WaveformRow[];
  readonly signals: readonly WaveformRow[];
  /** For each column, whether it is in the cycle to point at. */
  readonly marked?: readonly boolean[];
}

export function waveformText({ cycles, signals, marked }: WaveformTable): string {
  const rows = [...cycles, ...signals];
  if (marked) rows.push({ label: "", cells: marked.map((isMarked) => (isMarked ? "^" : "")) });
  const labelWidth = Math.max(...rows.map(({ label }) => label.length));
  const widths = rows[0].cells.map((_, k) => Math.max(...rows.map(({ cells }) => cells[k].length)) + 1);
  const line = ({ label, cells, isLevel }: WaveformRow): string => {
    const drawn = cells.map((cell, k) =>
      isLevel && cell !== UNRECORDED ? (cell === "1" ? "‾" : "_").repeat(widths[k]) : cell.padEnd(widths[k]),
    );
    return `${label.padEnd(labelWidth)}  ${drawn.join("")}`.trimEnd();
  };
  return rows.map(line).join("\n");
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
