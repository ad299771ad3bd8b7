/**
 * Covers gates with LUTs. Each tree of gates is packed from its leaves up, as into bins, and then a LUT that fits into
 * all that read it is copied into them. The method follows Chortle-crf (Francis, Rose and Vranesic, DAC 1991).
 */
import { Gate, type GateGraph, type Literal } from "./gate-graph.js";

/** The nodes or LUTs that feed a LUT. */
type Inputs = readonly number[];

interface Lut {
  /** The node that it makes, or helps to make. */
  readonly node: number;
  readonly inputs: number;
  /** Under 1 if a mapper can often do without it. */
  readonly share: number;
}

export interface Covering {
  readonly luts: Lut[];
  /** The bits of carry chains that have no LUT before them. */
  readonly bareCarries: number[];
  /** Nodes that something other than a LUT takes inverted, although no LUT makes them. */
  readonly inverted: number[];
  /** By node, whether anything depends on it. */
  readonly readers: Uint32Array;
  /** By node, the LUTs in series that make it, or 0 if that is not known. */
  readonly depths: Uint16Array;
}

/** The most bins that are tried for an input, which keeps a very wide gate from taking quadratic time. */
const BINS_TRIED = 12;
const NONE: Inputs = [];

export function cover(graph: GateGraph, outputs: readonly Literal[], size: number): Covering {
  return new Cover(graph, size).run(outputs);
}

class Cover {
  private readonly nodes: number;
  /** These are by node. */
  private readonly readers: Uint32Array;
  /** Bit 0 is set if something other than a gate takes it as it is, and bit 1 if inverted. */
  private readonly taken: Uint8Array;
  /** 1 if it is an inner part of a wide And or Xor. */
  private readonly isInner: Uint8Array;
  /** The sources on which it depends, if one LUT can take them all. */
  private readonly support: (Inputs | undefined)[];
  /** Those of the LUT that would make it. LUTs inside a wide gate are numbered after the nodes. */
  private readonly inputs: (Inputs | undefined)[];
  /** Each LUT after those that feed it. */
  private readonly order: number[] = [];
  /** The node to which each further LUT belongs. */
  private readonly within: number[] = [];
  private readonly fourWays = new Set<number>();

  constructor(
    private readonly graph: GateGraph,
    private readonly size: number,
  ) {
    this.nodes = graph.kinds.length;
    this.readers = new Uint32Array(this.nodes);
    this.taken = new Uint8Array(this.nodes);
    this.isInner = new Uint8Array(this.nodes);
    this.support = new Array<Inputs | undefined>(this.nodes).fill(undefined);
    this.inputs = new Array<Inputs | undefined>(this.nodes).fill(undefined);
  }

  run(outputs: readonly Literal[]): Covering {
    const { nodes, readers, taken, inputs, graph } = this;
    this.findReaders(outputs);
    this.findInnerGates();
    for (let node = 0; node < nodes; node++) if (readers[node] > 0) this.pack(node);
    const kept = this.copyIntoReaders(this.needed());

    const covering: Covering = { luts: [], bareCarries: [], inverted: [], readers, depths: this.depths() };
    for (const lut of kept) {
      const node = lut < nodes ? lut : this.within[lut - nodes];
      const made = { node, inputs: inputs[lut]!.length, share: this.topsFourWay(lut) ? 0.5 : 1 };
      if (made.inputs > 1) covering.luts.push(made);
      // A gate's readers take it in either polarity, but a sum's LUT stays as it is for them.
      const isWantedTwice = graph.kinds[lut] === Gate.Sum ? taken[lut] & 2 && readers[lut] > 1 : taken[lut] === 3;
      if (made.inputs > 1 && isWantedTwice) covering.luts.push(made);
    }
    for (let node = 1; node < nodes; node++) {
      if (readers[node] === 0 || graph.kinds[node] >= Gate.Sum) continue;
      if (taken[node] & 2 && graph.kinds[node] !== Gate.Tied) covering.inverted.push(node);
      if (graph.kinds[node] === Gate.Carry && !graph.isGate(graph.operands[3 * node])) covering.bareCarries.push(node);
    }
    return covering;
  }

  /** A node that no output depends on, even through registers, has none. */
  private findReaders(outputs: readonly Literal[]): void {
    const { readers, taken } = this;
    const { kinds, operands } = this.graph;
    const waiting: number[] = [];
    for (const output of outputs) {
      taken[output >> 1] |= 1 << (output & 1);
      if (readers[output >> 1]++ === 0) waiting.push(output >> 1);
    }
    while (waiting.length > 0) {
      const node = waiting.pop()!;
      for (let at = 3 * node; at < 3 * node + 3; at++) {
        const operand = operands[at];
        if (kinds[node] < Gate.And) taken[operand >> 1] |= 1 << (operand & 1);
        if (readers[operand >> 1]++ === 0) waiting.push(operand >> 1);
      }
    }
  }

