import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { numericSettings, suitedTo } from "../../../../hal/test-support/arbitraries.js";
import { scalarSb } from "../../../../testbench/reference/scalar-sb.js";
import { caseCount, isThorough } from "../../../../testbench/test-support/effort.js";
import { createDesign } from "../../../spec/design/design.js";
import { createHostProfile } from "../../../spec/design/host-profile.js";
import { loadAssembler } from "../../../toolchain/wasm/assemble.js";
import { CardModules } from "../../modules/card-modules.js";
import { createFastCard } from "../fast-card.js";
import { KernelLibrary } from "../kernels/library.js";
import { programOf } from "../program/extract.js";
import { solverOn, structuredProblem, structuredProblems } from "../test-support/jobs.js";
import { Arena } from "./arena.js";
import { chooseMethod } from "./choose-method.js";
import { rowBytes, RowReader, survey } from "./couplings.js";
import { writeLimits } from "./pinning.js";
import { Stepper } from "./stepper.js";
import { createTask, STATUS, valuesOf } from "./task.js";
import * as unpack from "./unpack.js";

const METHODS = ["plain", "dense", "sparse", "tables", "pinned", "wide", "watched"];
const PAPER = createDesign();
const PAPER_PARAMETERS = { runs: 10, steps: 100, seed: 0, dt: 0.2, eta: 0.2 };

async function solveBy(method, settings, job) {
  const design = createDesign({ spins: job.problem.size, ...settings });
  const { card, core } = await createFastCard(design, createHostProfile("ideal"), { workers: 1, method });
  const { states } = await solverOn(card)(job);
  return { states, used: core.computation.methodName };
}

test("every method gives the careful one's bits wherever it applies", async () => {
  const shapes = fc.constantFrom(
    {},
    { pc: 128 },
    { pr: 4, pc: 8, pb: 2 },
    { pr: 16, pc: 16, pb: 1 },
    { pr: 2, pc: 4, pb: 4 },
    { pr: 4, pc: 8, pb: 2, accumulator: "interleaved", addLatency: 3 },
  );
  const settings = fc
    .tuple(shapes, fc.oneof(fc.constant({}), numericSettings))
    .map(([shape, numerics]) => ({ ...shape, ...numerics, resultRuns: 20 }));
  const parameters = fc.record({
    runs: fc.constantFrom(1, 3, 10, 17),
    steps: fc.constantFrom(3, 40, 150),
    seed: fc.nat(),
    dt: fc.constantFrom(0.2, 0.2, 1, 1e-30),
    eta: fc.constantFrom(0.2, 0.2, 0.02, 3),
    gamma: fc.constant(0.3),
    chaos: fc.constant(0.2),
  });
  const used = new Set();
  await fc.assert(
    fc.asyncProperty(settings, structuredProblems(150), parameters, async (design, problem, parameters) => {
      const solve = (method) => solveBy(method, design, suitedTo(design, { problem, parameters }));
      const { states } = await solve("careful");
      for (const method of METHODS) {
        const result = await solve(method);
        used.add(result.used);
        expect(result.states, method).toEqual(states);
      }
    }),
    { numRuns: caseCount(50, 20) },
  );
  expect([...used]).toEqual(expect.arrayContaining(isThorough ? ["careful", ...METHODS] : [...METHODS]));
});

test("rows decoded in every step give the bits of a J that is widened whole", async () => {
  const shapes = fc.constantFrom({}, { pr: 1, pc: 2, pb: 1 }, { pr: 2, pc: 4, pb: 2, accumulator: "interleaved" });
  const parameters = { ...PAPER_PARAMETERS, runs: 3, steps: 20, gamma: 0.3, chaos: 0.2 };
  const check = fc.asyncProperty(shapes, numericSettings, structuredProblems(70), async (shape, numerics, problem) => {
    const design = { ...shape, ...numerics };
    const solve = async (method) => (await solveBy(method, design, suitedTo(design, { problem, parameters }))).states;
    const states = await solve("careful");
    const refusal = vi.spyOn(unpack, "canWiden").mockReturnValue(false);
    try {
      for (const method of ["careful", "plain", "wide"]) expect(await solve(method), method).toEqual(states);
      expect(refusal).toHaveBeenCalled();
    } finally {
      refusal.mockRestore();
    }
  });
  await fc.assert(check, { numRuns: caseCount(24) });
});

test.for([
  ["market", {}, "watched"],
  ["ferromagnet", {}, "pinned"],
  ["plusMinusOne", {}, "pinned"],
  ["plusMinusOne", { accumulator: "interleaved" }, "tables"],
  ["zero", {}, "sparse"],
  ["sparse", {}, "sparse"],
  ["real", {}, "dense"],
  ["real", { pr: 2 }, "plain"],
  ["plusMinusOne", { format: "fixed", jBits: 1, algorithm: "asb" }, "tables"],
  ["real", { format: "fixed", jBits: 8 }, "dense"],
  ["real", { format: "fixed", jBits: 16 }, "wide"],
])("a %s J on %j is given to the %s method", async ([kind, shape, method]) => {
  const job = { problem: structuredProblem(kind, 300, 1), parameters: { ...PAPER_PARAMETERS, steps: 1 } };
  expect((await solveBy(undefined, shape, job)).used).toBe(method);
});

