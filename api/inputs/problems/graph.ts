import { selectInRow, wordsPerRow } from "../../../hal/matrix/bit-planes.js";
import { countBits, lowestBit, pairsAmong } from "../../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkVariableCount, copyLabels } from "./validate.js";

/** A simple undirected graph on nodes 0 to size − 1, as a bit matrix: 512 KiB for 2,048 nodes at any density. */
export class Graph {
  readonly size: number;
  readonly labels: readonly string[];
  readonly #wordsPerRow: number;
  readonly #bits: Int32Array;
  #edges = 0;

  /** Takes over `bits`, which are as the property of that name. */
  constructor(labels: readonly string[], bits?: Int32Array) {
    checkVariableCount(labels.length, "node");
    this.size = labels.length;
    this.labels = copyLabels(labels, "labels", this.size);
    this.#wordsPerRow = wordsPerRow(this.size);
    this.#bits = bits ?? new Int32Array(this.size * this.#wordsPerRow);
    if (this.#bits.length !== this.size * this.#wordsPerRow) {
      throw new InputError(`these are not the bits of ${this.size} nodes`);
    }
    if (bits) for (let node = 0; node < this.size; node++) this.#edges += this.degree(node) / 2;
  }

  get edges(): number {
    return this.#edges;
  }

  /** The share of all pairs that are edges. */
  get density(): number {
    return this.size < 2 ? 0 : this.#edges / pairsAmong(this.size);
  }

  /** A row of whole words for each node. Not a copy. */
  get bits(): Int32Array {
    return this.#bits;
  }

  degree(node: number): number {
    let degree = 0;
    for (let at = node * this.#wordsPerRow, end = at + this.#wordsPerRow; at < end; at++) {
      degree += countBits(this.#bits[at]);
    }
    return degree;
  }

  hasEdge(u: number, v: number): boolean {
    return (this.#bits[u * this.#wordsPerRow + (v >>> 5)] & (1 << (v & 31))) !== 0;
  }

  /** An edge added again, in either direction, still counts once. */
  addEdge(u: number, v: number): void {
    if (u === v || u >>> 0 !== u || v >>> 0 !== v || u >= this.size || v >= this.size) {
      throw new InputError(`an edge joins two different nodes from 0 to ${this.size - 1}, not ${u} and ${v}`);
    }
    if (this.hasEdge(u, v)) return;
    this.#bits[u * this.#wordsPerRow + (v >>> 5)] |= 1 << (v & 31);
    this.#bits[v * this.#wordsPerRow + (u >>> 5)] |= 1 << (u & 31);
    this.#edges++;
  }

  /** In ascending order. */
  forEachNeighbor(node: number, visit: (neighbor: number) => void): void {
    for (let word = 0; word < this.#wordsPerRow; word++) {
      for (let rest = this.#bits[node * this.#wordsPerRow + word]; rest !== 0; rest &= rest - 1) {
        visit(32 * word + lowestBit(rest));
      }
    }
  }

  /** The number of edges with both ends among these distinct nodes. */
  edgesWithin(nodes: readonly number[]): number {
    const members = new Int32Array(this.#wordsPerRow);
    for (const node of nodes) members[node >>> 5] |= 1 << (node & 31);
    const bits = this.#bits;
    let ends = 0;
    for (const node of nodes) {
      const row = node * this.#wordsPerRow;
      for (let word = 0; word < members.length; word++) {
        const shared = bits[row + word] & members[word];
        if (shared !== 0) ends += countBits(shared);
      }
    }
    return ends / 2;
  }

  copy(): Graph {
    const copy = new Graph(this.labels);
    copy.#bits.set(this.#bits);
    copy.#edges = this.#edges;
    return copy;
  }

  /** The graph that joins exactly the pairs which this one does not. */
  complement(): Graph {
    const complement = new Graph(this.labels);
    const own = { size: this.size, planes: [this.#bits] };
    for (let u = 0; u < this.size; u++) selectInRow(own, u, [-1, 0], complement.#bits.subarray(u * this.#wordsPerRow));
    complement.#edges = pairsAmong(this.size) - this.#edges;
    return complement;
  }
}