  private findInnerGates(): void {
    const { kinds, operands } = this.graph;
    for (let node = 1; node < this.nodes; node++) {
      if (this.readers[node] === 0 || (kinds[node] !== Gate.And && kinds[node] !== Gate.Xor)) continue;
      for (let at = 3 * node; at < 3 * node + 2; at++) {
        const operand = operands[at] >> 1;
        if (!(operands[at] & 1) && kinds[operand] === kinds[node] && this.isPrivate(operand, node)) {
          this.isInner[operand] = 1;
        }
      }
    }
  }

  /** Whether the operand is a gate that only this node reads. */
  private isPrivate(operand: number, node: number): boolean {
    const { kinds, copies } = this.graph;
    return kinds[operand] >= Gate.And && this.readers[operand] === 1 && copies[operand] === copies[node];
  }

  private pack(node: number): void {
    const { kinds, operands } = this.graph;
    const { support } = this;
    if (kinds[node] === Gate.Sum) {
      // An inverted or constant operand is a pin that nothing else has.
      const pins = operands
        .slice(3 * node, 3 * node + 3)
        .map((bit, k) => (bit > 1 && !(bit & 1) ? bit >> 1 : ~(3 * node + k)));
      this.inputs[node] = pins;
      this.order.push(node);
    }
    if (kinds[node] < Gate.And) {
      support[node] = kinds[node] === Gate.Tied ? NONE : [node];
      return;
    }
    const a = operands[3 * node] >> 1;
    const b = operands[3 * node + 1] >> 1;
    const c = operands[3 * node + 2] >> 1;
    support[node] = this.merged(this.merged(support[a], support[b]), c === 0 ? NONE : support[c]);
    if (this.isInner[node]) return;
    this.inputs[node] = kinds[node] === Gate.Mux ? this.packMux(node, a, b, c) : this.packWide(node);
    this.order.push(node);
  }

  /** What a LUT takes in order to read the node. */
  private pin(node: number): Inputs {
    const sources = this.support[node];
    return sources && sources.length <= 1 ? sources : [node];
  }

  /** Takes in as many of its operands' LUTs as fit, and of equal choices the one that leaves most room. */
  private packMux(node: number, a: number, b: number, c: number): Inputs {
    const choices = Number(this.isPrivate(a, node)) + 2 * +this.isPrivate(b, node) + 4 * +this.isPrivate(c, node);
    let [best, bestScore] = [NONE, -Infinity];
    for (let inside = choices; inside >= 0; inside = inside === 0 ? -1 : (inside - 1) & choices) {
      const two = this.merged(inside & 1 ? this.inputs[a] : this.pin(a), inside & 2 ? this.inputs[b] : this.pin(b));
      const all = this.merged(two, inside & 4 ? this.inputs[c] : this.pin(c));
      if (!all) continue;
      if (inside === choices) return all;
      const score = this.size * ((inside & 1) + ((inside >> 1) & 1) + (inside >> 2)) - all.length;
      if (score > bestScore) [best, bestScore] = [all, score];
    }
    return best;
  }

  /** The operands of a wide And or Xor may be grouped in any way. */
  private packWide(node: number): Inputs {
    const { operands } = this.graph;
    const items: Inputs[] = [];
    /** The LUT that is used as it is, should nothing join its inputs. */
    const lutOf = new Map<Inputs, number>();
    for (const waiting = [node]; waiting.length > 0;) {
      const gate = waiting.pop()!;
      for (let at = 3 * gate; at < 3 * gate + 2; at++) {
        const operand = operands[at] >> 1;
        if (this.isInner[operand]) waiting.push(operand);
        else if (!this.isPrivate(operand, gate)) items.push(this.pin(operand));
        else lutOf.set(items[items.push(this.inputs[operand]!) - 1], operand);
      }
    }
    let whole: Inputs | undefined = NONE;
    for (let k = 0; whole && k < items.length; k++) whole = this.merged(whole, items[k]);
    if (whole) return whole;

    const bins = this.binned(items.sort((a, b) => b.length - a.length)).sort((a, b) => b.length - a.length);
    // The fullest is closed first, and feeds the fullest that has room.
    for (let first = 0, open = 1; first < bins.length - 1; first++) {
      const lut = lutOf.get(bins[first]) ?? this.addLut(node, bins[first]);
      for (open = Math.max(open, first + 1); bins[open]?.length === this.size;) open++;
      bins[open] = [...(bins[open] ?? NONE), lut];
    }
    return bins.at(-1)!;
  }

