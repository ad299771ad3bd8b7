import { InputError } from "../errors.js";
import { Graph } from "./graph.js";
import { checkVariableCount, copyLabels, isList } from "./validate.js";
import { show } from "./wording.js";

export interface EdgeList {
  /** The number of nodes, or their names. */
  readonly nodes: number | readonly string[];
  /** Pairs of nodes, each an index from 0 or a name. An edge listed twice, in either direction, counts once. */
  readonly edges: readonly ArrayLike<number | string>[];
}

/** A checked graph whose bit matrix is not built yet, so that one too large for the design costs no n² memory. */
export interface DeferredGraph {
  readonly labels: readonly string[];
  readonly edges: number;
  build(): Graph;
}

export function checkEdgeList({ nodes, edges }: EdgeList): DeferredGraph {
  const names = Array.isArray(nodes) ? nodes : undefined;
  const size: unknown = names?.length ?? nodes;
  checkVariableCount(size, "node");
  const labels = copyLabels(names, "nodes", size);
  const indexOfName = new Map(labels.map((label, index) => [label, index]));
  if (!Array.isArray(edges)) throw new InputError(`edges must be an array of pairs, not ${show(edges)}`);

  const nodeAt = (edge: number, end: number): number => {
    const node: unknown = edges[edge][end];
    const index = typeof node === "string" ? indexOfName.get(node) : node;
    if (typeof index === "number" && Number.isInteger(index) && index >= 0 && index < size) return index;
    const expected = typeof node === "string" ? "the name of a node" : `a node from 0 to ${size - 1}`;
    throw new InputError(`edges[${edge}][${end}] is ${show(node)}, not ${expected}`);
  };

  const pairs = new Uint32Array(edges.length);
  for (let edge = 0; edge < edges.length; edge++) {
    const ends: unknown = edges[edge];
    if (!isList(ends) || ends.length !== 2)
      throw new InputError(`edges[${edge}] is ${show(ends)}, not a pair of nodes`);
    const u = nodeAt(edge, 0);
    const v = nodeAt(edge, 1);
    if (u === v) throw new InputError(`edges[${edge}] joins node ${show(ends[0])} to itself`);
    pairs[edge] = Math.min(u, v) * size + Math.max(u, v);
  }
  pairs.sort();

  let distinct = 0;
  for (let i = 0; i < pairs.length; i++) if (pairs[i] !== pairs[i - 1]) distinct++;
  return {
    labels,
    edges: distinct,
    build(): Graph {
      const graph = new Graph(labels);
      for (const pair of pairs) graph.addEdge(Math.floor(pair / size), pair % size);
      return graph;
    },
  };
}
