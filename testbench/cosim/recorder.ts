/** Streams what a simulator sees and shows to a vector file, for the bench to replay. */
import { createHash } from "node:crypto";
import { MIB } from "../../rtl-model/support/basics/bytes.js";
import { describeType } from "../../rtl-model/support/numbers/types.js";
import { type Node, pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Probe } from "../../rtl-model/toolchain/simulation/probe.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Layout } from "./layout.js";
import { type Qualifier, qualifiersOf, type ValidOption } from "./qualifiers.js";
import { CosimError } from "./tools.js";
import { type Steps, VectorWriter } from "./vectors.js";

export interface Comparison {
  /** Paths of inner signals to compare as well as the outputs. The simulator must be able to probe them. */
  readonly signals?: readonly string[];
  readonly valid?: ValidOption;
}

export interface RecordOptions extends Comparison {
  /** The most MiB that the file may have. */
  readonly limit?: number;
}

const MAIN_CLOCK = 1;

export class Recorder {
  /** Word 0 is the reset. */
  readonly stimulus: Layout;
  readonly response: Layout;
  /** Tells a vector file of these signals from one of others. */
  readonly signature: string;
  /** How many signals were asked for. Their valid bits are compared too. */
  readonly signals: number;
  readonly qualifiers: Map<Node, Qualifier>;
  /** Whether outputs may be unknown until a reset at power-up is over. */
  readonly excusesPowerUp: boolean;
  /** The valid bits that have not yet been high. */
  readonly neverHigh: Set<Probe>;
  /** The main clock's edges. */
  cycles = 0;
  /** Why the recording is of no use, whatever became of the error. */
  refusal?: CosimError;
  private hasEdges = false;
  /** The numbers of the steps without an edge of the main clock. */
  private readonly otherSteps: number[] = [];
  private readonly inputs: Probe[];
  private readonly outputs: Probe[];
  private readonly vectors: VectorWriter;
  private readonly words: Uint32Array;
  private readonly limit: number;
  private stopWatching: () => void;

  constructor(
    readonly simulator: Simulator,
    path: string,
    { signals = [], valid, limit = Infinity }: RecordOptions = {},
  ) {
    if (simulator.cycle !== 0) throw new RangeError(`a recording starts at power-up, not in cycle ${simulator.cycle}`);
    const { inputs, outputs, name } = simulator.netlist.top;
    const probe = (node: Node): Probe => simulator.probe(pathOf(node));
    const compared = [...new Set([...outputs, ...signals.map((signal) => simulator.probe(signal).node)])];
    if (compared.length === 0) {
      throw new CosimError(`${name} has no outputs, so nothing would be compared; name inner ones in signals`);
    }
    this.signals = compared.length;
    this.qualifiers = qualifiersOf(simulator, compared, valid);
    this.excusesPowerUp = valid !== "none";
    const validBits = [...this.qualifiers.values()].map((qualifier) => qualifier.valid);
    this.neverHigh = new Set(validBits.map(probe));
    this.stimulus = new Layout(inputs, 1);
    this.response = new Layout([...new Set([...compared, ...validBits])]);
    const layouts = [this.stimulus, this.response];
    [this.inputs, this.outputs] = layouts.map(({ fields }) => fields.map(({ node }) => probe(node)));
    const shape = layouts.map(({ fields }) => fields.map(({ node }) => [pathOf(node), describeType(node.type)]));
    const described = JSON.stringify([simulator.clocks.map((clock) => clock.name), shape]);
    this.signature = createHash("sha256").update(described).digest("hex").slice(0, 8);
    this.words = new Uint32Array(this.stimulus.words + this.response.words);
    this.limit = limit;
    this.vectors = new VectorWriter(path, this.signature, this.words.length);
    this.stopWatching = this.watch();
    // Inputs that come and go between two edges may reset something.
    simulator.onResetsSettle = (inReset) => this.record({ count: 1, clocks: 0, compared: false }, inReset);
    simulator.onOverride = (signal) =>
      this.refuse(`${signal} is overridden in cycle ${simulator.cycle}, but only a module's inputs can be replayed`);
  }

  /** The main clock's cycle in which a step lies. */
  cycleAt(step: number): number {
    return step - this.otherSteps.filter((other) => other < step).length;
  }

  /** Clocks with the inputs held and nothing compared. Returns the seconds that this took. */
  tickTimed(cycles: number): number {
    if (this.simulator.clocks.length > 1) throw new RangeError("only a circuit with one clock can be timed");
    this.stopWatching();
    this.record({ count: cycles, clocks: MAIN_CLOCK, compared: false }, false);
    const started = performance.now();
    this.simulator.tick(cycles);
    const seconds = (performance.now() - started) / 1000;
    this.stopWatching = this.watch();
    return seconds;
  }

  /** Adds what the last edge brought, and refuses a recording whose replay would prove nothing. */
  finish(): void {
    if (this.refusal) throw this.refusal;
    if (!this.hasEdges) {
      throw new CosimError("no clock rose, so nothing would be compared; tick after each change of the inputs");
    }
    this.record({ count: 1, clocks: 0, compared: true }, false);
    for (const [node, { valid, isStated }] of this.qualifiers) {
      if (!this.neverHigh.has(this.simulator.probe(pathOf(valid)))) continue;
      if (isStated) throw new CosimError(`${pathOf(valid)} is never high, so ${pathOf(node)} would never be compared`);
      this.qualifiers.delete(node);
    }
  }

  close(): void {
    this.stopWatching();
    this.simulator.onResetsSettle = undefined;
    this.simulator.onOverride = undefined;
    this.vectors.close();
  }

  private watch(): () => void {
    const { simulator } = this;
    const rising = (): number =>
      simulator.nextEdge.clocks.reduce((mask, clock) => mask | (1 << simulator.clocks.indexOf(clock)), 0);
    return simulator.watch((_, inReset) => this.record({ count: 1, clocks: rising(), compared: true }, inReset));
  }

  private record(steps: Steps, inReset: boolean): void {
    const { words, vectors } = this;
    words[0] = Number(inReset);
    this.stimulus.sample(this.inputs, words);
    this.response.sample(this.outputs, words.subarray(this.stimulus.words));
    if (steps.compared && !inReset) for (const valid of this.neverHigh) if (valid.get()) this.neverHigh.delete(valid);
    if (steps.clocks & MAIN_CLOCK) this.cycles += steps.count;
    else this.otherSteps.push(vectors.steps);
    this.hasEdges ||= steps.clocks !== 0;
    vectors.add(steps, words);
    if (vectors.bytes > this.limit * MIB) {
      this.refuse(`the vectors pass ${this.limit} MiB in cycle ${this.cycles}; record a shorter run`);
    }
  }

  private refuse(why: string): never {
    throw (this.refusal ??= new CosimError(why));
  }
}

/** Records the simulator that `exercise` gives to `start`, from power-up until `exercise` ends. */
export async function record(
  path: string,
  options: RecordOptions,
  exercise: (start: (simulator: Simulator) => Recorder) => unknown,
): Promise<Recorder> {
  let recorder: Recorder | undefined;
  try {
    await exercise((simulator) => (recorder = new Recorder(simulator, path, options)));
    recorder!.finish();
    return recorder!;
  } catch (error) {
    throw recorder?.refusal ?? error;
  } finally {
    recorder?.close();
  }
}
