/** The reference back end: every node on every cycle, straight from the operator table. */
import { dependencyOrder } from "../netlist/graph.js";
import {
  type Check,
  combinationalOperands,
  type DelayNode,
  holdsState,
  type Memory,
  type Netlist,
  type Node,
  type RegisterNode,
} from "../netlist/netlist.js";
import { evaluateGather, evaluateOperation } from "../netlist/operators.js";
import { encode, type Lanes, lanesToWords, wordsToLanes } from "../../support/numbers/values.js";
import type { Backend, RunOutcome } from "./backend.js";

function initialStages(node: RegisterNode | DelayNode): Lanes[] {
  return new Array<Lanes>(node.kind === "delay" ? node.cycles : 1).fill(node.init);
}

export class Interpreter implements Backend {
  private readonly order: Node[];
  private readonly values: Lanes[];
  /** What each register and delay line holds, the oldest stage first. */
  private readonly stages = new Map<RegisterNode | DelayNode, Lanes[]>();
  private readonly contents = new Map<Memory, BigUint64Array>();
  private readonly coverHits = new Map<Check, number>();
  private settled = false;

  constructor(private readonly netlist: Netlist) {
    this.order = dependencyOrder(netlist.nodes, combinationalOperands);
    this.values = netlist.nodes.map((node) => encode(node.type, 0));
    for (const node of netlist.nodes) if (holdsState(node)) this.stages.set(node, initialStages(node));
    for (const memory of netlist.memories) {
      const elements = new BigUint64Array(memory.size);
      elements.set(memory.init);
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

  run(limit: number, until: readonly Node[]): RunOutcome {
    for (let cycles = 0; cycles < limit; cycles++) {
      this.settle();
      if (until.some((node) => this.isHigh(node))) return { cycles };
      const sampled = this.netlist.checks.filter((check) => this.isHigh(check.when));
      const failed = sampled.find((check) => check.kind === "assert" && !this.isHigh(check.condition));
      if (failed) return { cycles, failed };
      for (const check of sampled) {
        if (check.kind === "cover" && this.isHigh(check.condition)) this.coverHits.set(check, this.hits(check) + 1);
      }
      this.clockEdge();
    }
    return { cycles: limit };
  }

  reset(): void {
    this.settle();
    this.clockEdge();
    for (const node of this.stages.keys()) if (node.reset) this.stages.set(node, initialStages(node));
  }

  readMemory(memory: Memory, first: number, count: number): Uint32Array {
    return lanesToWords(memory.element, Array.from(this.contents.get(memory)!.subarray(first, first + count)));
  }

  hits(cover: Check): number {
    return this.coverHits.get(cover) ?? 0;
  }

  private isHigh(node: Node): boolean {
    return this.values[node.id][0] === 1n;
  }

  private settle(): void {
    if (this.settled) return;
    for (const node of this.order) this.values[node.id] = this.evaluate(node);
    this.settled = true;
  }

  private evaluate(node: Node): Lanes {
    const operands = node.operands.map((operand) => this.values[operand.id]);
    switch (node.kind) {
      case "constant":
        return node.value;
      case "wire":
        return operands[0] ?? this.values[node.id];
      case "operation":
        return evaluateOperation(node, operands);
      case "gather":
        return evaluateGather(node.picks, operands);
      case "register":
      case "delay":
        return this.stages.get(node)![0];
      case "read": {
        const first = Number(operands[0][0]) * node.type.lanes;
        if (first >= node.memory.size) return encode(node.type, 0);
        return Array.from(this.contents.get(node.memory)!.subarray(first, first + node.type.lanes));
      }
    }
  }

  private clockEdge(): void {
    for (const [node, stages] of this.stages) {
      const [next, enable] = node.operands;
      if (enable && !this.isHigh(enable)) continue;
      stages.shift();
      stages.push(this.values[next.id]);
    }
    for (const [memory, elements] of this.contents) {
      for (const { address, data, enable } of memory.writes) {
        const first = Number(this.values[address.id][0]) * data.type.lanes;
        if (this.isHigh(enable) && first < memory.size) elements.set(this.values[data.id], first);
      }
    }
    this.settled = false;
  }
}
