import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import { graphOf, graphs, independenceNumber, isIndependent, randomGraph } from "../test-support/graphs.js";
import { coverEdges } from "./clique-cover.js";
import { exactSet, loadHighs } from "./integer-program.js";
import { bitsOf, neighborBits, nodesOf } from "../sets/node-bits.js";
import { reduce } from "./reduce.js";

const highs = await loadHighs();

test("reducing keeps the independence number, and its nodes go with any set of the kernel", () => {
  fc.assert(
    fc.property(graphs(36), (graph) => {
      const { taken, kernel } = reduce(neighborBits(graph));
      const open = nodesOf(kernel);
      expect(taken.length + independenceNumber(graph, open)).toBe(independenceNumber(graph));
      expect(isIndependent(graph, taken)).toBe(true);
      expect(open.every((node) => isIndependent(graph, [...taken, node]))).toBe(true);
    }),
    { numRuns: 300 },
  );
});

test("an odd cycle, in which no node dominates another, is reduced to nothing", () => {
  const { taken, kernel } = reduce(neighborBits(graphOf(41, (u, v) => v - u === 1 || v - u === 40)));
  expect([taken.length, nodesOf(kernel)]).toEqual([20, []]);
});

test("the cliques hold every edge among the nodes, and no other pair", () => {
  fc.assert(
    fc.property(graphs(40), (graph) => {
      const nodes = [...graph.labels.keys()].filter((node) => node % 5 !== 2);
      const cliques = coverEdges(neighborBits(graph), bitsOf(nodes, graph.size));
      const held = graphOf(graph.size, (u, v) => cliques.some((clique) => clique.includes(u) && clique.includes(v)));
      const among = graphOf(graph.size, (u, v) => graph.hasEdge(u, v) && nodes.includes(u) && nodes.includes(v));
      expect(held.bits).toEqual(among.bits);
    }),
    { numRuns: caseCount(40) },
  );
});

test("the exact solver proves what exhaustive search finds", () => {
  let reachedHighs = 0;
  const counting = { solve: (model: string, options: object) => (reachedHighs++, highs.solve(model, options)) };
  const dense = Array.from({ length: 3 }, (_, seed): [ReturnType<typeof graphOf>] => [randomGraph(34, 0.4, seed)]);
  fc.assert(
    fc.property(graphs(24), (graph) => {
      const { nodes, proved } = exactSet(counting, graph, 1e6);
      expect([proved, nodes!.length, isIndependent(graph, nodes!)]).toEqual([true, independenceNumber(graph), true]);
    }),
    { numRuns: caseCount(40), examples: dense },
  );
  expect(reachedHighs).toBeGreaterThanOrEqual(dense.length);
});

test("out of time, it claims no proof", () => {
  const graph = randomGraph(120, 0.2, 1);
  const { nodes, proved } = exactSet(highs, graph, 1);
  expect([proved, isIndependent(graph, nodes ?? [])]).toEqual([false, true]);
});
