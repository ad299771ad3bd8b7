/** A netlist with one clock as gates and latches. One step is one cycle of the simulator. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { Lanes } from "../../../rtl-model/support/numbers/values.js";
import { dependencyOrder } from "../../../rtl-model/toolchain/netlist/graph.js";
import {
  combinationalOperands,
  type DelayNode,
  driversOf,
  holdsState,
  type Memory,
  type Node,
  pathOf,
  type ReadNode,
  type RegisterNode,
  stagesIn,
} from "../../../rtl-model/toolchain/netlist/netlist.js";
import { type FloatUnit, floatUnitOf } from "../../../rtl-model/toolchain/systemverilog/library/float-units.js";
import { Aig, type Literal, LOW, MAX_GATES, nodeOf, TooManyGates } from "./aig.js";
import type { Latch, Template } from "./aiger.js";
import { mergeEqualLatches } from "./merge.js";
import { chosen, constantWord, equal, integerLane, resized, type Word } from "./words.js";

/** A variable that is no latch takes any value in each cycle. */
export interface System {
  readonly aig: Aig;
  /** By node. */
  readonly latches: Map<number, Latch>;
}

/** Adds a latch. `next` gets its present value. */
export function addLatch({ aig, latches }: System, init: boolean, next: (now: Literal) => Literal): Literal {
  const now = aig.variable();
  latches.set(nodeOf(now), { init, next: next(now) });
  return now;
}

/** A word of a memory takes about this many gates a bit, with one port of each kind. */
const GATES_PER_STORED_BIT = 7;

export class Circuit implements System {
  readonly aig = new Aig();
  readonly latches = new Map<number, Latch>();
  /** High in cycle 0 alone. */
  readonly first = addLatch(this, true, () => LOW);
  /** The top module's inputs and the undefined values that matter, by lane. */
  readonly inputs = new Map<Node, readonly Word[]>();
  /** What the bits without an initial value hold in cycle 0. The others are low. */
  readonly powerUp = new Map<RegisterNode | Memory, readonly Word[]>();
  readonly reset: Literal;
  private readonly choices = new Map<string, Word[]>();
  /** What each memory's elements hold now. */
  private readonly contents = new Map<Memory, readonly Word[]>();
  private readonly roots = new Map<Node, readonly Word[]>();
  private readonly values = new Map<Node, readonly Word[]>();
  /** What a register or delay line holds, the oldest stage first; or a memory's elements, as one stage. */
  private readonly stages = new Map<Node | Memory, (readonly Word[])[]>();

  private constructor(
    resetOf: (circuit: Circuit) => Literal,
    private readonly floats: ReadonlyMap<FloatUnit, Template>,
    private readonly keyOf: (path: string) => string,
    private readonly startsAtZero: boolean,
  ) {
    this.reset = resetOf(this);
  }

  /** Of all that the roots depend on. Undefined values whose paths have one key are chosen alike. */
  static async of(
    roots: readonly Node[],
    resetOf: (circuit: Circuit) => Literal,
    templateFor: (unit: FloatUnit) => Promise<Template>,
    keyOf = (path: string): string => path,
    startsAtZero = false,
  ): Promise<Circuit> {
    const nodes = dependencyOrder(dependencyOrder(roots, driversOf), combinationalOperands);
    const memories = new Set(nodes.flatMap((node) => (node.kind === "read" ? [node.memory] : [])));
    const stored = [...memories].reduce((bits, { size, element }) => bits + size * element.width, 0);
    if (stored * GATES_PER_STORED_BIT > MAX_GATES) throw new TooManyGates();
    const floats = new Map<FloatUnit, Template>();
    for (const unit of new Set(nodes.flatMap((node) => floatUnitOf(node) ?? []))) {
      floats.set(unit, await templateFor(unit));
    }

    const circuit = new Circuit(resetOf, floats, keyOf, startsAtZero);
    for (const memory of memories) circuit.addMemory(memory);
    for (const node of nodes) circuit.values.set(node, circuit.build(node));
    for (const node of nodes) if (holdsState(node)) circuit.clock(node);
    for (const memory of memories) circuit.write(memory);
    const merged = mergeEqualLatches(circuit.aig, circuit.latches);
    for (const node of roots) {
      circuit.roots.set(
        node,
        circuit.values.get(node)!.map((word) => word.map(merged)),
      );
    }
    return circuit;
  }

  /** Of a root, by lane. */
  wordsOf(node: Node): readonly Word[] {
    return this.roots.get(node)!;
  }

  bitOf(node: Node): Literal {
    return this.wordsOf(node)[0][0];
  }

  private built(node: Node): readonly Word[] {
    return this.values.get(node)!;
  }

  private variables(lanes: number, width: number): Word[] {
    return range(lanes).map(() => range(width).map(() => this.aig.variable()));
  }

  private choice(owner: Node | Memory, lanes: number, width: number): Word[] {
    const key = `${this.keyOf(pathOf(owner))} ${lanes} ${width}`;
    return this.choices.get(key) ?? this.choices.set(key, this.variables(lanes, width)).get(key)!;
  }