test.for([
  ["real", "careful"],
  ["real", "plain"],
  ["real", "dense"],
  ["sparse", "sparse"],
  ["real", "sparse"],
  ["inexactMarket", "tables"],
])("with interleaved accumulators, a %s J by the %s method has the scalar model's bits", async ([kind, method]) => {
  const parameters = { ...PAPER_PARAMETERS, runs: 3, steps: 4, eta: 0.02 };
  const bitsOf = (design, problem) => {
    const { x, p } = scalarSb(design, problem, { ...parameters, run: 2 });
    return [2, ...[x, p].map((v) => new Uint32Array(v.buffer).join())];
  };
  // Fewer blocks than partial sums, and counts that are no multiple of them.
  for (const [size, addLatency] of [
    [45, 7],
    [101, 1],
    [101, 3],
    [150, 4],
  ]) {
    const design = createDesign({ spins: size, pr: 4, pc: 8, pb: 2, accumulator: "interleaved", addLatency });
    const problem = structuredProblem(kind, size, 5);
    const { states, used } = await solveBy(method, design, { problem, parameters });
    expect([used, states[2]]).toEqual([method, bitsOf(design, problem)]);
    if (size > 100 && kind !== "sparse") {
      expect(states[2]).not.toEqual(bitsOf({ ...design, accumulator: "single" }, problem));
    }
  }
});

test("pinned rows really are skipped, and the result is the scalar model's", async () => {
  let rowsEvolved = 0;
  const { evolve } = KernelLibrary.prototype;
  const spy = vi.spyOn(KernelLibrary.prototype, "evolve").mockImplementation(function (...layout) {
    const kernel = evolve.apply(this, layout);
    return {
      ramp: kernel.ramp,
      evolve: (sink, list, count, ...rest) => ((rowsEvolved += count), kernel.evolve(sink, list, count, ...rest)),
    };
  });
  const problem = structuredProblem("inexactMarket", 200, 5);
  const { states } = await solveBy("pinned", {}, { problem, parameters: PAPER_PARAMETERS });
  spy.mockRestore();
  expect(rowsEvolved).toBeLessThan(0.7 * 200 * PAPER_PARAMETERS.steps);
  const { x, p } = scalarSb(PAPER, problem, { ...PAPER_PARAMETERS, run: 9 });
  expect(states[9]).toEqual([9, ...[x, p].map((v) => new Uint32Array(v.buffer).join())]);
});

test.for([
  ["a tiny position, whose products the DSP block flushes", { x: 2 ** -100, p: 0, coupling: 2 ** -40 }],
  ["a NaN position, which spoils sums that its zero couplings enter", { x: NaN, p: 0, coupling: 0 }],
  ["a momentum of −0, which shows the sign of a zero sum", { x: 0.5, p: -0, coupling: -0 }],
])("%s sends the next step to the careful method", async ([, { x, p, coupling }]) => {
  const shape = createDesign({ pr: 4, pc: 8, pb: 1 });
  const assemble = await loadAssembler();
  const twoSteps = (name) => {
    const arena = new Arena();
    const addresses = { couplings: arena.allocate(256), fields: arena.allocate(32) };
    const coefficients = { dt: 2 ** -126, eta: 0, gain: 2 ** 30, alpha0: 1, slope: 0, heat: 0, chaos: 0, bipolar: 0 };
    const te = { program: programOf(shape, CardModules.of()), storage: "floats", rows: 8, tables: 0 };
    const job = {
      design: shape,
      ...te,
      size: 8,
      steps: 2,
      firstRun: 0,
      runs: 1,
      key: [0, 0],
      ...addresses,
      ...coefficients,
    };
    arena.floats(job.couplings, 64).fill(coupling);
    const kernels = new KernelLibrary(assemble, arena.memory, shape);
    const rows = new RowReader(arena, kernels, job, arena.allocate(rowBytes(job)));
    const method = chooseMethod(arena, job, rows, survey(arena, rows, job), name).prepare(1);
    const task = createTask(arena, job, method, { firstRun: 0, runs: 1, vectors: 1 });
    arena
      .floats(task.x, 32)
      .fill(0.5 * Math.abs(x || 1))
      .fill(x, 0, 4);
    arena.floats(task.p, 32).fill(p);
    arena.doubles(task.status, 2)[STATUS.irregular] = 1;
    const stepper = new Stepper(kernels, arena, job, method, task);
    stepper.step();
    expect(arena.doubles(task.status, 2)[STATUS.irregular]).toBe(1);
    stepper.step();
    return ["x", "p"].map((array) => valuesOf(arena, job, task, array, 0));
  };
  for (const method of METHODS) expect(twoSteps(method), method).toEqual(twoSteps("careful"));
});

test("any sum beyond a row's limit leaves it on its wall, in that step and all later ones", () => {
  const round = Math.fround;
  const sizes = fc.double({ min: 1e-3, max: 1e3, noNaN: true }).map(round);
  const fields = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((h) => (Math.abs(h) < 1e-9 ? 0 : round(h)));
  fc.assert(
    fc.property(sizes, sizes, fields, fc.nat(999), fc.nat(999), (dt, eta, h, step, later) => {
      const job = { design: PAPER, size: 1, dt, eta, gain: round(dt * eta), alpha0: 1, slope: round(1e-3) };
      const limits = new Float32Array(2);
      writeLimits(job, round(round(step * job.slope) - 1), Float32Array.of(h), Float32Array.of(0), limits);
      for (const [side, wall] of [1, -1].entries()) {
        const detuning = round(round(Math.max(step, later) * job.slope) - 1);
        const fx = round(dt * round(detuning * wall - round(eta * h)));
        const x = round(wall + round(dt * round(round(job.gain * wall * limits[side]) + fx)));
        expect(limits[side]).toBeLessThan(Infinity);
        expect(wall * x).toBeGreaterThan(1);
      }
    }),
    { numRuns: 2000 },
  );
});
