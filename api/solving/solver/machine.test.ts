import { createHash } from "node:crypto";
import { afterAll, describe, expect, test } from "vitest";
import { scalarSb } from "../../../testbench/reference/scalar-sb.js";
import { DesignError, InputError, ising, JobError, mis, openMachine, type Progress, qubo, solve } from "../../index.js";
import { allSpins } from "../../inputs/problems/test-support/brute-force.js";
import { hashPositions, judgeRuns, type SolveResult } from "./result.js";

const design = { spins: 16, pr: 2, pc: 4, pb: 2, resultRuns: 2 };
const ring = (nodes: number) => mis({ nodes, edges: Array.from({ length: nodes }, (_, i) => [i, (i + 1) % nodes]) });
const simulated = (result: SolveResult) => ({ ...result, simulation: undefined });
const ENDLESS = { runs: 1000, steps: 1_000_000 };

const machine = await openMachine({ design });
afterAll(() => machine.close());

describe("solutions", () => {
  test.for([
    ring(9),
    qubo({ Q: [[-3, 4, 0], [0, -2, 4], [0, 0, -2]], labels: ["x", "y", "z"] }), // prettier-ignore
    ising({ J: [[0, -1, 2], [-1, 0, 1], [2, 1, 0]], h: [0.5, 0, -0.25] }), // prettier-ignore
  ])("a small $kind problem reaches the optimum that brute force finds", async (problem) => {
    const valid = allSpins(problem.size)
      .map(problem.evaluate)
      .filter(({ violations }) => violations === 0);
    const optimum = (problem.goal === "maximize" ? Math.max : Math.min)(...valid.map(({ value }) => value));
    const { best, runs } = await machine.solve(problem);
    expect(best!.value).toBe(optimum);
    expect(problem.evaluate(Int8Array.from(best!.spins))).toEqual({ value: optimum, violations: 0 });
    expect(best!.selected).toEqual(problem.labels.filter((_, i) => best!.spins[i] === 1));
    expect(runs).toHaveLength(10);
  });

  test.for([undefined, 0, 2 ** 40 + 1])(
    "each run's hash is that of the scalar model's x, for seed %s",
    async (seed) => {
      const problem = ring(11);
      const { runs, parameters } = await machine.solve(problem, { runs: 5, steps: 7, seed });
      expect(parameters).toEqual({ runs: 5, steps: 7, seed: seed ?? 0, dt: 0.2, eta: 0.2 });
      const expected = runs.map((_, run) => scalarSb(machine.design, problem.toIsing(), { ...parameters, run }).x);
      expect(runs.map((run) => run.positionsHash)).toEqual(
        expected.map((x) => createHash("sha256").update(x).digest("hex").slice(0, 16)),
      );
      expect(new Set(runs.map((run) => run.positionsHash)).size).toBe(5);
    },
  );

  test("the hash counts −0 as +0", () => {
    expect(hashPositions(Float32Array.of(-0, 1))).toBe(hashPositions(Float32Array.of(0, 1)));
  });

  test("a larger invalid set loses, and the earliest of equal valid ones wins", () => {
    const spins = [[1, -1, -1, -1], [1, 1, 1, -1], [-1, 1, -1, 1], [1, -1, 1, -1]]; // prettier-ignore
    const { best, runs } = judgeRuns(
      ring(4),
      spins.map((run) => Int8Array.from(run)),
      [],
    );
    expect(runs.map((run) => run.violations)).toEqual([0, 2, 0, 0]);
    expect(best).toEqual({ value: 2, run: 2, selected: ["1", "3"], spins: spins[2] });
  });

  test("with no valid run, best is null and the runs are left as they ended", async () => {
    const { best, runs } = await machine.solve(ring(16), { runs: 2, steps: 1, eta: 1e-9 });
    expect(best).toBeNull();
    expect(runs.map((run) => [run.valid, run.violations > 0])).toEqual([[false, true], [false, true]]); // prettier-ignore
  });

  test("an empty best set gets a warning, unless empty is an answer", async () => {
    const job = { runs: 1, steps: 1, eta: 1e-9 };
    const results = [];
    for (let seed = 0; seed < 6; seed++) {
      results.push(await machine.solve(mis({ nodes: 1, edges: [] }), { ...job, seed }));
    }
    expect(new Set(results.map(({ best, warnings }) => `${best!.value} ${warnings.join().split(";")[0]}`))).toEqual(
      new Set(["0 the best valid run selected nothing", "1 "]),
    );
    expect(await machine.solve(qubo({ Q: [[1]] }))).toMatchObject({ best: { selected: [] }, warnings: [] });
  });

  test("a result survives JSON", async () => {
    const result = await machine.solve(ising({ J: [[0]] }), { steps: 5 });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });
});