  /** A latch starts at a constant, so a bit without an initial value is a free variable in cycle 0. */
  private poweredUp(holder: RegisterNode | Memory, held: readonly Word[]): readonly Word[] {
    const { aig, first } = this;
    if (!holder.unset || this.startsAtZero) return held;
    const masks = holder.unset.map((mask) => constantWord(mask, held[0].length));
    const free = this.choice(holder, held.length, held[0].length).map((word, k) =>
      word.map((bit, at) => aig.and(bit, masks[k][at])),
    );
    this.powerUp.set(holder, free);
    return held.map((word, k) => word.map((bit, at) => aig.or(bit, aig.and(first, free[k][at]))));
  }

  private addMemory(memory: Memory): void {
    const { size, element, init, writes } = memory;
    const constants = (): Word[] => range(size).map((k) => constantWord(init[k] ?? 0n, element.width));
    const held = writes.length > 0 || memory.unset ? this.variables(size, element.width) : constants();
    this.stages.set(memory, [held]);
    this.contents.set(memory, this.poweredUp(memory, held));
  }

  private build(node: Node): readonly Word[] {
    const { type } = node;
    const operands = node.operands.map((operand) => this.built(operand));
    switch (node.kind) {
      case "constant":
        return node.value.map((lane) => constantWord(lane, type.width));
      case "reset":
        return [[this.reset]];
      case "wire":
        if (node.undefinedAs) return this.inputs.set(node, this.choice(node, type.lanes, type.width)).get(node)!;
        return operands[0] ?? this.inputs.set(node, this.variables(type.lanes, type.width)).get(node)!;
      case "gather":
        return node.picks.map(({ operand, lane }) => operands[operand][lane]);
      case "read":
        return this.read(node);
      case "register":
      case "delay": {
        const stages = range(stagesIn(node)).map(() => this.variables(type.lanes, type.width));
        this.stages.set(node, stages);
        return this.unlessCleared(node, node.kind === "register" ? this.poweredUp(node, stages[0]) : stages[0]);
      }
      case "operation": {
        const unit = floatUnitOf(node);
        return range(type.lanes).map((lane) => {
          const words = operands.map((all) => all[all.length === 1 ? 0 : lane]);
          if (!unit) return integerLane(this.aig, node, words);
          const [a_i, b_i] = words.map((word, k) => resized(word, node.operands[k].type, 32));
          return this.floats.get(unit)!(this.aig, { a_i, b_i });
        });
      }
    }
  }

  private forced(select: Literal, value: Lanes, words: readonly Word[]): readonly Word[] {
    return words.map((word, lane) => chosen(this.aig, select, constantWord(value[lane], word.length), word));
  }

  private unlessCleared(node: RegisterNode | DelayNode, words: readonly Word[]): readonly Word[] {
    if (node.kind !== "register" || !node.asyncReset) return words;
    const { signal, activeLow, value } = node.asyncReset;
    return this.forced(this.built(signal)[0][0] ^ Number(activeLow), value, words);
  }

  private hold(now: readonly Word[], next: readonly Word[], init: Lanes): void {
    now.forEach((word, lane) => {
      const start = constantWord(init[lane] ?? 0n, word.length);
      word.forEach((bit, k) => this.latches.set(nodeOf(bit), { next: next[lane][k], init: start[k] !== LOW }));
    });
  }

  private clock(node: RegisterNode | DelayNode): void {
    const [data, enable] = node.operands;
    const stages = this.stages.get(node)!;
    stages.forEach((now, k) => {
      let next = stages[k + 1] ?? this.built(data);
      if (enable) {
        next = next.map((word, lane) => chosen(this.aig, this.built(enable)[0][0], word, this.built(node)[lane]));
      }
      if (node.reset) next = this.forced(this.reset, node.init, next);
      this.hold(now, this.unlessCleared(node, next), node.init);
    });
  }

  private read({ memory, type, operands }: ReadNode): readonly Word[] {
    const [elements, [address]] = [this.contents.get(memory)!, this.built(operands[0])];
    const zero = constantWord(0n, type.width);
    return range(type.lanes).map((lane) => {
      let words = range(memory.size / type.lanes).map((k) => elements[k * type.lanes + lane]);
      for (const bit of address) {
        const pairs = range(Math.ceil(words.length / 2));
        words = pairs.map((k) => chosen(this.aig, bit, words[2 * k + 1] ?? zero, words[2 * k]));
      }
      return words[0];
    });
  }

  private write(memory: Memory): void {
    if (memory.writes.length === 0 && !memory.unset) return;
    const { aig } = this;
    const [now] = this.stages.get(memory)!;
    const next = [...this.contents.get(memory)!];
    for (const port of memory.writes) {
      const [[address], data, enables] = [port.address, port.data, port.enable].map((pin) => this.built(pin));
      for (const k of range(Math.min(memory.size / data.length, 2 ** address.length))) {
        const addressed = equal(aig, address, constantWord(BigInt(k), address.length));
        data.forEach((word, lane) => {
          const [[enable], element] = [enables[lane] ?? enables[0], k * data.length + lane];
          next[element] = chosen(aig, aig.and(addressed, enable), word, next[element]);
        });
      }
    }
    this.hold(now, next, memory.init);
  }
}
