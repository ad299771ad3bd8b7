import { common, drop, lowestNode, type NodeBits, nodesOf } from "../sets/node-bits.js";

/** Maximal cliques that between them hold every edge among these nodes. Each grows along edges not yet held, if it can. */
export function coverEdges(rows: readonly NodeBits[], nodes: NodeBits): number[][] {
  const uncovered = rows.map((row) => common(row, nodes));
  const cliques: number[][] = [];
  for (const node of nodesOf(nodes)) {
    while (firstCommon(uncovered[node], nodes) >= 0) {
      const clique = [node];
      let candidates = common(rows[node], nodes);
      for (const preferred of [uncovered[node], nodes]) {
        for (let next; (next = firstCommon(preferred, candidates)) >= 0;) {
          clique.push(next);
          candidates = common(candidates, rows[next]);
        }
      }
      for (const u of clique) for (const v of clique) drop(uncovered[u], v);
      cliques.push(clique);
    }
  }
  return cliques;
}

function firstCommon(a: NodeBits, b: NodeBits): number {
  const place = a.findIndex((word, at) => (word & b[at]) !== 0);
  return place < 0 ? -1 : lowestNode(place, a[place] & b[place]);
}