  /** Puts each where it adds the fewest inputs. */
  private binned(items: readonly Inputs[]): Inputs[] {
    const bins: Inputs[] = [];
    let [first, length] = [0, 0];
    for (const item of items) {
      // Smaller items may fill the gaps that larger ones left.
      if (item.length !== length) [first, length] = [0, item.length];
      while (bins.length - first > BINS_TRIED && bins[first].length + length > this.size) first++;
      let [best, least] = [bins.length, Infinity];
      for (let k = first; k < Math.min(bins.length, first + BINS_TRIED); k++) {
        const added = newIn(item, bins[k]);
        if (added < least && bins[k].length + added <= this.size) [best, least] = [k, added];
      }
      bins[best] = best === bins.length ? item : this.merged(bins[best], item)!;
    }
    return bins;
  }

  private addLut(node: number, inputs: Inputs): number {
    const lut = this.inputs.push(inputs) - 1;
    this.within.push(node);
    this.order.push(lut);
    return lut;
  }

  /** The LUTs that are left once those that can have been fed straight from the sources. */
  private needed(): number[] {
    const { order, inputs, support, taken } = this;
    const isNeeded = new Uint8Array(inputs.length);
    const needed: number[] = [];
    for (let k = order.length - 1; k >= 0; k--) {
      const lut = order[k];
      if (!isNeeded[lut] && !(lut < this.nodes && taken[lut])) continue;
      if (this.graph.kinds[lut] >= Gate.And) inputs[lut] = support[lut] ?? inputs[lut];
      for (const input of inputs[lut]!) if (input >= 0) isNeeded[input] = 1;
      needed.push(lut);
    }
    return needed.reverse();
  }

  private copyIntoReaders(luts: readonly number[]): number[] {
    const { inputs, size } = this;
    const readersOf = new Array<number[] | undefined>(inputs.length).fill(undefined);
    for (const lut of luts) {
      for (const input of inputs[lut]!) if (input >= 0 && inputs[input]) (readersOf[input] ??= []).push(lut);
    }
    return luts.filter((lut) => {
      if (lut < this.nodes && this.taken[lut]) return true;
      const own = inputs[lut]!;
      const readers = readersOf[lut]!;
      if (this.graph.kinds[lut] === Gate.Sum && readers.length > 1) return true;
      if (readers.some((reader) => inputs[reader]!.length - 1 + newIn(own, inputs[reader]!) > size)) return true;
      for (const reader of readers) {
        const others = inputs[reader]!.filter((input) => input !== lut);
        inputs[reader] = this.merged(others, own);
      }
      return false;
    });
  }

  /** Four-input LUTs can pick one of four in two, though not by this structure. Yosys finds the way about half the time. */
  private topsFourWay(lut: number): boolean {
    const { kinds, operands } = this.graph;
    const isPlainMux = (node: number): boolean => kinds[node] === Gate.Mux && this.inputs[node]?.length === 3;
    if (this.size > 4 || !isPlainMux(lut)) return false;
    const [high, low] = [operands[3 * lut + 1] >> 1, operands[3 * lut + 2] >> 1];
    const isArm = (arm: number): boolean => isPlainMux(arm) && this.readers[arm] === 1 && !this.fourWays.has(arm);
    if (!isArm(high) || !isArm(low) || operands[3 * high] !== operands[3 * low]) return false;
    this.fourWays.add(lut);
    return true;
  }

  private depths(): Uint16Array {
    const { kinds } = this.graph;
    const depths = new Uint16Array(this.inputs.length);
    for (const lut of this.order) {
      if (kinds[lut] === Gate.Sum) continue;
      let before = 0;
      for (const input of this.support[lut] ?? this.inputs[lut]!) {
        if (input >= 0) before = Math.max(before, depths[input]);
      }
      depths[lut] = Math.min(before + 1, 0xffff);
    }
    return depths;
  }

  /** Undefined if they are too many for a LUT. */
  private merged(a: Inputs | undefined, b: Inputs | undefined): Inputs | undefined {
    if (!a || !b) return undefined;
    if (a.length === 0) return b;
    const added = newIn(b, a);
    if (added === 0) return a;
    if (a.length + added > this.size) return undefined;
    const all = a.slice();
    for (const input of b) if (!a.includes(input)) all.push(input);
    return all;
  }
}

function newIn(some: Inputs, known: Inputs): number {
  let count = some.length;
  for (let i = 0; i < some.length; i++) for (let j = 0; j < known.length; j++) if (some[i] === known[j]) count--;
  return count;
}
