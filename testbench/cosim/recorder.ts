/**
 * Streams what a simulator sees and shows to a file, for the benches to replay. The file lives only as long as one
 * replay. Each record is, in 32-bit little-endian words: a number of steps, flags, a mask of the clocks that rise in
 * each step, the stimulus (word 0 is reset), and the expected response.
 */
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { Layout } from "./layout.js";

export const HEADER_WORDS = 3;
/** Steps with either flag are not compared. The bench times these. */
export const TIMED = 1;
/** Inputs that came and went between two edges, and may have reset something. */
const PASSING = 2;

const MAIN_CLOCK = 1;

const MOST_CYCLES_IN_A_RECORD = 2 ** 31 - 1;

export class Recorder {
  readonly stimulus: Layout;
  readonly response: Layout;
  /** The main clock's edges. */
  cycles = 0;
  /** The numbers of the steps without one. */
  private readonly otherSteps: number[] = [];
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
    simulator.onResetsSettle = (inReset) => this.record(1, PASSING, 0, inReset);
  }

  /** The main clock's cycle in which a step lies. */
  cycleAt(step: number): number {
    return step - this.otherSteps.filter((other) => other < step).length;
  }

  /** Clocks with the inputs held and nothing watching, as the bench will. Returns the seconds that this took. */
  tickTimed(cycles: number): number {
    if (this.simulator.clocks.length > 1) throw new RangeError("only a circuit with one clock can be timed");
    this.stopWatching();
    this.record(cycles, TIMED, MAIN_CLOCK, false);
    const started = performance.now();
    this.simulator.tick(cycles);
    const seconds = (performance.now() - started) / 1000;
    this.stopWatching = this.watch();
    return seconds;
  }

  close(): void {
    this.stopWatching();
    this.simulator.onResetsSettle = undefined;
    this.flush();
    closeSync(this.file);
  }

  private watch(): () => void {
    const { simulator } = this;
    const rising = (): number =>
      simulator.nextEdge.clocks.reduce((mask, clock) => mask | (1 << simulator.clocks.indexOf(clock)), 0);
    return simulator.watch((_, inReset) => this.record(1, 0, rising(), inReset));
  }

  private record(cycles: number, flags: number, clocks: number, inReset: boolean): void {
    const { next, pending } = this;
    next.set([cycles, flags, clocks, Number(inReset)]);
    this.stimulus.sample(this.inputs, next.subarray(HEADER_WORDS));
    this.response.sample(this.outputs, next.subarray(HEADER_WORDS + this.stimulus.words));
    if (clocks & MAIN_CLOCK) this.cycles += cycles;
    else this.otherSteps.push(this.cycles + this.otherSteps.length);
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
