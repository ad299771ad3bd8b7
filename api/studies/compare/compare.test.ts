import { expect, test } from "vitest";
import { needPython } from "../../../testbench/test-support/needs.js";
import { graphOf, isIndependent, randomGraph } from "../../solving/heuristics/test-support/graphs.js";
import { clique, compare, maxcut, mis, solve } from "../../index.js";
import { checkedEntry } from "./entries.js";
import { openNetworkx } from "./rivals/networkx.js";

const design = { spins: 32, pb: 1, pr: 4, pc: 8 };
const QUICK = { design, steps: 50, solvers: ["greedy", "ils"], searchTime: 0.01 } as const;
const graph = randomGraph(24, 0.4, 1);

test("the SBM's entry is what solve gives, with every trial's mapping taken off", async () => {
  const job = { design, steps: 50, seed: 3, tune: 3 };
  const { graphs } = await compare([mis(graph)], { ...job, solvers: [] });
  const { best, latency } = await solve(mis(graph), { ...job, engine: "fast" });
  const mapping = latency.parts.find(({ name }) => name === "host mapping")!.ms;
  expect(graphs[0].solvers.sbm).toMatchObject({
    size: best!.value,
    selected: best!.selected,
    projectedMs: latency.totalMs,
    projectedWithoutMappingMs: expect.closeTo(latency.totalMs - 4 * mapping, 12),
  });
});

test("every solver gives a clique for a clique problem, and graphs of one name stay apart", async () => {
  const progress: number[] = [];
  const twins = [clique(graph), clique(graph)].map((problem) => ({ problem, name: "a" }));
  const { graphs, groups } = await compare(twins, {
    ...QUICK,
    onProgress: ({ done, total }) => progress.push(done / total),
  });
  for (const { selected, size } of Object.values(graphs[0].solvers)) {
    const nodes = selected!.map((label) => graph.labels.indexOf(label));
    expect([isIndependent(graph.complement(), nodes), nodes.length, size! > 2]).toEqual([true, size, true]);
  }
  const { bestAtMs, wallMs, matchedSbmAtMs, size } = graphs[0].solvers.ils!;
  expect(bestAtMs).toBeLessThanOrEqual(wallMs!);
  expect(matchedSbmAtMs !== null).toBe(size! >= graphs[0].solvers.sbm.size!);
  expect(groups.map(({ name }) => name)).toEqual(["a", "a (2)"]);
  expect(progress).toEqual([1, 2, 3, 4, 5, 6].map((done) => done / 6));
});

test.each([[[0, 1]], [[2, 2]], [[3]]])("the claimed set %j does not pass the check", (nodes) => {
  const edge = graphOf(3, (_, v) => v === 1);
  expect(() => checkedEntry("greedy", edge, { nodes, status: "done", wallMs: 1 })).toThrow("not independent");
});

test("an abort ends a long search with its reason", async () => {
  const controller = new AbortController();
  const onProgress = () => setTimeout(() => controller.abort(new Error("enough")), 30);
  const options = { ...QUICK, searchTime: 1e5, signal: controller.signal, onProgress };
  await expect(compare([mis(graph)], options)).rejects.toThrow("enough");
});

test("NetworkX is stopped at the limit, and not tried again on a series' graphs as large", async (context) => {
  const python = needPython(context, "networkx");
  const networkx = await openNetworkx({ python, seed: 0, timeLimit: 0.01, searchTime: 1 });
  const contest = { graph: randomGraph(400, 0.1, 1), sbmSize: null, inSeries: true };
  expect(await networkx.solve(contest)).toEqual({ nodes: null, status: "time limit", wallMs: 10 });
  expect(await networkx.solve(contest)).toMatchObject({
    status: "skipped",
    reason: expect.stringContaining("400 nodes"),
  });
});

test.each([
  [[], {}, "one or more problems"],
  [[maxcut({ nodes: 2, edges: [[0, 1]] })], {}, "graph 1: the comparison is of independent sets and cliques"],
  [[mis({ nodes: 33, edges: [] })], {}, "graph 1: the problem has 33 spins but the design holds 32"],
  [[mis(graph)], { solvers: ["gredy"] }, 'unknown solver "gredy"'],
  [[mis(graph)], { timeLimit: 0 }, "the time limit must be above 0"],
  [[mis(graph)], { polish: true }, 'compare() has no option "polish"'],
  [[mis(graph)], { solvers: ["networkx"], python: "./none" }, 'the Python "./none" cannot import networkx'],
])("bad input %# is refused", async (graphs, options, message) => {
  await expect(compare(graphs, { ...QUICK, ...(options as object) })).rejects.toThrow(message);
});
