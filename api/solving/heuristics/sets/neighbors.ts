import type { Graph } from "../../../inputs/problems/graph.js";
import { neighborBits, writeNodes } from "./node-bits.js";

/** Each node's neighbours, ascending. */
export type NeighborLists = readonly Uint16Array[];

export function neighborLists(graph: Graph): NeighborLists {
  const all = new Uint16Array(2 * graph.edges);
  let filled = 0;
  return neighborBits(graph).map((row) => {
    const start = filled;
    filled = writeNodes(row, all, filled);
    return all.subarray(start, filled);
  });
}
