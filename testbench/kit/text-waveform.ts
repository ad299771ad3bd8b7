/** Waveforms as text: a row for each signal and a column for each cycle. */
import { bit, sameType, type SignalType } from "../../rtl-model/support/numbers/types.js";
import { decodeLane, wordsPerLane, wordsToLanes } from "../../rtl-model/support/numbers/values.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { CycleWindow, Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";

const LANES_SHOWN = 4;

interface Frame {
  readonly cycle: number;
  readonly inReset: boolean;
  /** In the order of `Recorder.probes`; shorter if some were added later. */
  readonly values: readonly Uint32Array[];
}

export interface WaveformLayout extends CycleWindow {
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

function laneText(type: SignalType, words: Uint32Array, lane: number): string {
  const step = wordsPerLane(type);
  const [code] = wordsToLanes(type, words.subarray(lane * step, (lane + 1) * step));
  if (type.kind === "float") return floatText(Number(decodeLane(type, code)));
  return type.kind === "bits" && type.width > 16 ? `0x${code.toString(16)}` : String(decodeLane(type, code));
}

interface Row {
  readonly label: string;
  /** Undefined where nothing was recorded. */
  readonly cells: readonly (string | undefined)[];
  readonly isLevel?: boolean;
}

function layOut(rows: readonly Row[]): string {
  const labelWidth = Math.max(...rows.map(({ label }) => label.length));
  const widths = rows[0].cells.map((_, k) => Math.max(...rows.map(({ cells }) => cells[k]?.length ?? 0)) + 1);
  const line = ({ label, cells, isLevel }: Row): string => {
    const drawn = cells.map((cell = "?", k) =>
      isLevel && cell !== "?" ? (cell === "1" ? "‾" : "_").repeat(widths[k]) : cell.padEnd(widths[k]),
    );
    return `${label.padEnd(labelWidth)}  ${drawn.join("")}`.trimEnd();
  };
  return rows.map(line).join("\n");
}

/** Remembers the latest `depth` cycles of some signals. */
export class Recorder {
  private readonly probes: Probe[] = [];
  private frames: Frame[] = [];

  constructor(
    private readonly simulator: Simulator,
    private readonly depth: number,
    window?: CycleWindow,
  ) {
    simulator.watch((cycle, inReset) => {
      // A cycle that an assertion stopped comes again. The values that failed stay.
      const stopped = this.frames.at(-1)?.cycle === cycle ? this.frames.pop() : undefined;
      this.frames.push(stopped ? { ...stopped, inReset } : this.frame(inReset));
      if (this.frames.length > 2 * depth) this.frames = this.frames.slice(-depth);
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

  /** The recorded cycles and the current one. */
  render(paths: readonly string[], { from = 0, to = Infinity, mark, lane = 0 }: WaveformLayout = {}): string {
    this.add(paths);
    const past = this.frames.filter(({ cycle }) => cycle < this.simulator.cycle).slice(-this.depth);
    const frames = [...past, this.frame(false)].filter(({ cycle }) => cycle >= from && cycle < to);
    const rows: Row[] = [{ label: "cycle", cells: frames.map(({ cycle }) => String(cycle)) }];
    if (frames.some(({ inReset }) => inReset)) {
      rows.push({ label: "(reset)", cells: frames.map(({ inReset }) => String(Number(inReset))), isLevel: true });
    }
    rows.push(...paths.flatMap((path) => this.rowsOf(this.simulator.probe(path), frames, lane)));
    if (mark !== undefined) rows.push({ label: "", cells: frames.map(({ cycle }) => (cycle === mark ? "^" : "")) });
    return layOut(rows);
  }

  private frame(inReset: boolean): Frame {
    return { cycle: this.simulator.cycle, inReset, values: this.probes.map((probe) => probe.words()) };
  }

  private rowsOf(probe: Probe, frames: readonly Frame[], wantedLane: number): Row[] {
    const { path, type, node } = probe;
    const index = this.probes.indexOf(probe);
    const states = this.simulator.netlist.stateRegisters.find(({ register }) => register === node)?.states;
    const firstLanes = Array.from({ length: type.lanes > LANES_SHOWN ? 1 : type.lanes }, (_, lane) => lane);
    const lanes = new Set([...firstLanes, ...(wantedLane < type.lanes ? [wantedLane] : [])]);
    return [...lanes].map((lane) => ({
      label: type.lanes === 1 ? path : `${path}[${lane}]`,
      isLevel: !states && sameType({ ...type, lanes: 1 }, bit),
      cells: frames.map(({ values }) => {
        const words = values.at(index);
        return words && (states?.[words[0]] ?? laneText(type, words, lane));
      }),
    }));
  }
}