describe("figures", () => {
  test("cycles, utilisation and latency agree with arithmetic on the parameters", async () => {
    const { cycles, latency, host } = await machine.solve(ring(10), { runs: 3, steps: 50 });
    // 10 spins make 3 column blocks and 3 passes on 16 MACs.
    expect(cycles.macActive).toBe(3 * 50 * 9);
    expect(cycles.total).toBeGreaterThan(150 * cycles.perStep);
    expect(cycles.macUtilization).toBeCloseTo((100 * 150) / (16 * cycles.total), 12);

    expect(latency.parts.map(({ name, basis }) => `${name}: ${basis}`)).toEqual([
      "host mapping: assumed",
      "upload: simulated",
      "compute: simulated",
      "download: simulated",
      "checks: simulated",
      "driver overhead: assumed",
    ]);
    const [mapping, upload, compute, download, checks, overhead] = latency.parts.map((part) => part.ms);
    expect(mapping + upload + compute + download + checks + overhead).toBe(latency.totalMs);
    expect(mapping).toBeCloseTo(100e-6, 12);
    expect(compute).toBeCloseTo(cycles.total / 239_000, 12);
    expect(Math.min(upload, download)).toBeGreaterThan(host.roundTripNs / 1e6);
    // Three runs need two launches and two downloads when the card holds two results.
    const fixedMs = (host.toCardSetupUs + 2 * (host.launchUs + host.toHostSetupUs)) / 1000;
    expect(overhead).toBeGreaterThan(fixedMs);
    expect(overhead).toBeLessThan(fixedMs + 0.02);
  });

  test("the host and the way of completion change the latency and nothing else", async () => {
    const job = { runs: 2, steps: 20 };
    const usual = await machine.solve(ring(10), job);
    const ideal = await solve(ring(10), { ...job, design, host: "ideal", completion: "poll" });
    expect([ideal.runs, ideal.cycles, ideal.completion]).toEqual([usual.runs, usual.cycles, "poll"]);
    expect(ideal.latency.totalMs).toBeLessThan(usual.latency.totalMs - 0.04);
  });
});

describe("a machine", () => {
  const job = { runs: 3, steps: 30 };

  test("reports progress that rises from nothing to everything, within runs too", async () => {
    const seen: Progress[] = [];
    await machine.solve(ring(16), { runs: 3, steps: 30_000, onProgress: (progress) => seen.push(progress) });
    const done = seen.map((progress) => progress.stepsDone);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect([done[0], seen.at(-1)]).toEqual([0, { stepsDone: 90_000, stepsTotal: 90_000, fraction: 1 }]);
    expect(done.some((steps) => steps % 30_000 !== 0)).toBe(true);
  });

  test("gives what a fresh one gives after an abort, and after a callback that throws", async () => {
    const fresh = simulated(await solve(ring(7), { ...job, design }));
    const controller = new AbortController();
    const onProgress = ({ stepsDone }: Progress) => stepsDone > 0 && controller.abort(new Error("enough"));
    await expect(machine.solve(ring(16), { ...ENDLESS, onProgress, signal: controller.signal })).rejects.toThrow(
      "enough",
    );
    expect(simulated(await machine.solve(ring(7), job))).toEqual(fresh);

    const throwing = ({ stepsDone }: Progress) => expect(stepsDone, "the callback").toBe(0);
    await expect(machine.solve(ring(16), { ...job, onProgress: throwing })).rejects.toThrow("the callback");
    expect(simulated(await machine.solve(ring(7), job))).toEqual(fresh);
  });

  test("takes overlapping calls in order, and closes after the last", async () => {
    const own = await openMachine({ design });
    const order: number[] = [];
    const calls = [3000, 1, 20].map((steps) => own.solve(ring(9), { steps }).finally(() => order.push(steps)));
    await own.close();
    expect(simulated((await Promise.all(calls))[2])).toEqual(simulated(await machine.solve(ring(9), { steps: 20 })));
    expect(order).toEqual([3000, 1, 20]);
    await expect(own.solve(ring(9))).rejects.toThrow("the machine is closed");
    await own.close();
  });

  test("drops an aborted call without waiting for its turn", async () => {
    const [first, second] = [new AbortController(), new AbortController()];
    const running = machine.solve(ring(16), { ...ENDLESS, signal: first.signal });
    const waiting = machine.solve(ring(16), { signal: second.signal });
    second.abort();
    await expect(waiting).rejects.toMatchObject({ name: "AbortError" });
    first.abort();
    await expect(running).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("refusals come before mapping or building", () => {
  const unmappable = { ...ring(20), toIsing: () => expect.unreachable("mapped") };
  const unbuildable = { replace: { no_such_module: {} } };

  test.for([
    [{ design }, JobError, "set spins=20 or more"],
    [{ runs: 0 }, JobError, "runs must be a whole number"],
    [{ seed: null }, JobError, "seed must be a whole number"],
    [{ stepz: 5 }, InputError, 'no option "stepz"; did you mean steps?'],
    [{ engine: "spice" }, InputError, 'unknown engine "spice"'],
    [{ completion: "pol" }, InputError, "did you mean poll?"],
    [{ design: { spin: 4 } }, DesignError, "did you mean spins?"],
    [{ paths: "no" }, InputError, "paths must be true or false"],
    [{ host: 3 }, InputError, "host must be an object"],
    [{ onProgress: true }, InputError, "onProgress must be a function"],
    [{ signal: new AbortController() }, InputError, "signal must be an AbortSignal"],
    [{ signal: AbortSignal.abort(new RangeError("too late")) }, RangeError, "too late"],
  ] as const)("%j", async ([options, kind, message]) => {
    const call = solve(unmappable, { ...unbuildable, ...options } as never);
    await expect(call).rejects.toThrow(message);
    await expect(call).rejects.toBeInstanceOf(kind);
  });

  test("of an option in the wrong place, or of something that is no problem", async () => {
    await expect(openMachine({ runs: 3 } as never)).rejects.toThrow('openMachine() has no option "runs"');
    await expect(machine.solve(ring(3), { design } as never)).rejects.toThrow('has no option "design"');
    await expect(machine.solve({ nodes: 3 } as never)).rejects.toThrow("a problem comes from mis()");
  });
});
