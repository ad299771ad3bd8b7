/** Threads load compiled files, so these tests use the built package. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as api from "../../../dist/api/index.js";
import { demoProblem } from "../../../dist/api/inputs/readers/markets/demo-problem.js";
import { marketProblem } from "../../../dist/api/inputs/readers/markets/market-problem.js";
import { chooseJobs } from "../../../dist/api/solving/solver/cross-check.js";
import { Schedule } from "../../../dist/rtl-model/engines/fast/logic/schedule.js";
import { ShardExchange } from "../../../dist/rtl-model/engines/fast/numerics/shards.js";
import { Stepper } from "../../../dist/rtl-model/engines/fast/numerics/stepper.js";
import { FW } from "../../../dist/rtl-model/circuit/te/fw.js";
import { structuredProblem } from "../../../rtl-model/engines/fast/test-support/jobs.js";
import { someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { needData } from "../../../testbench/test-support/needs.js";
import { HEXAGON, runSbm, scratchFolder, SMALL_DESIGN, startSbm } from "../../cli/test-support/sbm.js";

const { CrossCheckError, ising, mis, openMachine, solve, solveBatch } = api;
const design = { spins: 16, pr: 2, pc: 4, pb: 2 };
const ring = (nodes) => mis({ nodes, edges: Array.from({ length: nodes }, (_, k) => [k, (k + 1) % nodes]) });
const comparable = (result) => ({ ...result, engine: undefined, simulation: undefined, crossChecked: undefined });
const folder = scratchFolder({ "hexagon.dimacs": HEXAGON });

function denseProblem(size) {
  const { couplings } = structuredProblem("real", size, 1);
  return ising({ J: Array.from({ length: size }, (_, row) => couplings.subarray(row * size, (row + 1) * size)) });
}

afterEach(() => vi.restoreAllMocks());

describe("one job", () => {
  test("gives the same result on both engines, latency included", async () => {
    const [fast, rtl] = await Promise.all(
      ["fast", "rtl"].map((engine) => solve(ring(9), { design, engine, steps: 30, runs: 20 })),
    );
    expect(fast.engine).toBe("fast");
    expect(comparable(fast)).toEqual(comparable(rtl));
  });

  thoroughTest("shares its runs with other threads, and the result stays the same", async () => {
    const problem = denseProblem(500);
    const options = { engine: "fast", design: { spins: 500 }, steps: 12_000 };
    const stepsHere = vi.spyOn(Stepper.prototype, "step");
    const alone = await solve(problem, { ...options, workers: 1 });
    expect(stepsHere).toHaveBeenCalledTimes(12_000);
    stepsHere.mockClear();
    const shared = await solve(problem, { ...options, workers: 3 });
    expect(stepsHere.mock.calls.length).toBeLessThan(3 * 12_000);
    expect(stepsHere.mock.contexts[0].task.runs).toBeLessThan(10);
    expect(comparable(shared)).toEqual(comparable(alone));
  });

  test("shares a large graph's rows with another thread, and the result stays the same, also after an abort", async () => {
    const { problem } = marketProblem(await demoProblem({ stocks: 2048 }), {});
    const [one, two] = await Promise.all([1, 2].map((workers) => openMachine({ engine: "fast", workers })));
    const [abort, rowsHere] = [new AbortController(), vi.spyOn(ShardExchange.prototype, "post")];
    // The other thread is at work once the second shard no longer steps here.
    const isHelped = () => rowsHere.mock.calls.length > 4 && new Set(rowsHere.mock.contexts.slice(-4)).size === 1;
    const onProgress = () => isHelped() && abort.abort(new Error("helped"));
    await expect(two.solve(problem, { steps: 1e6, runs: 4, signal: abort.signal, onProgress })).rejects.toThrow(
      "helped",
    );
    rowsHere.mockClear();
    const job = { steps: 250, runs: 4 };
    expect(comparable(await two.solve(problem, job))).toEqual(comparable(await one.solve(problem, job)));
    expect(rowsHere).toHaveBeenCalled();
    await Promise.all([one.close(), two.close()]);
  });

  thoroughTest("stops when aborted, threads and all, and the machine then gives what a fresh one does", async () => {
    const machine = await openMachine({ engine: "fast", design: { spins: 300 }, workers: 2 });
    const abort = new AbortController();
    const onProgress = ({ stepsDone }) => stepsDone > 50_000 && abort.abort(new Error("enough"));
    const endless = machine.solve(denseProblem(300), { steps: 16_000_000, signal: abort.signal, onProgress });
    await expect(endless).rejects.toThrow("enough");
    const fresh = await solve(denseProblem(200), { engine: "fast", design: { spins: 300 }, workers: 1 });
    expect(comparable(await machine.solve(denseProblem(200)))).toEqual(comparable(fresh));
    await machine.close();
  });

  test.for([
    [{ engine: "fast", replace: { fp: FW } }, "fw cannot stand in for fp"],
    [{ engine: "fast", vcd: join(folder, "never.vcd") }, "no signals to trace"],
    [{ engine: "fast", design: { spins: 131_073 } }, "spins must be a whole number from 1 to 131072"],
    [{ engine: "fast", workers: 0 }, "workers must be a whole number"],
    [{ engine: "fast", crossCheck: -1 }, "jobs to cross-check must be a whole number"],
    [{ crossCheck: 1 }, "needs the fast engine"],
  ])("is refused with the options of case %#", async ([options, message]) => {
    await expect(solve(ring(5), options)).rejects.toThrow(message);
  });
});

describe("a batch", () => {
  const jobs = [5, 16, 7, 3, 12].map((nodes, seed) => ({ problem: ring(nodes), seed, steps: 40 }));

  test.for(
    someOf(
      [
        ["fast", 1],
        ["fast", 3],
        ["rtl", 2],
      ],
      ([, workers]) => workers < 3,
    ),
  )("on %s with %i workers gives each job's own result, in order", async ([engine, workers]) => {
    const reported = [];
    const results = await solveBatch(jobs, {
      design,
      engine,
      workers,
      onResult: (result, k) => (reported[k] = result),
    });
    const expected = await Promise.all(
      jobs.map(({ problem, ...job }) => solve(problem, { design, engine: "fast", ...job })),
    );
    expect(results.map(comparable)).toEqual(expected.map(comparable));
    expect(reported).toEqual(results);
  });

  test.for(someOf([1, 2]))("on %i workers maps a problem once for its neighbouring jobs", async (workers) => {
    const [small, large] = [ring(5), ring(16)].map((problem) => ({ ...problem, toIsing: vi.fn(problem.toIsing) }));
    const mixed = [small, small, large, large, large, small].map((problem, seed) => ({ problem, seed, steps: 40 }));
    const results = await solveBatch(mixed, { design, workers });
    expect([small, large].map(({ toIsing }) => toIsing.mock.calls.length)).toEqual([2, 1]);
    for (const [k, { problem, ...job }] of mixed.entries()) {
      expect(comparable(results[k])).toEqual(comparable(await solve(problem, { design, engine: "fast", ...job })));
    }
  });

  thoroughTest(
    "gives a job its faults on a thread, and the error that ends one keeps its class and fields",
    async () => {
      const { problem, ...job } = { ...jobs[0], inject: ["flipped-upload"] };
      const alone = (more) => solve(problem, { design, engine: "fast", ...job, ...more });
      const faulty = [{ problem, ...job }, jobs[1]];
      const results = await solveBatch(faulty, { design, workers: 2, crossCheck: 2 });
      expect(comparable(results[0])).toEqual(comparable(await alone({})));
      expect(results.map(({ faults }) => faults?.retries)).toEqual([1, undefined]);

      const error = await solveBatch([{ ...faulty[0], retries: 0 }, jobs[1]], { design, workers: 2 }).catch((e) => e);
      const expected = await alone({ retries: 0 }).catch((e) => e);
      expect(error).toBeInstanceOf(api.DeviceFaultError);
      expect(error).toMatchObject({ ...expected, message: expected.message });
    },
  );

  test("refuses a bad job before solving any", async () => {
    const onResult = vi.fn();
    await expect(solveBatch([...jobs, { problem: ring(17) }], { design, onResult })).rejects.toThrow("set spins=17");
    await expect(solveBatch([jobs[0], { problem: ring(3), runs: 0 }], { design })).rejects.toThrow("job 1: runs must");
    await expect(solveBatch([{ problem: ring(3), sede: 1 }], { design })).rejects.toThrow('job 0 has no option "sede"');
    expect(onResult).not.toHaveBeenCalled();
    expect(await solveBatch([], { design })).toEqual([]);
    const tooStrong = { problem: ring(3), dt: 1, eta: 99 };
    const inThreads = solveBatch([tooStrong, tooStrong], {
      design: { ...design, format: "fixed", jBits: 1 },
      workers: 2,
    });
    await expect(inThreads).rejects.toBeInstanceOf(api.JobError);
  });

  test.for(someOf([1, 2]))("on %i workers stops when aborted", async (workers) => {
    const abort = new AbortController();
    const endless = { problem: denseProblem(16), steps: 16_000_000, runs: 1000 };
    const onResult = () => setTimeout(() => abort.abort(new Error("enough")), 50);
    await expect(
      solveBatch([jobs[0], endless, endless], { design, workers, signal: abort.signal, onResult }),
    ).rejects.toThrow("enough");
  });

  thoroughTest("cross-checks as many jobs as asked, which their seeds choose", async () => {
    const results = await solveBatch(jobs, { design, workers: 2, crossCheck: 2 });
    const checked = results.flatMap((result, k) => (result.crossChecked ? k : []));
    expect(new Set(checked)).toEqual(chooseJobs([0, 1, 2, 3, 4], 2));
    expect(checked).toHaveLength(2);
    expect(new Set([10, 20, 30, 40].map((seed) => [...chooseJobs(Array(50).fill(seed), 1)][0])).size).toBeGreaterThan(
      1,
    );
  });
});

describe("a cross-check", () => {
  const options = { design, engine: "fast", workers: 1, crossCheck: 1 };

  test("fails on one wrong bit of a momentum", async () => {
    const { step } = Stepper.prototype;
    vi.spyOn(Stepper.prototype, "step").mockImplementation(function () {
      step.call(this);
      this.memory.words(this.task.p, 1)[0] ^= 1;
    });
    await expect(solve(ring(5), { ...options, steps: 1 })).rejects.toThrow(CrossCheckError);
  });

  test("fails on one wrong cycle, and says where", async () => {
    const { countsAfter } = Schedule.prototype;
    vi.spyOn(Schedule.prototype, "countsAfter").mockImplementation(function (cycles) {
      return { ...countsAfter.call(this, cycles), stallCycles: 1 };
    });
    const batch = solveBatch([{ problem: ring(5), steps: 3 }], options);
    await expect(batch).rejects.toThrow("job 0 failed: cycles.stalled is 1 on fast but 0 on rtl");
  });
});

describe("sbm solve --engine fast", () => {
  const fast = ["solve", "hexagon.dimacs", "--engine", "fast", ...SMALL_DESIGN];

  test("says that rtl agreed", async () => {
    const { status, stdout } = await runSbm(folder, [
      ...fast,
      "--cross-check",
      "1",
      "--workers",
      "2",
      "--out",
      "out.json",
    ]);
    expect([status, stdout.includes("rtl gave the same")]).toEqual([0, true]);
    expect(JSON.parse(readFileSync(join(folder, "out.json"), "utf8"))).toMatchObject({
      engine: "fast",
      crossChecked: true,
      best: { value: 3 },
    });
  });

  thoroughTest("ends on Ctrl-C", async () => {
    const { child, ended } = startSbm(folder, [...fast, "--steps", "16000000", "--runs", "10000"]);
    setTimeout(() => child.kill("SIGINT"), 2000);
    const { status, signal, stdout } = await ended;
    expect([status === 130 || signal === "SIGINT", stdout]).toEqual([true, ""]);
  });

  thoroughTest("finds at least 380 stocks in the Tokyo market graph, as the circuit does", async (context) => {
    const prices = needData(context, "prices/tse_2005_2018.csv.gz");
    const window = ["--theta", "0.25", "--from", "2015-06", "--to", "2018-05"];
    const { stdout } = await runSbm(folder, [
      "solve",
      prices,
      ...window,
      "--engine",
      "fast",
      "--cross-check",
      "1",
      "--json",
    ]);
    const { best, cycles, crossChecked } = JSON.parse(stdout);
    expect([crossChecked, cycles.perStep]).toEqual([true, 32 * 33 + 58]);
    expect(best.value).toBeGreaterThanOrEqual(380);
  });
});
