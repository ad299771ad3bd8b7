import { checkEdgeList, type DeferredGraph, type EdgeList } from "./edge-list.js";
import { Graph } from "./graph.js";
import type { Evaluation, IsingMapping, Problem } from "./problem.js";
import { checkKeys, checkSpins } from "./validate.js";

/** A and B of the cost A·(edges inside the set) − B·(set size). With B < A its minimum is an independent set. */
const EDGE_PENALTY = 2;
const NODE_REWARD = 1;
const DT = 0.2;
const ETA = 0.2;

/** The maximum independent set of a graph: `mis({ nodes: 3, edges: [[0, 1], [1, 2]] })`. */
export function mis(input: EdgeList | Graph): Problem {
  const source = snapshot(input);
  let built: Graph | undefined;
  const graph = (): Graph => (built ??= source.build());
  return {
    kind: "mis",
    size: source.labels.length,
    edges: source.edges,
    labels: source.labels,
    goal: "maximize",
    toIsing: () => mapToIsing(graph()),
    evaluate: (spins) => evaluate(graph(), spins),
  };
}

function snapshot(input: EdgeList | Graph): DeferredGraph {
  if (input instanceof Graph) {
    const copy = input.copy();
    return { labels: copy.labels, edges: copy.edges, build: () => copy };
  }
  checkKeys(input, "mis", ["nodes", "edges"]);
  return checkEdgeList(input);
}

function mapToIsing(graph: Graph): IsingMapping {
  const { size } = graph;
  const couplings = new Float32Array(size * size);
  const fields = new Float32Array(size);
  for (let node = 0; node < size; node++) {
    let degree = 0;
    graph.forEachNeighbor(node, (neighbor) => {
      couplings[node * size + neighbor] = -EDGE_PENALTY / 4;
      degree++;
    });
    fields[node] = (EDGE_PENALTY * degree) / 4 - NODE_REWARD / 2;
  }
  return { size, couplings, fields, dt: DT, eta: ETA };
}

function evaluate(graph: Graph, spins: Int8Array): Evaluation {
  checkSpins(spins, graph.size);
  const selected = [...spins.keys()].filter((node) => spins[node] === 1);
  return { value: selected.length, violations: graph.edgesWithin(selected) };
}
