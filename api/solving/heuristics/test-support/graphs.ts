import fc from "fast-check";
import { SeededRandom } from "../../../inputs/market/random.js";
import { Graph } from "../../../inputs/problems/graph.js";

export function graphOf(size: number, isEdge: (u: number, v: number) => boolean) {
  const graph = new Graph(Array.from({ length: size }, (_, node) => `n${node}`));
  for (let v = 0; v < size; v++) for (let u = 0; u < v; u++) if (isEdge(u, v)) graph.addEdge(u, v);
  return graph;
}

export function randomGraph(size: number, density: number, seed: number) {
  const random = new SeededRandom(seed);
  return graphOf(size, () => random.uniform() < density);
}

export const graphs = (most: number, least = 1) =>
  fc
    .tuple(
      fc.noBias(fc.integer({ min: least, max: most })),
      fc.constantFrom(0, 0.08, 0.12, 0.2, 0.3, 0.5, 0.8, 1),
      fc.nat(),
    )
    .map(([size, density, seed]) => randomGraph(size, density, seed));

/** Tries the first node both in and out. */
export function independenceNumber(graph: Graph, nodes = [...graph.labels.keys()]): number {
  if (nodes.length === 0) return 0;
  const [first, ...rest] = nodes;
  const apart = rest.filter((node) => !graph.hasEdge(first, node));
  const withFirst = 1 + independenceNumber(graph, apart);
  return apart.length === rest.length ? withFirst : Math.max(withFirst, independenceNumber(graph, rest));
}

export function isIndependent(graph: Graph, nodes: readonly number[]) {
  return nodes.every((u, place) => nodes.slice(0, place).every((v) => u !== v && !graph.hasEdge(u, v)));
}
