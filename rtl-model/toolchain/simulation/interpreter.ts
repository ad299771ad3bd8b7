/** The reference back end: every node on every cycle, straight from the operator table. */
import { dependencyOrder } from "../netlist/graph.js";
import {
  type AsyncReset,
  type Check,
  combinationalOperands,
  type DelayNode,
  holdsState,
  type Memory,
  type Netlist,
  type Node,
  type RegisterNode,
  stagesIn,
} from "../netlist/netlist.js";
import { evaluateGather, evaluateOperation } from "../netlist/operators.js";
import { encode, type Lanes, lanesToWords, wordsToLanes } from "../../support/numbers/values.js";
import type { Backend, RunOutcome } from "./backend.js";
import { type Clocked, clockOf, Timeline } from "../netlist/clocks.js";
import { isWide } from "../../support/numbers/types.js";

function initialStages(node: RegisterNode | DelayNode): Lanes[] {
  return new Array<Lanes>(stagesIn(node)).fill(node.init);
}

export class Interpreter implements Backend {
  private readonly order: Node[];
  private readonly values: Lanes[];
  /** What each register and delay line holds, the oldest stage first. */
  private readonly stages = new Map<RegisterNode | DelayNode, Lanes[]>();
  private readonly contents = new Map<Memory, BigUint64Array | bigint[]>();
  private readonly coverHits = new Map<Check, number>();
  private readonly timeline: Timeline;
  private readonly counts: number[];
  private inReset = false;
  private settled = false;

  constructor(private readonly netlist: Netlist) {
    this.timeline = new Timeline(netlist.clocks);
    this.counts = netlist.clocks.map(() => 0);
    this.order = dependencyOrder(netlist.nodes, combinationalOperands);
    this.values = netlist.nodes.map((node) => encode(node.type, 0));
    for (const node of netlist.nodes) if (holdsState(node)) this.stages.set(node, initialStages(node));
    for (const memory of netlist.memories) {
      const { element, size, init } = memory;
      const elements = isWide(element) ? new Array<bigint>(size).fill(0n) : new BigUint64Array(size);
      init.forEach((lane, k) => (elements[k] = lane));
      this.contents.set(memory, elements);
    }
  }

  reader(node: Node): () => Uint32Array {
    return () => {
      this.settle();
      return lanesToWords(node.type, this.values[node.id]);
    };
  }

  writer(node: Node): (words: Uint32Array) => void {
    return (words) => {
      this.values[node.id] = wordsToLanes(node.type, words);
      this.settled = false;
    };
  }

  deposit(node: RegisterNode, words: Uint32Array): boolean {
    this.stages.set(node, [wordsToLanes(node.type, words)]);
    this.settled = false;
    return true;
  }

  run(limit: number, until: readonly Node[], counted = 1): RunOutcome {
    for (let cycles = 0; cycles < limit;) {
      this.settle();
      if (until.some((node) => this.isHigh(node))) return { cycles };
      const { mask } = this.timeline.after(this.counts);
      const sampled = this.netlist.checks.filter((check) => this.rises(check, mask) && this.isHigh(check.when));
      const failed = sampled.find((check) => check.kind === "assert" && !this.isHigh(check.condition));
      if (failed) return { cycles, failed };
      for (const check of sampled) {
        if (check.kind === "cover" && this.isHigh(check.condition)) this.coverHits.set(check, this.hits(check) + 1);
      }
      this.clockEdge(mask);
      if (mask & counted) cycles++;
    }
    return { cycles: limit };
  }

  holdReset(high: boolean): void {
    this.inReset = high;
    this.settled = false;
  }

  reset(): void {
    this.settle();
    const { mask } = this.timeline.after(this.counts);
    this.clockEdge(mask);
    for (const node of this.stages.keys()) {
      if (node.reset && this.rises(node, mask)) this.stages.set(node, initialStages(node));
    }
  }

  edgeCounts(): number[] {
    return [...this.counts];
  }

  readMemory(memory: Memory, first: number, count: number): Uint32Array {
    return lanesToWords(memory.element, Array.from(this.contents.get(memory)!.slice(first, first + count)));
  }

  hits(cover: Check): number {
    return this.coverHits.get(cover) ?? 0;
  }

  save(): () => void {
    const [values, counts, hits] = [[...this.values], [...this.counts], new Map(this.coverHits)];
    const stages = [...this.stages].map(([node, lanes]) => [node, [...lanes]] as const);
    const contents = [...this.contents].map(([memory, elements]) => [memory, elements.slice()] as const);
    return () => {
      Object.assign(this.values, values);
      Object.assign(this.counts, counts);
      for (const check of this.coverHits.keys()) this.coverHits.set(check, hits.get(check) ?? 0);
      for (const [node, lanes] of stages) this.stages.set(node, [...lanes]);
      for (const [memory, elements] of contents) this.contents.set(memory, elements.slice());
      this.settled = false;
    };
  }

  settle(): void {
    if (this.settled) return;
    for (const node of this.order) this.values[node.id] = this.evaluate(node);
    this.settled = true;
  }

  private isHigh(node: Node): boolean {
    return this.values[node.id][0] === 1n;
  }

  private rises(item: Clocked, mask: number): boolean {
    return (mask >> this.netlist.clocks.indexOf(clockOf(item))) % 2 === 1;
  }

  private isCleared(node: RegisterNode | DelayNode): node is RegisterNode & { asyncReset: AsyncReset } {
    return (
      node.kind === "register" && !!node.asyncReset && this.isHigh(node.asyncReset.signal) !== node.asyncReset.activeLow
    );
  }

  private evaluate(node: Node): Lanes {
    const operands = node.operands.map((operand) => this.values[operand.id]);
    switch (node.kind) {
      case "constant":
        return node.value;
      case "reset":
        return [BigInt(this.inReset)];
      case "wire":
        return operands[0] ?? this.values[node.id];
      case "operation":
        return evaluateOperation(node, operands);
      case "gather":
        return evaluateGather(node.picks, operands);
      case "register":
      case "delay":
        if (this.isCleared(node)) this.stages.set(node, [node.asyncReset.value]);
        return this.stages.get(node)![0];
      case "read": {
        const first = Number(operands[0][0]) * node.type.lanes;
        if (first >= node.memory.size) return encode(node.type, 0);
        return Array.from(this.contents.get(node.memory)!.slice(first, first + node.type.lanes));
      }
    }
  }

  private clockEdge(mask: number): void {
    for (const [node, stages] of this.stages) {
      const [next, enable] = node.operands;
      if (!this.rises(node, mask) || (enable && !this.isHigh(enable)) || this.isCleared(node)) continue;
      stages.shift();
      stages.push(this.values[next.id]);
    }
    for (const [memory, elements] of this.contents) {
      for (const port of memory.writes) {
        const { address, data, enable } = port;
        const first = Number(this.values[address.id][0]) * data.type.lanes;
        const enables = this.values[enable.id];
        if (!this.rises(port, mask) || first >= memory.size || !enables.includes(1n)) continue;
        this.values[data.id].forEach((lane, k) => {
          if (enables[k] ?? enables[0]) elements[first + k] = lane;
        });
      }
    }
    this.counts.forEach((_, clock) => (this.counts[clock] += (mask >> clock) % 2));
    this.settled = false;
  }
}
