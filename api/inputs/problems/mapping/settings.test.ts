import { expect, test } from "vitest";
import { ALGORITHMS } from "../../../../rtl-model/spec/design/algorithms.js";
import { needData } from "../../../../testbench/test-support/needs.js";
import { loadProblem, maxcut, qubo, solve } from "../../../index.js";

const square = (size: number, entry: (i: number, j: number) => number) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));

test.for(ALGORITHMS)(
  "%s is stable at its defaults on a stiff graph, a tiny one and under strong fields",
  async (algorithm) => {
    const values = async (problem: Parameters<typeof solve>[0]) =>
      (await solve(problem, { engine: "fast", workers: 1, design: { algorithm, spins: 64 } })).runs.map(
        (run) => run.value,
      );
    // Every run of an unstable step ends with nearly all spins on one side.
    expect(Math.min(...(await values(maxcut({ adjacency: square(60, (i, j) => +(i !== j)) }))))).toBeGreaterThan(800);
    expect(await values(maxcut({ nodes: 2, edges: [[0, 1]] }))).toContain(1);
    // Without walls, a strong field keeps its spin swinging.
    if (algorithm === "asb") return;
    expect(await values(qubo({ Q: square(8, (i, j) => (i === j ? -500 : 1)) }))).toContain(-4000 + 56);
  },
);

test("the defaults come within 1% on G1, whose stiffest mode defeats the textbook step, and on a QUBO", async (context) => {
  for (const [name, known] of Object.entries({ "G1.txt": 11_624, "be100.1.sparse": -19_412 })) {
    const { problem } = await loadProblem(needData(context, `maxcut/${name}`));
    const { best } = await solve(problem, { engine: "fast", workers: 1, runs: 4 });
    expect(best!.value / known).toBeGreaterThan(0.99);
    expect(best!.value / known).toBeLessThanOrEqual(1);
  }
});
