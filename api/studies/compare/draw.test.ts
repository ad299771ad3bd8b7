import { expect, test } from "vitest";
import { marketGraph } from "../../inputs/market/market-graph.js";
import { syntheticMarket } from "../../inputs/market/synthetic.js";
import type { SetProblem } from "../../inputs/problems/problem.js";
import { drawGraphs } from "./draw.js";

const market = syntheticMarket({ stocks: 120, years: 5 });

test("each graph is a part of its own window's whole market graph", async () => {
  const { graphs } = await drawGraphs(market, { sizes: [30, 12], graphs: 3, theta: 0.3 });
  const windows = ["2001-01 to 2003-12", "2002-01 to 2004-12", "2003-01 to 2005-12"];
  const names = [12, 30].flatMap((size) =>
    windows.map((window, index) => `${size} stocks, no. ${index + 1}: ${window}`),
  );
  expect(graphs.map(({ name }) => name)).toEqual(names);
  for (const { name, group, problem } of graphs) {
    const [from, to] = name!.match(/\d{4}-\d\d/g)!;
    const whole = (await marketGraph(market, { from, to, theta: 0.3 })).graph;
    const places = problem.labels.map((label) => whole.labels.indexOf(label));
    const part = (problem as SetProblem).conflicts();
    expect(places.map((_, u) => places.map((_, v) => part.hasEdge(u, v)))).toEqual(
      places.map((u) => places.map((v) => whole.hasEdge(u, v))),
    );
    expect(group).toBe(`${problem.size} stocks`);
  }
});

test("the seed decides the stocks, whatever other sizes are drawn", async () => {
  const stocks = async (sizes: number[], seed: number) =>
    (await drawGraphs(market, { sizes, seed, graphs: 2 })).graphs.slice(0, 2).map(({ problem }) => problem.labels);
  const [first, second] = await stocks([10], 1);
  expect(await stocks([10, 50], 1)).toEqual([first, second]);
  expect(second).not.toEqual(first);
  expect((await stocks([10], 2))[0]).not.toEqual(first);
});

test("the default sizes are cut to the market and the design, and a short span is every window", async () => {
  const drawn = async (largest?: number) =>
    (await drawGraphs(market, { graphs: 1, from: "2002-03", to: "2002-09", largest })).graphs.map(({ name }) => name);
  expect(await drawn()).toEqual([99, 120].map((size) => `${size} stocks, no. 1: 2002-03 to 2002-09`));
  expect(await drawn(16)).toEqual(["16 stocks, no. 1: 2002-03 to 2002-09"]);
});

test.each([
  [{ sizes: [121] }, "a graph of 121 stocks cannot be drawn: the window 2001-01 to 2003-12 has 120 eligible stocks"],
  [{ sizes: [2.5] }, "a size must be a whole number"],
  [{ graphs: 101 }, "the number of graphs must be a whole number from 1 to 100"],
  [{ problem: "qubo" as const }, "a market graph gives the problems mis and clique"],
])("%j is refused", async (options, message) => {
  await expect(drawGraphs(market, options)).rejects.toThrow(message);
});
