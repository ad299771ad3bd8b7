import fc from "fast-check";
import { expect, test } from "vitest";
import { dependencyOrder, itemsOnLoops } from "./graph.js";

const ITEMS = [0, 1, 2, 3, 4, 5, 6, 7];
const graphs = fc.tuple(...ITEMS.map(() => fc.array(fc.constantFrom(...ITEMS), { maxLength: 2 })));

function reachedFrom(graph: number[][], item: number): Set<number> {
  const reached = new Set(graph[item]);
  for (const next of reached) for (const dependency of graph[next]) reached.add(dependency);
  return reached;
}

test("the items on loops are those that reach themselves", () => {
  fc.assert(
    fc.property(graphs, (graph) => {
      const expected = ITEMS.filter((item) => reachedFrom(graph, item).has(item));
      expect(itemsOnLoops(ITEMS, (item) => graph[item])).toEqual(new Set(expected));
    }),
  );
});

test("an order holds all that is reached, dependencies first unless a true loop is reported", () => {
  fc.assert(
    fc.property(graphs, (graph) => {
      const loops: number[][] = [];
      const order = dependencyOrder([0], (item) => graph[item], loops.push.bind(loops));
      expect(order.toSorted()).toEqual([...reachedFrom(graph, 0).add(0)].sort());
      expect(order.every((item, k) => graph[item].every((first) => order.indexOf(first) < k))).toBe(loops.length === 0);
      for (const loop of loops) loop.forEach((item, k) => expect(graph[item]).toContain(loop[(k + 1) % loop.length]));
    }),
    { numRuns: 300 },
  );
});
