/** Runs a compiled module as a back end. Reset is rare, so it is done here rather than in the clocked code. */
import { type CircuitImage, Depth, type InitialState, runsOf } from "../compiler/image.js";
import type { CircuitExports } from "../compiler/module-shell.js";
import type { Check, Memory, Netlist, Node } from "../netlist/netlist.js";
import { lanesToWords, wordsPerLane } from "../../support/numbers/values.js";
import type { Backend, RunOutcome } from "./backend.js";

export class CompiledCircuit implements Backend {
  private readonly code: CircuitExports;
  private readonly words: Uint32Array;
  private readonly resetSignal: Node | undefined;
  /** What a clock edge needs. */
  private readonly edgeDepth: Depth;
  private settled = Depth.none;

  constructor(
    private readonly netlist: Netlist,
    private readonly image: CircuitImage,
  ) {
    // V8 looks up the exports object's own properties slowly.
    this.code = {
      ...new WebAssembly.Instance(new WebAssembly.Module(image.binary)).exports,
    } as unknown as CircuitExports;
    this.edgeDepth = image.depths ? Depth.state : Depth.all;
    this.words = new Uint32Array(this.code.memory.buffer);
    for (const memory of netlist.memories) {
      for (const { address, first, count } of this.runs(memory, 0, memory.init.length)) {
        this.words.set(lanesToWords(memory.element, memory.init.slice(first, first + count)), address / 4);
      }
    }
    this.resetSignal = netlist.nodes.find(({ kind }) => kind === "reset");
    this.restore(image.state);
    this.code.start();
  }

  reader(node: Node): () => Uint32Array {
    const [view, depth] = [this.view(node), this.depthOf(node)];
    return () => {
      this.settleTo(depth);
      return view;
    };
  }

  writer(node: Node): (words: Uint32Array) => void {
    const view = this.view(node);
    return (words) => {
      for (let k = 0; k < view.length; k++) {
        if (view[k] !== words[k]) this.settled = Depth.none;
        view[k] = words[k];
      }
    };
  }

  deposit(node: Node, words: Uint32Array): boolean {
    const isKept = this.image.state.some(({ address, slots }) => slots === 1 && address === this.image.probes[node.id]);
    if (isKept) this.writer(node)(words);
    return isKept;
  }

  run(limit: number, until: readonly Node[], counted: number): RunOutcome {
    if (limit === 0) return { cycles: 0 };
    let entry = this.image.stopList / 4;
    let depth = this.edgeDepth;
    for (const node of until) {
      this.words[entry++] = this.image.probes[node.id];
      depth = Math.max(depth, this.depthOf(node));
    }
    this.words[entry] = 0;
    const cycles = this.code.run(limit, Number(this.settled >= depth), counted, depth);
    this.settled = cycles < limit ? depth : Depth.none;
    const failed = cycles < limit ? (this.code.failed.value as number) : 0;
    if (failed === 0) return { cycles };
    this.code.failed.value = 0;
    return { cycles, failed: this.netlist.checks[failed - 1] };
  }

  holdReset(high: boolean): void {
    if (this.resetSignal) this.writer(this.resetSignal)(Uint32Array.of(Number(high)));
  }

  reset(): void {
    this.settle();
    const rising = this.code.rising.value as number;
    this.code.edge();
    this.restore(this.image.state.filter(({ reset, clock }) => reset && rising & (1 << clock)));
    this.settled = Depth.none;
  }

  settle(): void {
    this.settleTo(this.edgeDepth);
  }

  edgeCounts(): number[] {
    return this.netlist.clocks.map((_, clock) => Number(this.code[`edges${clock}`].value));
  }

  readMemory(memory: Memory, first: number, count: number): Uint32Array {
    const perElement = wordsPerLane(memory.element);
    const result = new Uint32Array(count * perElement);
    for (const run of this.runs(memory, first, count)) {
      const start = run.address / 4;
      result.set(this.words.subarray(start, start + run.count * perElement), (run.first - first) * perElement);
    }
    return result;
  }

  hits(cover: Check): number {
    const low = this.image.covers[this.netlist.checks.indexOf(cover)] / 4;
    return this.words[low] + this.words[low + 1] * 2 ** 32;
  }

  save(): () => void {
    const words = this.words.slice();
    const globals = Object.values(this.code).filter((item) => item instanceof WebAssembly.Global);
    const [values, { settled }] = [globals.map(({ value }): unknown => value), this];
    return () => {
      this.words.set(words);
      globals.forEach((global, k) => (global.value = values[k]));
      this.settled = settled;
    };
  }

  private depthOf(node: Node): Depth {
    return this.image.depths?.[node.id] ?? Depth.all;
  }

  private settleTo(depth: Depth): void {
    if (this.settled >= depth) return;
    this.code.settle(depth);
    this.settled = depth;
  }

  private view(node: Node): Uint32Array {
    const start = this.image.probes[node.id] / 4;
    return this.words.subarray(start, start + node.type.lanes * wordsPerLane(node.type));
  }

  private runs(memory: Memory, first: number, count: number): ReturnType<typeof runsOf> {
    const placement = this.image.memories[this.netlist.memories.indexOf(memory)];
    return runsOf(placement, 4 * wordsPerLane(memory.element), first, count);
  }

  private restore(states: readonly InitialState[]): void {
    const cycles = this.netlist.clocks.map((_, clock) => this.code[`cycle${clock}`].value as number);
    for (const { address, clock, slots, slotBytes, onTape, history } of states) {
      history.forEach((words, k) => {
        const ago = history.length - k;
        const slot = onTape ? (cycles[clock] & (slots - 1)) - ago : (cycles[clock] - ago) & (slots - 1);
        this.words.set(words, (address + slot * slotBytes) / 4);
      });
    }
  }
}
