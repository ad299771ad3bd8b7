import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { suitedTo } from "../../../../hal/test-support/arbitraries.js";
import { scalarSb } from "../../../../testbench/reference/scalar-sb.js";
import { detuningOf, updateSpin } from "../../../../testbench/reference/scalar-update.js";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import { createDesign } from "../../../spec/design/design.js";
import { createHostProfile } from "../../../spec/design/host-profile.js";
import { numericsOf } from "../../../spec/design/numerics.js";
import { numbersFrom } from "../../../toolchain/test-support/random-netlist.js";
import { createFastCard } from "../fast-card.js";
import { HIGHEST_LIMIT, RECORD } from "../kernels/watch.js";
import { solverOn } from "../test-support/jobs.js";
import * as bitRows from "./bit-rows.js";
import { RECIPE_WORDS, RecipeBook } from "./recipe-book.js";
import { ShardExchange } from "./shards.js";
import { SleepLimits } from "./sleep-limits.js";
import { Stepper } from "./stepper.js";
import { STATUS } from "./task.js";
import { Watcher } from "./watcher.js";

afterEach(() => vi.restoreAllMocks());

const oneOf = (...values) => fc.noBias(fc.constantFrom(...values));

/** An independent set's J and h, with the empty set on `wall`. A directed graph has loops too. */
function graphProblem({ size, seed, weight, wall, density, isDirected, isWeighted }) {
  const next = numbersFrom(seed);
  const couplings = new Float32Array(size * size);
  // As in a market, some nodes have few edges, and hold the many that have more.
  const ties = Array.from({ length: size }, () => (next(5) < 2 ? 0.1 : 1 + next(4)));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < (isDirected ? size : i); j++) {
      if (next(1000) >= 1000 * density * ties[i] * ties[j]) continue;
      couplings[i * size + j] = -weight;
      if (!isDirected) couplings[j * size + i] = -weight;
    }
  }
  const fields = Float32Array.from({ length: size }, (_, i) => {
    const edges = couplings.subarray(i * size, (i + 1) * size).reduce((a, b) => a + b);
    return wall * (edges + weight * (isWeighted ? next(1000) / 400 : 1));
  });
  return { size, couplings, fields };
}

const GRAPH = { size: 200, seed: 1, weight: 0.5, wall: -1, density: 1.5, isDirected: false, isWeighted: false };
const PARAMETERS = { runs: 5, steps: 100, seed: 0, dt: 0.2, eta: 0.2, gamma: 0.02, chaos: 0.2 };

const graphs = fc.record({
  size: fc.noBias(fc.integer({ min: 2, max: 200 })),
  seed: fc.nat(),
  weight: oneOf(0.5, 0.5, 0.5, 1, 0.37),
  wall: oneOf(-1, -1, 1),
  density: oneOf(0.3, 1.5, 1.5, 3),
  isDirected: oneOf(false, false, true),
  isWeighted: fc.boolean(),
});

const shapes = oneOf(
  { pr: 8, pc: 32, pb: 2 },
  { pr: 16, pc: 64, pb: 1 },
  { pr: 4, pc: 8, pb: 2 },
  { pr: 1, pc: 2, pb: 1, replicas: 2 },
  { pr: 4, pc: 8, pb: 2, accumulator: "interleaved" },
  { pr: 4, pc: 8, pb: 2, fpgas: 3 },
);

const parameters = fc.record({
  runs: oneOf(1, 3, 3, 10, 17),
  steps: oneOf(40, 70, 150),
  seed: fc.nat(),
  dt: oneOf(0.2, 0.2, 0.45, 1),
  eta: oneOf(0.2, 0.5, 0.5, 0.05, 2),
  gamma: oneOf(0.02, 0.02, 0.3),
  chaos: oneOf(0.2, 1),
});

async function solveBy(method, settings, job, shards?) {
  const design = createDesign({ spins: job.problem.size, resultRuns: 20, ...settings });
  const board = await createFastCard(design, createHostProfile("ideal"), { workers: 1, method, shards });
  return solverOn(board)(suitedTo(design, job));
}

