/** Through the built API, which has the threads' files. Builds are slow, so the tests share few designs. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeEach, expect, test, vi } from "vitest";
import { compare, maxcut, mis, openMachine, solve, solveBatch, sweep } from "../../../dist/api/index.js";
import { FAULT_KINDS } from "../../../rtl-model/board/faults/plan.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { HEXAGON, runSbm, scratchFolder } from "../../cli/test-support/sbm.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const env = { XDG_CACHE_HOME: join(folder, "cache") };
beforeEach((context) => {
  needProgram(context, "verilator");
  vi.stubEnv("XDG_CACHE_HOME", env.XDG_CACHE_HOME);
});
afterAll(() => vi.unstubAllEnvs());

const pairs = Array.from({ length: 121 }, (_, k) => [Math.floor(k / 11), k % 11]);
const problem = maxcut({ nodes: 11, edges: pairs.filter(([i, j]) => i < j && (i * j) % 5 < 3) });
const JOB = { runs: 2, steps: 20 };
const comparable = (result) => ({ ...result, engine: undefined, simulation: undefined, vcd: result.vcd?.cycles });

test("it gives rtl's results and paths, also under every kind of fault and after an abort", async (context) => {
  const [rtl, verilator] = [
    await openMachine({ design: "tiny" }),
    await openMachine({ design: "tiny", engine: "verilator" }),
  ];
  context.onTestFinished(() => verilator.close());
  const stop = new AbortController();
  const onProgress = ({ stepsDone }) => stepsDone > 0 && stop.abort(new Error("enough"));
  await expect(verilator.solve(problem, { runs: 1000, signal: stop.signal, onProgress })).rejects.toThrow("enough");
  for (const inject of [[], ...FAULT_KINDS.map((kind) => [kind])]) {
    const job = { ...JOB, inject, paths: true, seed: 5 };
    const result = await verilator.solve(problem, job);
    expect(result.engine).toBe("verilator");
    expect(comparable(result), inject.join()).toEqual(comparable(await rtl.solve(problem, job)));
  }
});

test("a fixed-point design that is polled gives rtl's results and waveforms", async () => {
  const design = {
    spins: 12,
    pr: 2,
    pc: 2,
    pb: 2,
    tePipelines: 2,
    format: "fixed",
    xBits: 13,
    jBits: 4,
    algorithm: "asb",
  };
  const [rtl, verilator] = await Promise.all(
    ["rtl", "verilator"].map(async (engine) => {
      const vcd = { file: join(folder, `${engine}.vcd`), cycles: 300, lanes: "all" };
      return [
        comparable(await solve(problem, { ...JOB, design, engine, completion: "poll", vcd })),
        readFileSync(vcd.file, "utf8"),
      ];
    }),
  );
  expect(verilator).toEqual(rtl);
});

test("batches, sweeps, comparisons and backtests run on it", async () => {
  const studies = {
    batch: async (engine) =>
      (
        await solveBatch(
          [1, 2].map((seed) => ({ problem, ...JOB, seed })),
          { design: "tiny", engine, workers: 2 },
        )
      ).map(comparable),
    sweep: async (engine) =>
      (await sweep({ problem, ...JOB, design: "tiny", vary: { seed: [1, 2] }, engine, workers: 2 })).points,
    compare: async (engine) => {
      const graph = mis({ nodes: 11, edges: pairs.filter(([i, j]) => j === i + 1) });
      const { graphs } = await compare([graph], { ...JOB, design: "tiny", solvers: ["greedy"], engine });
      return { ...graphs[0].solvers.sbm, simulationWallMs: undefined };
    },
  };
  for (const [name, study] of Object.entries(studies))
    expect(await study("verilator"), name).toEqual(await study("fast"));
  const [fast, verilator] = await Promise.all(
    ["fast", "verilator"].map(async (engine) => {
      const words = `backtest --demo --design tiny --runs 2 --steps 100 --rebalance 12 --workers 1 --json --engine ${engine}`;
      const { stdout, stderr } = await runSbm(folder, words.split(" "), env);
      expect(stdout, stderr).toContain(`"${engine}"`);
      return JSON.parse(stdout);
    }),
  );
  expect(fast.strategies.length).toBeGreaterThan(0);
  expect(verilator.strategies).toEqual(fast.strategies);
});
