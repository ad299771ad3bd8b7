/** Sets of nodes as bits, 32 to a word. */
import { lowestBit } from "../../../../rtl-model/support/basics/numbers.js";
import type { Graph } from "../../../inputs/problems/graph.js";

export type NodeBits = Int32Array;

/** The neighbours of each node. Not copies. */
export function neighborBits(graph: Graph): NodeBits[] {
  const { bits } = graph;
  const words = bits.length / graph.size;
  return Array.from({ length: graph.size }, (_, node) => bits.subarray(node * words, (node + 1) * words));
}

export function bitsOf(nodes: Iterable<number>, size: number): NodeBits {
  const bits = new Int32Array(Math.ceil(size / 32));
  for (const node of nodes) bits[node >>> 5] |= 1 << (node & 31);
  return bits;
}

export function drop(bits: NodeBits, node: number): void {
  bits[node >>> 5] &= ~(1 << (node & 31));
}

/** The node of a word's lowest bit. */
export function lowestNode(place: number, word: number): number {
  return 32 * place + lowestBit(word);
}

/** Writes the nodes in ascending order from `at` on, and returns where they end. */
export function writeNodes(bits: NodeBits, into: Uint16Array | Uint32Array | number[], at: number): number {
  for (let place = 0; place < bits.length; place++) {
    for (let word = bits[place]; word !== 0; word &= word - 1) into[at++] = lowestNode(place, word);
  }
  return at;
}

export function nodesOf(bits: NodeBits): number[] {
  const nodes: number[] = [];
  writeNodes(bits, nodes, 0);
  return nodes;
}

export function common(a: NodeBits, b: NodeBits): NodeBits {
  const both = a.slice();
  for (let place = 0; place < both.length; place++) both[place] &= b[place];
  return both;
}