/** Counts the rows that sleep, and notes how the others are summed. */
function observed() {
  const seen = { rows: 0, asleep: 0, sums: new Set() };
  const [{ wake }, { sum }] = [Watcher.prototype, RecipeBook.prototype];
  vi.spyOn(Watcher.prototype, "wake").mockImplementation(function (step, received) {
    const awake = wake.call(this, step, received);
    [seen.rows, seen.asleep] = [seen.rows + this.job.size, seen.asleep + this.job.size - awake];
    return awake;
  });
  vi.spyOn(RecipeBook.prototype, "sum").mockImplementation(function (step, off, count, otherwise) {
    // The choice is a matter of speed alone, so both ways are forced in turns.
    const isSummed = sum.call(this, step, off, count, [otherwise, 1e12, 1e12, -1e15][(step >> 2) % 4]);
    seen.sums.add(isSummed ? this.graph.recipes : "otherwise");
    return isSummed;
  });
  const { step } = Stepper.prototype;
  vi.spyOn(Stepper.prototype, "step").mockImplementation(function () {
    // As a tiny position would, which sends steps to the careful method behind the watcher's back.
    if (this.stepsDone < 30 && this.stepsDone % 6 >= 3) this.status[STATUS.irregular] = 1;
    step.call(this);
  });
  return seen;
}

const CONTINUOUS = ["bsb", "heated-bsb", "gbsb"];
const DISCRETE = ["dsb", "heated-dsb"];
const floats = { format: oneOf("fp32", "fp32", "fp16", "bf16"), jBits: oneOf(undefined, undefined, 1, 4) };
const fixed = (...xBits) => ({ format: oneOf("fixed"), xBits: oneOf(...xBits), jBits: oneOf(1, 1, 1, 2, 3, 8, 16) });

test.for([
  ["ordered", floats, CONTINUOUS, 24],
  ["exact", floats, DISCRETE, 10],
  ["fixed", fixed(6, 9, 12, 16), [...CONTINUOUS, ...DISCRETE], 20],
  ["wide", fixed(24), CONTINUOUS, 6],
])(
  "rows sleep, %s recipes sum the others, and all is as by the careful method",
  async ([kind, format, names, cases]) => {
    const seen = observed();
    const numerics = fc.record({ ...format, algorithm: oneOf(...names) });
    const check = fc.asyncProperty(shapes, numerics, graphs, parameters, async (shape, numerics, graph, parameters) => {
      const solve = (method) =>
        solveBy(method, { ...shape, ...numerics }, { problem: graphProblem(graph), parameters });
      const watched = await solve("watched");
      const refusal = vi.spyOn(bitRows, "bitRowsOf").mockReturnValue(undefined);
      const careful = await solve("careful").finally(() => refusal.mockRestore());
      expect(watched).toEqual(careful);
    });
    const usual = [{ pr: 4, pc: 8, pb: 2 }, fc.sample(numerics, 1)[0], GRAPH, PARAMETERS];
    await fc.assert(check, { numRuns: 1 + caseCount(cases), examples: [usual] });
    expect(seen.asleep).toBeGreaterThan(0.02 * seen.rows);
    expect([...seen.sums]).toEqual(expect.arrayContaining([kind, "otherwise"]));
  },
);

test("rows dealt out to shards end as they do together, saturations and irregular steps included", async () => {
  const receive = vi.spyOn(ShardExchange.prototype, "receive");
  const formats = fc.oneof(fc.record(floats), fc.record(fixed(6, 12, 24)));
  const numerics = fc.tuple(shapes, formats, oneOf(...CONTINUOUS, ...DISCRETE));
  const check = fc.asyncProperty(
    numerics,
    graphs,
    parameters,
    oneOf(2, 3, 4),
    async (keys, graph, parameters, shards) => {
      const [design, job] = [
        { ...keys[0], ...keys[1], algorithm: keys[2] },
        { problem: graphProblem(graph), parameters },
      ];
      expect(await solveBy("watched", design, job, shards)).toEqual(await solveBy("watched", design, job));
    },
  );
  await fc.assert(check, { numRuns: caseCount(12) });

  // One row of the second shard turns NaN, which the first must hear of.
  const problem = graphProblem(GRAPH);
  problem.fields[40] = NaN;
  const job = { problem, parameters: { ...PARAMETERS, steps: 5 } };
  expect(await solveBy("watched", {}, job, 2)).toEqual(await solveBy("watched", {}, job));
  expect(receive.mock.results.map(({ value }) => value)).toEqual(expect.arrayContaining([0, 1]));
});

