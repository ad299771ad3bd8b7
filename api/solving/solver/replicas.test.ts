/** Through the built API, which has the files of a sweep's workers. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { createDesign, estimate, ising, solve, sweep } from "../../../dist/api/index.js";
import { FW } from "../../../dist/rtl-model/circuit/index.js";
import { defineModule, mux } from "../../../dist/rtl-model/index.js";
import { designs } from "../../../hal/test-support/arbitraries.js";
import { caseCount, thoroughTest } from "../../../testbench/test-support/effort.js";
import { glass } from "../test-support/glass.js";

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));

const SMALL = { spins: 14, pr: 2, pc: 4, pb: 2, tePipelines: 2, resultRuns: 4, format: "fixed", xBits: 8 };
const bitsOf = ({ runs, best, precision }) => ({ runs, best, precision });

test("every run is what it is alone, and rtl, fast and estimate count the same cycles", async () => {
  const jobs = designs.chain((design) =>
    fc.record({
      design: fc.constant(design),
      replicas: between(2, 7),
      size: between(1, design.spins),
      runs: between(1, 16),
      steps: between(1, 8),
      // Long steps make the narrow formats saturate.
      dt: fc.constantFrom(0.3, 1.5),
    }),
  );
  await fc.assert(
    fc.asyncProperty(jobs, async ({ design: given, replicas, size, dt, ...counts }) => {
      const run = (design, engine) => solve(ising(glass(size)), { design, engine, workers: 1, dt, eta: 2, ...counts });
      const design = createDesign(given, { replicas });
      const alone = await run(createDesign(given, { replicas: 1 }), "fast");
      const [rtl, fast] = [await run(design, "rtl"), await run(design, "fast")];
      const derived = await estimate({ design, size, edges: rtl.problem.edges, ...counts });
      expect([bitsOf(rtl), bitsOf(fast)]).toEqual([bitsOf(alone), bitsOf(alone)]);
      for (const other of [fast, derived]) {
        expect([other.cycles, other.latency.totalMs]).toEqual([rtl.cycles, rtl.latency.totalMs]);
      }
      expect(rtl.cycles.macActive / Math.ceil(counts.runs / replicas)).toBe(alone.cycles.macActive / counts.runs);
    }),
    { numRuns: caseCount(8) },
  );
});

test("a stand-in for a leaf serves every replica", async () => {
  const Damped = defineModule("damped", { inputs: FW.inputs }, (m, design, inputs) => {
    const { valid_o, x_o, p_o } = m.instance("inner", FW, design, inputs);
    return Object.fromEntries(
      Object.entries({ valid_o, x_o, p_o: p_o.shr(1) }).map(([name, signal]) => [
        name,
        m.output(name, signal.delay(2, { reset: true })),
      ]),
    );
  });
  const run = (replicas, engine, replace?) =>
    solve(ising(glass(13)), {
      design: { ...SMALL, replicas },
      engine,
      replace,
      workers: 1,
      runs: 5,
      steps: 4,
      dt: 0.8,
    });
  const [stock, alone] = [await run(1, "fast"), await run(1, "fast", { fw: Damped })];
  const changed = alone.runs.filter(({ positionsHash }, k) => positionsHash !== stock.runs[k].positionsHash);
  expect(changed).toHaveLength(5);
  for (const engine of ["rtl", "fast"]) {
    expect(bitsOf(await run(3, engine, { fw: Damped }))).toEqual(bitsOf(alone));
  }
});

thoroughTest("a stand-in whose latency follows its data is stopped when the replicas part", async () => {
  const Uneven = defineModule("uneven", { inputs: FW.inputs }, (m, design, inputs) => {
    const outputs = m.instance("inner", FW, design, inputs);
    const slow = m.register("slow_q", inputs.x_i.isNegative(), { enable: inputs.valid_i });
    const late = (signal) => mux(slow, signal.delay(1, { reset: true }), signal);
    return Object.fromEntries(Object.entries(outputs).map(([name, signal]) => [name, m.output(name, late(signal))]));
  });
  const job = { design: { spins: 1, pr: 1, pc: 1, pb: 1 }, replace: { fw: Uneven }, runs: 8, steps: 3 };
  const problem = ising(glass(1));
  expect((await solve(problem, job)).runs).toHaveLength(8);
  const together = solve(problem, { ...job, design: { ...job.design, replicas: 4 } });
  await expect(together).rejects.toThrow(/replicas_retire_together/);
});

test("progress counts the steps of all the runs in a round", async () => {
  const fractions: number[] = [];
  const onProgress = ({ fraction }) => fractions.push(fraction);
  await solve(ising(glass(13)), { design: { ...SMALL, replicas: 4 }, runs: 3, steps: 20_000, onProgress });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions.some((fraction) => fraction > 0.5 && fraction < 1), fractions.at(-1)]).toEqual([true, 1]);
});

test("an estimate's shares, utilisation, resources and energy follow the rounds", async () => {
  const design = { spins: 512, pr: 4, pc: 16, pb: 2 };
  const of = (replicas, runs) => estimate({ design: { ...design, replicas }, runs });
  const [one, full, short] = [await of(1, 2), await of(3, 6), await of(3, 4)];
  expect([full.stalls, short.stalls]).toEqual([one.stalls, one.stalls]);
  for (const part of ["macs", "te"]) {
    expect(full.utilization[part]).toBeCloseTo(one.utilization[part], 12);
    expect(short.utilization[part]).toBeCloseTo((one.utilization[part] * 4) / 6, 12);
  }
  expect(short.bottleneck.remedy).toMatch("leaves 2 of 3 replicas without a run");
  // One DSP block makes α for all.
  expect(full.resources.dsp - 1).toBe(3 * (one.resources.dsp - 1));
  expect(full.resources.ramBlocks).toBeLessThan(1.2 * one.resources.ramBlocks);
  const te = ({ energy }) => energy.modules.find(({ name }) => name.endsWith(".te"));
  expect(te(full)).toMatchObject({ instances: 3 * te(one).instances, toggleRate: te(one).toggleRate });
});

test("a sweep's time to solution counts the runs that are made together", async () => {
  const options = { design: SMALL, runs: 41, steps: 12, workers: 1, vary: { replicas: [1, 2, 64] } };
  const [one, two, many] = (await sweep({ problem: ising(glass(13)), ...options })).points;
  const runMs = one.cycles.total / 41 / one.design.clockMHz / 1000;
  expect(one.quality.ttsMs).toBeGreaterThan(2 * runMs);
  expect(two.quality.ttsMs).toBeCloseTo(one.quality.ttsMs / 2, 12);
  expect(many.quality.ttsMs).toBeCloseTo(runMs, 12);
});

test.for([
  [{ replicas: 0 }, /replicas/],
  [{ replicas: 1.5 }, /replicas/],
  [{ replicas: 65 }, /from 1 to 64/],
  [{ replicas: 64, pr: 64 }, /2097152 MACs is over the limit/],
  [{ replicas: 9, pb: 128, pr: 1 }, /pb x replicas = 1152/],
])("%j is refused", ([changes, reason]) => {
  expect(() => createDesign("paper", changes)).toThrow(reason);
});
