import { expect, test } from "vitest";
import { needData } from "../../../testbench/test-support/needs.js";
import { randomGraph } from "../heuristics/test-support/graphs.js";
import { clique, ising, loadProblem, maxcut, mis, type Progress, solve, type SolveOptions } from "../../index.js";
import { SeededRandom } from "../../inputs/market/random.js";
import type { TunedSettings } from "./trial.js";

const DESIGN = { spins: 32, pb: 1, pr: 4, pc: 8 };
const JOB = { engine: "fast", design: DESIGN, runs: 3, steps: 20, seed: 5 } as const;

const graph = randomGraph(30, 0.3, 1);
const adjacency = graph.labels.map((_, u) => graph.labels.map((_, v) => Number(graph.hasEdge(u, v))));
const random = new SeededRandom(2);
const glass = ising({ J: adjacency.map((row) => row.map((edge) => -edge)), h: adjacency.map(() => random.normal()) });
const KINDS = {
  mis: (penalty?: number) => mis({ adjacency, penalty }),
  clique: (penalty?: number) => clique({ adjacency, penalty }),
  maxcut: () => maxcut({ adjacency }),
  ising: () => glass,
};

test.each(Object.entries(KINDS))(
  "%s: every trial is a job that can be repeated, and all are paid for",
  async (_, make) => {
    const rerun = ({ dt, eta, penalty }: TunedSettings) => solve(make(penalty), { ...JOB, dt, eta });
    const { tuning, latency, runs, best, parameters, problem } = await solve(make(), { ...JOB, tune: 20 });
    const { trials, chosen } = tuning!;
    expect(new Set(trials.map(({ dt, eta, penalty }) => `${dt} ${eta} ${penalty}`)).size).toBe(20);

    let paid = 0;
    for (const trial of trials) {
      const again = await rerun(trial);
      expect([again.best?.value ?? null, again.latency.totalMs]).toEqual([trial.best, trial.ms]);
      paid += trial.ms;
    }
    const [untuned, final] = [await solve(make(), JOB), await rerun(chosen)];
    expect(untuned.parameters).toMatchObject({ dt: trials[0].dt, eta: trials[0].eta });
    expect([runs, parameters, problem]).toEqual([final.runs, final.parameters, final.problem]);
    const values = trials.flatMap((trial) => trial.best ?? []);
    expect(new Set(values).size).toBeGreaterThan(1);
    expect(best!.value).toBe((problem.goal === "maximize" ? Math.max : Math.min)(...values));
    expect(trials[chosen.trial]).toMatchObject({ dt: chosen.dt, best: best!.value });

    expect(latency.parts).toEqual([expect.objectContaining({ name: "tuning", ms: paid }), ...final.latency.parts]);
    expect(latency.totalMs).toBeCloseTo(paid + final.latency.totalMs, 12);
  },
);

test("the seed decides the trials, and a larger budget only adds to them", async () => {
  const trialsOf = async (options: SolveOptions) => (await solve(KINDS.mis(), { ...JOB, ...options })).tuning!.trials;
  const trials = await trialsOf({ tune: 20 });
  expect((await trialsOf({ tune: true })).slice(0, 20)).toEqual(trials);
  expect((await trialsOf({ tune: 2, seed: 6 }))[1].dt).not.toBe(trials[1].dt);
});

test.each([
  [{ dt: 0.1234 }, undefined, "bsb", ["eta", "penalty"]],
  [{ eta: 0.1234 }, 2, "gbsb", ["dt", "chaos"]],
  [{ dt: 0.3, eta: 0.3 }, 2.345, "heated-bsb", ["gamma"]],
  [{ gamma: 0.01234 }, undefined, "heated-dsb", ["dt", "eta", "penalty"]],
] as const)("what was given stays fixed: %j, penalty %s, %s", async (given, penalty, algorithm, varied) => {
  const { tuning } = await solve(KINDS.mis(penalty), { ...JOB, ...given, design: { ...DESIGN, algorithm }, tune: 18 });
  const names = ["dt", "eta", "penalty", "gamma", "chaos"] as const;
  expect(names.filter((name) => new Set(tuning!.trials.map((trial) => trial[name])).size > 1)).toEqual(varied);
  expect(tuning).toMatchObject({ varied, chosen: { ...given, ...(penalty && { penalty }) } });
});

test("settings beyond fixed point's range cost no trial", async () => {
  // With a 1-bit J the gain is Δt·η·A/4, which must stay below 8.
  const job = { ...JOB, design: { ...DESIGN, format: "fixed", jBits: 1 }, dt: 1, eta: 8 } as const;
  await expect(solve(KINDS.mis(4), job)).rejects.toThrow("in fixed point");
  const penalties = (await solve(KINDS.mis(), { ...job, tune: 20 })).tuning!.trials.map(({ penalty }) => penalty!);
  expect([penalties.length, Math.max(...penalties) < 4]).toEqual([20, true]);
});

test("the circuit gives the same, and progress runs once from 0 to 1", async () => {
  const seen: Progress[] = [];
  const onCircuit = await solve(KINDS.mis(), { ...JOB, engine: "rtl", tune: 4, onProgress: (at) => seen.push(at) });
  const { runs, latency, tuning } = await solve(KINDS.mis(), { ...JOB, tune: 4 });
  expect(onCircuit).toMatchObject({ engine: "rtl", runs, latency, tuning });
  const fractions = seen.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], seen.at(-1)]).toEqual([0, { stepsDone: 300, stepsTotal: 300, fraction: 1 }]);
});

test("an abort ends the search", async () => {
  const controller = new AbortController();
  const onProgress = ({ stepsDone }: Progress) => stepsDone > 200 && controller.abort(new Error("enough"));
  await expect(solve(glass, { ...JOB, tune: 10_000, onProgress, signal: controller.signal })).rejects.toThrow("enough");
});

test.each([
  [{ tune: 0 }, "the number of trials must be a whole number from 1 to 10000, not 0"],
  [{ tune: "yes" as never }, 'not "yes"'],
  [{ tune: true, dt: 0.5, eta: 0.5 }, "there is nothing to tune: dt and eta are given"],
])("%j is refused", async (options, message) => {
  await expect(solve(glass, { ...JOB, ...options })).rejects.toThrow(message);
});

test("MANN_a27, where the paper's values give no valid run, gets within 8% of its optimum", async (context) => {
  const { problem } = await loadProblem(needData(context, "mis/MANN_a27.clq.gz"), { problem: "clique" });
  const { best, tuning } = await solve(problem, { engine: "fast", tune: 12 });
  expect(tuning!.trials[0].best).toBeNull();
  expect(best!.value).toBeGreaterThanOrEqual(116);
});
