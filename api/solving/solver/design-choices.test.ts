import { describe, expect, test } from "vitest";
import { ALGORITHMS } from "../../../rtl-model/spec/design/algorithms.js";
import { FORMATS } from "../../../rtl-model/spec/design/design.js";
import { scalarSb } from "../../../testbench/reference/scalar-sb.js";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { needData } from "../../../testbench/test-support/needs.js";
import { createDesign, ising, loadProblem, maxcut, mis, solve } from "../../index.js";

const TINY = { spins: 16, pr: 2, pc: 4, pb: 2 };
const ring = (size) => Array.from({ length: size }, (_, node) => [node, (node + 1) % size]);
const fieldsOnly = ising({ J: new Float32Array(9), h: [1, -1, 0] });
const evenRing = maxcut({ nodes: 14, edges: ring(14) });

test.for(FORMATS)("every algorithm cuts all of an even ring in %s, each in its own way", async (format) => {
  const hashes = new Set();
  for (const algorithm of ALGORITHMS) {
    const options = { design: { ...TINY, format, algorithm }, engine: "fast", runs: 3, steps: 300 };
    expect((await solve(evenRing, options)).best.value, algorithm).toBe(14);
    hashes.add((await solve(evenRing, { ...options, steps: 4 })).runs[0].positionsHash);
  }
  expect(hashes.size).toBe(ALGORITHMS.length);
});

test("a value comes from the original weights, however coarse J is", async () => {
  const weights = ring(10).map(([a, b]) => [a, b, 1 + a / 7]);
  const design = { ...TINY, format: "fixed", jBits: 1 };
  const { best, precision } = await solve(maxcut({ nodes: 10, edges: weights }), { design, engine: "fast" });
  expect(best.value).toBeCloseTo(10 + 45 / 7, 12);
  expect(precision.couplingError).toBeGreaterThan(0.1);
});

test("saturation is counted where it changes an update, and only in the problem's own spins", async () => {
  const options = { design: { ...TINY, format: "fixed" }, runs: 2, steps: 3, dt: 0.01, eta: 500 };
  // Each kick is 5 for the two spins with a field, which ±4 cannot hold, and x moves too little to reach a wall.
  const { precision } = await solve(fieldsOnly, options);
  expect(precision).toMatchObject({ saturations: 2 * 2 * 3, saturatedShare: 2 / 3 });
  expect((await solve(fieldsOnly, { ...options, dt: 1, eta: 5 })).precision.saturations).toBe(0);
});

test("overlap saves all write-back but the last pass's, and changes no bit", async () => {
  const [plain, overlapped] = await Promise.all(
    [false, true].map((overlap) => solve(evenRing, { design: { ...TINY, overlap }, steps: 5 })),
  );
  expect([plain.cycles.perStep - overlapped.cycles.perStep, overlapped.runs]).toEqual([3, plain.runs]);
});

test("gbsb2025 takes the 260 cycles a step that its shape was chosen for", async () => {
  const problem = maxcut({ nodes: 2000, edges: [[0, 1]] });
  const { cycles } = await solve(problem, { design: "gbsb2025", engine: "fast", runs: 1, steps: 2 });
  expect(cycles.perStep).toBe(260);
});

thoroughTest("fpl2019 is clocked within 3% of the published 2,226 cycles a step", async () => {
  const { cycles } = await solve(maxcut({ nodes: 4096, edges: ring(4096) }), {
    design: "fpl2019",
    runs: 1,
    steps: 1,
  });
  expect(Math.abs(cycles.perStep / 2226 - 1)).toBeLessThan(0.03);
});

test("K2000's mean cuts after 100 steps are the reference's, within three standard errors", async (context) => {
  const { problem } = await loadProblem(needData(context, "maxcut/K2000.txt.gz"));
  for (const [algorithm, cut, deviation] of [
    ["bsb", 32_883, 146],
    ["dsb", 32_402, 201],
  ]) {
    const options = { design: { algorithm }, engine: "fast", runs: 32, steps: 100, dt: 1, eta: 0.5 / Math.sqrt(2000) };
    const mean = (await solve(problem, options)).runs.reduce((sum, run) => sum + run.value, 0) / 32;
    expect(Math.abs(mean - cut), algorithm).toBeLessThan(3 * deviation * Math.sqrt(2 / 32));
  }
});

describe("paths", () => {
  const problem = mis({ nodes: 9, edges: ring(9) });

  test("are the first run's positions on both engines, and change nothing else", async () => {
    const options = { design: { ...TINY, resultRuns: 2 }, runs: 3, steps: 700 };
    const { paths, runs, cycles, parameters, design } = await solve(problem, { ...options, paths: true });
    expect((await solve(problem, { ...options, paths: true, engine: "fast" })).paths).toEqual(paths);
    expect(await solve(problem, options)).toMatchObject({ runs, cycles });
    expect([paths.steps.length, paths.steps.at(-1)]).toEqual([500, 700]);
    const { x } = scalarSb(design, problem.toIsing(), { ...parameters, run: 0 });
    expect(paths.oscillators.map((one) => one.x.at(-1))).toEqual([...x]);
    expect(Math.abs(paths.oscillators[0].x[0])).toBeLessThan(0.2);
  });
});

test.for([
  [{ gamma: 0.1 }, "gamma has no effect on bsb; it needs algorithm=heated-bsb or heated-dsb"],
  [{ chaos: 2, design: { ...TINY, algorithm: "gbsb" } }, "chaos must be a number from 0 to 1, not 2"],
  [{ dt: 4, design: { ...TINY, format: "fixed" } }, "dt must be below 4 in fixed point"],
  [{ dt: 1, eta: 9, design: { ...TINY, format: "fixed", jBits: 1 } }, "must be below 8, not 9: lower eta"],
  [{ design: { xBits: 12 } }, "xBits=12 needs format=fixed"],
  [{ design: { format: "fixed", xBits: 25 } }, "xBits=25 is over the limit of 24"],
  [{ design: { format: "fp16", jBits: 32 } }, "jBits=32 must be at most 16"],
  [{ design: { algorithm: "hbsb" } }, "algorithm must be one of bsb, dsb"],
])("%j is refused with its reason", async ([options, cause]) => {
  await expect(solve(evenRing, { engine: "fast", ...options })).rejects.toThrow(cause);
});

test("a change of format brings its own widths, but keeps a J width that was chosen", () => {
  const widths = (base, format) => (({ xBits, jBits }) => [xBits, jBits])(createDesign(createDesign(base), { format }));
  expect([widths("paper", "fp16"), widths({ format: "fixed" }, "fp32"), widths("fpl2019", "fp32")]).toEqual([
    [16, 16],
    [32, 32],
    [32, 1],
  ]);
});
