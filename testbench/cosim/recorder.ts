/**
 * Streams what a simulator sees and shows to a file, for the benches to replay. The file lives only as long as one
 * replay. Each record is, in 32-bit little-endian words: a number of cycles, flags, the stimulus (word 0 is reset), and
 * the expected response.
 */
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { Layout } from "./layout.js";

export const HEADER_WORDS = 2;
/** Flags that are set: the bench times these cycles, and does not compare them. */
export const TIMED = 1;

const MOST_CYCLES_IN_A_RECORD = 2 ** 31 - 1;

export class Recorder {
  readonly stimulus: Layout;
  readonly response: Layout;
  cycles = 0;
  private readonly inputs: Probe[];
  private readonly outputs: Probe[];
  private readonly file: number;
  private pending: Uint32Array;
  private next: Uint32Array;
  private stopWatching: () => void;

  /** Compares the top module's outputs and the inner signals given. */
  constructor(
    readonly simulator: Simulator,
    path: string,
    innerSignals: readonly string[] = [],
  ) {
    if (simulator.cycle !== 0) throw new RangeError(`a recording starts at power-up, not in cycle ${simulator.cycle}`);
    const { inputs, outputs } = simulator.netlist.top;
    this.inputs = inputs.map((node) => simulator.probe(pathOf(node)));
    this.outputs = [...new Set([...outputs.map(pathOf), ...innerSignals])].map((name) => simulator.probe(name));
    this.stimulus = new Layout(inputs, 1);
    this.response = new Layout(this.outputs.map(({ node }) => node));
    this.pending = new Uint32Array(HEADER_WORDS + this.stimulus.words + this.response.words);
    this.next = this.pending.slice();
    this.file = openSync(path, "w");
    this.stopWatching = this.watch();
  }

  /** Clocks with the inputs held and nothing watching, as the bench will. Returns the seconds that this took. */
  tickTimed(cycles: number): number {
    this.stopWatching();
    this.record(cycles, TIMED, false);
    const started = performance.now();
    this.simulator.tick(cycles);
    const seconds = (performance.now() - started) / 1000;
    this.stopWatching = this.watch();
    return seconds;
  }

  close(): void {
    this.stopWatching();
    this.flush();
    closeSync(this.file);
  }

  private watch(): () => void {
    return this.simulator.watch((_, inReset) => this.record(1, 0, inReset));
  }

  private record(cycles: number, flags: number, inReset: boolean): void {
    const { next, pending } = this;
    next.set([cycles, flags, Number(inReset)]);
    this.stimulus.sample(this.inputs, next.subarray(HEADER_WORDS));
    this.response.sample(this.outputs, next.subarray(HEADER_WORDS + this.stimulus.words));
    this.cycles += cycles;
    if (pending[0] + cycles <= MOST_CYCLES_IN_A_RECORD && next.every((word, k) => k === 0 || word === pending[k])) {
      pending[0] += cycles;
      return;
    }
    this.flush();
    [this.pending, this.next] = [next, pending];
  }

  private flush(): void {
    if (this.pending[0] > 0) writeFileSync(this.file, this.pending);
  }
}
