import { InputError } from "../../../../rtl-model/support/errors.js";
import { checkKeys, checkVariableCount, copyLabels } from "../validate.js";
import { copyList } from "./lists.js";
import { pairsOfMatrix, type LabelledPairs, type Matrix } from "./matrix.js";
import { EDGES, LINKS } from "./merge-rules.js";

export interface EdgeList {
  /** The number of nodes, or their names. */
  readonly nodes: number | readonly string[];
  /**
   * Pairs of nodes, each an index from 0 or a name; for a cut, a weight may follow. An edge listed twice, in either
   * direction, counts once.
   */
  readonly edges: readonly ArrayLike<number | string>[];
}

export interface AdjacencyMatrix {
  /** An entry other than 0 is an edge, and for a cut its weight. One triangle is enough. */
  readonly adjacency: Matrix;
  /** "0", "1", ... unless given. */
  readonly labels?: readonly string[];
}

export type GraphInput = EdgeList | AdjacencyMatrix;

const UNWEIGHTED = { lengths: [2], item: "a pair of nodes", rule: LINKS };
const WEIGHTED = { lengths: [2, 3], item: "a pair of nodes with an optional weight", rule: EDGES };

/** `otherKeys` are those that the caller takes beside the graph. */
export function copyGraphInput(
  input: GraphInput,
  { caller, otherKeys, weighted }: { caller: string; otherKeys: readonly string[]; weighted: boolean },
): LabelledPairs {
  const { rule, ...form } = weighted ? WEIGHTED : UNWEIGHTED;
  if (hasAdjacency(input)) {
    checkKeys(input, caller, ["adjacency", "labels", ...otherKeys]);
    const copy = pairsOfMatrix(input.adjacency, "adjacency", input.labels, rule);
    const loop = copy.pairs.diagonal.findIndex((weight) => weight !== 0);
    if (loop >= 0) throw new InputError(`adjacency[${loop}][${loop}] joins a node to itself`);
    return copy;
  }
  checkKeys(input, caller, ["nodes", "edges", ...otherKeys]);
  const names = Array.isArray(input.nodes) ? input.nodes : undefined;
  const size: unknown = names?.length ?? input.nodes;
  checkVariableCount(size, "node");
  const labels = copyLabels(names, "nodes", size);
  return { labels, pairs: copyList(input.edges, { ...form, name: "edges", labels, allowsDiagonal: false }, rule) };
}

function hasAdjacency(input: GraphInput): input is AdjacencyMatrix {
  return (input as Partial<AdjacencyMatrix> | undefined)?.adjacency !== undefined;
}
