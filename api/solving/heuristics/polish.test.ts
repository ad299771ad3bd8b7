import fc from "fast-check";
import { expect, test } from "vitest";
import { clique, ising, maxcut, mis, type Problem, qubo, solve } from "../../index.js";
import { SeededRandom } from "../../inputs/market/random.js";
import { allSpins } from "../../inputs/problems/test-support/brute-force.js";
import { judgeRuns } from "../solver/result.js";
import { polish } from "./polish.js";
import { randomGraph } from "./test-support/graphs.js";

const problems = fc
  .tuple(fc.noBias(fc.integer({ min: 1, max: 10 })), fc.nat(4), fc.boolean(), fc.nat())
  .map(([size, kind, maximize, seed]): Problem => {
    const random = new SeededRandom(seed);
    const row = () => Array.from({ length: size }, () => Math.round(10 * random.normal()));
    const Q = Array.from({ length: size }, row);
    const J = Q.map((entries, i) => entries.map((entry, j) => (i === j ? 0 : entry + Q[j][i])));
    const graph = randomGraph(size, 0.4, seed);
    const options = { maximize, offset: 7 };
    const weighted = [
      qubo({ Q, ...options }),
      ising({ J, h: row(), ...options }),
      maxcut({ adjacency: J, ...options }),
    ];
    return [mis(graph), clique(graph), ...weighted][kind];
  });

test("from any runs, valid or not, polishing reaches a small problem's optimum and describes it truly", () => {
  fc.assert(
    fc.property(problems, fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), (problem, picks) => {
      const states = allSpins(problem.size);
      const starts = picks.map((pick) => states[pick % states.length]);
      const optimum = judgeRuns(problem, states, []).best!.value;
      const { value, spins, selected, run, changed } = polish(problem, judgeRuns(problem, starts, []).runs, 0);
      expect(value).toBe(optimum);
      expect(judgeRuns(problem, [Int8Array.from(spins)], []).best).toMatchObject({ value, selected });
      expect(changed).toBe(spins.filter((spin, i) => spin !== starts[run][i]).length);
    }),
  );
});

test("polishing is off by default, repeatable, and leaves the machine's result and latency alone", async () => {
  const problem = mis(randomGraph(60, 0.1, 3));
  const job = { engine: "fast", design: { spins: 64, pb: 1, pr: 4, pc: 8 }, steps: 1, runs: 12 } as const;
  const plain = await solve(problem, job);
  const { polished, ...rest } = await solve(problem, { ...job, polish: true });
  expect(plain).not.toHaveProperty("polished");
  expect(rest).toEqual({ ...plain, simulation: rest.simulation, warnings: [expect.stringContaining("host's repair")] });
  expect(plain.best?.value ?? 0).toBeLessThan(polished!.value);
  expect((await solve(problem, { ...job, polish: true })).polished!.spins).toEqual(polished!.spins);
  await expect(solve(problem, { ...job, polish: "yes" as never })).rejects.toThrow("polish must be true or false");
});
