/** The largest independent set as a 0-1 program, solved by HiGHS's branch and cut. */
import { createRequire } from "node:module";
import type { Graph } from "../../../inputs/problems/graph.js";
import { coverEdges } from "./clique-cover.js";
import { neighborBits, nodesOf } from "../sets/node-bits.js";
import { reduce } from "./reduce.js";

interface Highs {
  solve(model: string, options: object): { Status: string; Columns: Record<string, { Primal?: number }> };
}

export interface ExactOutcome {
  /** The best set at the end; null if time ran out before there was any. */
  readonly nodes: readonly number[] | null;
  readonly proved: boolean;
}

export function loadHighs(): Promise<Highs> {
  return (createRequire(import.meta.url)("highs") as () => Promise<Highs>)();
}

/** Never yields, and may overrun the limit: HiGHS looks at the clock only between its own steps. */
export function exactSet(highs: Highs, graph: Graph, limitMs: number): ExactOutcome {
  const started = performance.now();
  const rows = neighborBits(graph);
  const { taken, kernel } = reduce(rows);
  const open = nodesOf(kernel);
  if (open.length === 0) return { nodes: taken, proved: true };

  const model = modelText(open, coverEdges(rows, kernel));
  const seconds = Math.max(0, limitMs - (performance.now() - started)) / 1000;
  const { Status, Columns } = highs.solve(model, { time_limit: seconds, mip_rel_gap: 0, output_flag: false });
  const proved = Status === "Optimal";
  if (!proved && Status !== "Time limit reached") throw new Error(`HiGHS ended with the status "${Status}"`);
  const chosen = open.filter((node) => (Columns[`x${node}`]?.Primal ?? 0) > 0.5);
  return { nodes: chosen.length > 0 ? [...taken, ...chosen] : null, proved };
}

/** In the LP format. A row for each clique bounds the size far more tightly than one for each edge. */
function modelText(nodes: readonly number[], cliques: readonly number[][]): string {
  const names = (list: readonly number[]): string[] => list.map((node) => `x${node}`);
  const constraints = cliques.map((clique) => `${names(clique).join(" + ")} <= 1`);
  const objective = `size: ${names(nodes).join(" + ")}`;
  return ["Maximize", objective, "Subject To", ...constraints, "Binary", ...names(nodes), "End"].join("\n");
}
