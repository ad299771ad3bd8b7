import { harmless } from "../../../../reports/text/harmless.js";
import type { Graph } from "../../problems/graph.js";
import { labelComment } from "./formats/dimacs-labels.js";

/** A DIMACS file that reads back as this graph, labels included. */
export function dimacsText(graph: Graph, comments: readonly string[] = []): string {
  const parts = [
    // The dash keeps a comment from passing for a label.
    ...comments.map((comment) => `c ${harmless(comment).replace(/^\s*(?=label\s)/i, "- ")}\n`),
    `p edge ${graph.size} ${graph.edges}\n`,
    ...graph.labels.flatMap((label, node) => (label === String(node + 1) ? [] : `${labelComment(node, label)}\n`)),
  ];
  for (let u = 0; u < graph.size; u++) {
    const lines: string[] = [];
    graph.forEachNeighbor(u, (v) => {
      if (v > u) lines.push(`e ${u + 1} ${v + 1}\n`);
    });
    parts.push(lines.join(""));
  }
  return parts.join("");
}