test("heights that just reach a row's limit hold it in the scalar model, in that step and the last", async () => {
  const { renew } = SleepLimits.prototype;
  const [escaped, formats] = [[], new Set()];
  vi.spyOn(SleepLimits.prototype, "renew").mockImplementation(function (step, records) {
    const scale = renew.call(this, step, records);
    const { job, memory, graph } = this;
    const { design, size } = job;
    const { isFixed, drive, field } = numericsOf(design);
    const fields = isFixed ? memory.integers(job.fields, size) : memory.floats(job.fields, size);
    const grain = isFixed ? 2 ** drive.fraction : scale;
    memory.words(graph.rows.degrees, size).forEach((degree, row) => {
      const limit = records[RECORD.words * row + RECORD.limit];
      if (limit > HIGHEST_LIMIT) return;
      formats.add(design.format);
      const sum = graph.wall * graph.rows.values[1] * (degree - Math.ceil((grain * limit) / scale) / grain);
      const forces = {
        sum: isFixed ? sum : Math.fround(sum),
        field: fields[row] / (isFixed ? 2 ** field.fraction : 1),
      };
      for (const later of [step, job.steps - 1]) {
        const spin = { x: graph.wall, p: 0, detuning: detuningOf(design, later, job.slope, job.alpha0) };
        const { x, p, saturated } = updateSpin(design, job, spin, forces);
        if (x !== graph.wall || !Object.is(p, 0) || saturated) escaped.push({ row, step, later });
      }
    });
    return scale;
  });
  const numerics = fc.oneof(
    ...[floats, fixed(6, 9, 12, 24)].map((format) =>
      fc.record({ ...format, algorithm: oneOf("bsb", "dsb", "heated-bsb") }),
    ),
  );
  const check = fc.asyncProperty(fc.noBias(numerics), graphs, parameters, async (design, graph, parameters) => {
    const problem = graphProblem({ ...graph, size: 64 });
    await solveBy("watched", design, { problem, parameters: { ...parameters, runs: 1, steps: 40 } });
    expect(escaped.splice(0)).toEqual([]);
  });
  await fc.assert(check, { numRuns: caseCount(48) });
  expect([...formats]).toEqual(expect.arrayContaining(["fixed", "fp32"]));
});

test.for([{}, { pc: 4, pr: 4 }, { pc: 128 }])("on %j ordered recipes round as the scalar model does", async (shape) => {
  const seen = observed();
  const [problem, parameters] = [graphProblem(GRAPH), { ...PARAMETERS, steps: 60 }];
  const { states } = await solveBy(undefined, shape, { problem, parameters });
  const { x, p } = scalarSb(createDesign(shape), problem, { ...parameters, run: 4 });
  expect(states[4]).toEqual([4, ...[x, p].map((v) => new Uint32Array(v.buffer).join())]);
  expect(seen.sums).toContain("ordered");
});

test.for([
  [{ format: "fixed", jBits: 1, xBits: 12 }, {}],
  [{ format: "fixed", jBits: 1, algorithm: "dsb" }, {}],
  [{ format: "fp16" }, { wall: 1 }],
  [{ format: "bf16", accumulator: "interleaved" }, { weight: 0.37 }],
  [{ algorithm: "gbsb" }, {}],
  [{ fpgas: 2 }, {}],
])("on %j an independent set with %j is watched unasked, and many rows sleep", async ([settings, graph]) => {
  const seen = observed();
  await solveBy(undefined, settings, { problem: graphProblem({ ...GRAPH, ...graph }), parameters: PARAMETERS });
  expect(seen.asleep).toBeGreaterThan(0.2 * seen.rows);
});

test.for([
  ["edges that attract", {}, { weight: -0.5 }],
  ["aSB, which has no walls", { algorithm: "asb" }, {}],
])("nothing is watched with %s", async ([, settings, graph]) => {
  const seen = observed();
  const problem = graphProblem({ ...GRAPH, size: 64, ...graph });
  await solveBy("watched", settings, { problem, parameters: { ...PARAMETERS, steps: 2 } });
  expect(seen.rows).toBe(0);
});

test.for([[{}], [{ format: "fixed", jBits: 1 }]])(
  "on %j recipes are written anew when their room runs out",
  async ([settings]) => {
    const job = { problem: graphProblem(GRAPH), parameters: { ...PARAMETERS, steps: 60 } };
    const careful = await solveBy("careful", settings, job);
    const { write } = RecipeBook.prototype;
    let calls = 0;
    const spy = vi.spyOn(RecipeBook.prototype, "write").mockImplementation(function (stale) {
      if (++calls % 7 === 0) this.state[1] = RECIPE_WORDS * GRAPH.size - 100;
      return write.call(this, stale);
    });
    expect(await solveBy("watched", settings, job)).toEqual(careful);
    expect(spy).toHaveReturnedWith(false);
  },
);
