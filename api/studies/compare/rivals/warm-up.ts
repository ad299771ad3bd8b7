import { SeededRandom } from "../../../inputs/market/random.js";
import { Graph } from "../../../inputs/problems/graph.js";

/** A random graph for a solver to try first, so that no timed solve pays for compiling it. */
export function warmUpGraph(size: number): Graph {
  const random = new SeededRandom(0);
  const graph = new Graph(Array.from({ length: size }, (_, node) => String(node)));
  for (let u = 0; u < size; u++) for (let v = 0; v < u; v++) if (random.uniform() < 0.3) graph.addEdge(u, v);
  return graph;
}
