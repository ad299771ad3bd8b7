import type { Graph } from "../problems/graph.js";
import type { MarketGraph } from "./market-graph.js";
import { moments } from "./statistics.js";

export interface Spread {
  readonly min: number;
  readonly median: number;
  readonly mean: number;
  readonly max: number;
  /** Of all the values, not of a sample. */
  readonly sd: number;
}

export interface GraphStatistics {
  readonly size: number;
  readonly edges: number;
  readonly density: number;
  /** Over all pairs; null for one stock. */
  readonly correlation: Spread | null;
  /** An isolated stock has no edge, so every maximum independent set holds it. */
  readonly degree: Spread & { readonly isolated: number };
  readonly stocks: readonly { readonly ticker: string; readonly degree: number }[];
}

export function graphStatistics({ graph, triangle }: MarketGraph): GraphStatistics {
  const all = degrees(graph);
  return {
    size: graph.size,
    edges: graph.edges,
    density: graph.density,
    correlation: triangle.length === 0 ? null : spreadOf(triangle),
    degree: { ...spreadOf(Float64Array.from(all)), isolated: all.filter((degree) => degree === 0).length },
    stocks: graph.labels.map((ticker, node) => ({ ticker, degree: all[node] })),
  };
}

function degrees(graph: Graph): number[] {
  return graph.labels.map((_, node) => {
    let degree = 0;
    graph.forEachNeighbor(node, () => degree++);
    return degree;
  });
}

function spreadOf(values: Float64Array): Spread {
  const sorted = values.toSorted();
  const last = sorted.length - 1;
  const { mean, squares } = moments(values);
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return { min: sorted[0], median, mean, max: sorted[last], sd: Math.sqrt(squares / values.length) };
}
