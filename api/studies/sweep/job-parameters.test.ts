import { expect, test } from "vitest";

const built = new URL("../../../dist/api/index.js", import.meta.url).href;
const { maxcut, mis, solve, sweep } = (await import(built)) as typeof import("../../index.js");

const edges = Array.from({ length: 40 }, (_, k) => [k % 16, (k * k + 3) % 15] as [number, number]).filter(
  ([a, b]) => a !== b,
);
const graph = { nodes: 16, edges };
const job = { design: "tiny", runs: 12, steps: 30, workers: 1, engine: "fast" } as const;
const validValues = ({ runs }) => runs.filter(({ valid }) => valid).map(({ value }) => value);
const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

test.for([false, true])("a penalty as an axis is the problem's own, with auto %s", async (auto) => {
  const { points, impossible } = await sweep({ ...job, auto, problem: mis(graph), vary: { penalty: [0.5, 1.2, 9] } });
  expect(impossible).toMatchObject([{ settings: { penalty: 0.5 }, reason: expect.stringContaining("reward") }]);
  for (const { parameters, quality } of points) {
    const solved = await solve(mis({ ...graph, penalty: parameters.penalty }), { ...job, auto });
    expect(parameters).toMatchObject(solved.parameters);
    expect(quality!.mean).toBeCloseTo(mean(validValues(solved)), 12);
  }
  const [low, high] = points.map(({ parameters, quality }) => [parameters.eta, quality!.mean]);
  expect(low).not.toEqual(high);
  await expect(sweep({ ...job, problem: maxcut(graph), vary: { penalty: [2] } })).rejects.toThrow("mis and clique");
});

test("a tuned point is what solve gives, and its job's success is from a seed that tuning never saw", async () => {
  const [problem, tune] = [mis(graph), 4];
  const { points, target } = await sweep({ ...job, problem, tune, vary: { clockMHz: [100, 200] } });
  for (const { design, parameters, latency, energy, quality } of points) {
    const solved = await solve(problem, { ...job, design, tune });
    expect(parameters).toEqual({ ...solved.parameters, penalty: solved.tuning!.chosen.penalty, tune });
    expect(latency.totalMs).toBeCloseTo(solved.latency.totalMs, 9);
    expect(energy!.totalMJ).toBeCloseTo(solved.energy!.totalMJ, 9);
    const fresh = validValues(await solve(problem, { ...job, ...parameters, tune: false, seed: 1 }));
    const rate = fresh.filter((value) => value >= target!.value).length / job.runs;
    expect(quality!.jobSuccessRate).toBeCloseTo(1 - (1 - rate) ** job.runs, 12);
  }
});

test("an algorithm's own parameters are tuned too, unless they are given", async () => {
  const [problem, tuned] = [maxcut(graph), { ...job, tune: 6, dt: 0.4, eta: 0.5 }];
  const vary = { chaos: ["default", 0.2] };
  const { points, impossible } = await sweep({ ...tuned, problem, set: { algorithm: "gbsb" }, vary });
  const { parameters, tuning } = await solve(problem, { ...tuned, design: points[0].design });
  expect(parameters.chaos).not.toBe(tuning!.trials[0].chaos);
  expect(points).toMatchObject([{ parameters }]);
  expect(impossible).toMatchObject([
    { settings: { chaos: 0.2 }, reason: expect.stringMatching(/nothing.*tun|tun.*nothing/) },
  ]);
});

test("a job succeeds if any of its runs does", async () => {
  const { points } = await sweep({ ...job, problem: maxcut(graph), vary: { dt: [0.3] } });
  const { successRate, successInterval, jobSuccessRate, jobSuccessInterval } = points[0].quality!;
  expect(successRate).toBeLessThan(1);
  const expected = [successRate, ...successInterval].map((rate) => expect.closeTo(1 - (1 - rate) ** job.runs, 12));
  expect([jobSuccessRate, ...jobSuccessInterval!]).toEqual(expected);
});
