import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount, someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { ROOT, scratchFolder } from "../../cli/test-support/sbm.js";
import type { SearchOptions } from "../../index.js";
import { representativeOf } from "./trials/solver.js";

// From the build, since a study's worker is a JavaScript module.
const built = new URL("../../../dist/api/index.js", import.meta.url).href;
const { createDesign, estimate, htmlReport, maxcut, mis, search, solve, sweep } = (await import(
  built
)) as typeof import("../../index.js");

const scratch = scratchFolder();

const edgesOf = (nodes: number) =>
  Array.from({ length: nodes ** 2 }, (_, k) => [Math.floor(k / nodes), k % nodes] as [number, number]).filter(
    ([a, b]) => a < b && Math.sin(a * a + 7 * a * b + b) > 0.4,
  );
const problem = maxcut({ nodes: 16, edges: edgesOf(16) });
const spinsOf = (bits: number) => Int8Array.from({ length: 16 }, (_, k) => ((bits >> k) & 1 ? 1 : -1));
const target = Math.max(...Array.from({ length: 2 ** 15 }, (_, bits) => problem.evaluate(spinsOf(bits)).value));

const set = { format: "fixed", jBits: 1 } as const;
const vary = { xBits: [10, 12], pc: [4, 16], steps: [2, 10, 50], runs: [2, 8], dt: [0.02, 0.7] };
const where = ["cycles < 3500"];
const GRID: SearchOptions = {
  problem,
  target,
  design: "tiny",
  set,
  vary,
  where,
  defaultSpace: false,
  budget: 30,
  workers: 1,
};
const found = await search(GRID);
const best = found.best!;

describe("the winner", () => {
  test("is the cheapest point that a sweep of the whole grid finds good enough", async () => {
    const common = { design: "tiny", set, workers: 1 };
    const { xBits, pc, steps, runs, dt } = vary;
    const solved = await sweep({ ...common, problem, target, runs: 400, vary: { xBits, steps, dt } });
    const costs = await sweep({ ...common, where, vary: { xBits, pc, steps, runs } });
    const good = costs.points.filter(({ settings: own }) =>
      solved.points.some(
        ({ settings, quality }) =>
          settings.xBits === own.xBits &&
          settings.steps === own.steps &&
          (1 - quality!.successRate) ** Number(own.runs) <= 0.1,
      ),
    );
    const least = (points: typeof good) => Math.min(...points.map(({ resources }) => resources.logic));
    expect(best.resources.logic).toBe(least(good));
    expect(least(good)).toBeGreaterThan(least(costs.points));
    expect(found.solves).toBeLessThanOrEqual(30);
  });

  test("costs what estimate says, and what binds it is named", async () => {
    const { runs, steps } = best.parameters;
    const { resources, latency } = await estimate({ design: best.design, size: 16, runs, steps });
    expect([best.resources, best.latency]).toEqual([resources, latency]);
    expect(found.binding.map(({ constraint }) => constraint)).toEqual([...where, "target"]);
    expect(found.runnersUp.length).toBeGreaterThan(0);
    for (const other of found.runnersUp) expect(other.resources.logic).toBeGreaterThan(resources.logic);
  });

  test("has evidence that solve repeats, and a bound that the binomial law gives", async () => {
    const { risk, problems } = best.evidence!;
    const [{ seeds, trials, successes, runSuccessBound: rate, jobSuccessBound }] = problems;
    let counted = 0;
    for (const seed of seeds) {
      const job = { ...best.parameters, runs: trials / seeds.length, seed };
      const { runs } = await solve(problem, { design: best.design, engine: "fast", workers: 1, ...job });
      counted += runs.filter(({ value }) => value >= target).length;
    }
    expect(successes).toBe(counted);
    let law = [1];
    for (let trial = 0; trial < trials; trial++) {
      law = [...law, 0].map((p, k) => p * (1 - rate!) + (law[k - 1] ?? 0) * rate!);
    }
    expect(law.slice(successes).reduce((a, b) => a + b)).toBeCloseTo(risk!, 9);
    expect(jobSuccessBound).toBeCloseTo(1 - (1 - rate!) ** best.parameters.runs, 12);
    expect(jobSuccessBound).toBeGreaterThanOrEqual(0.9);
  });

  test("is the same on two workers, and from a checkpoint that was cut short", async () => {
    const checkpoint = join(scratch, "cut.checkpoint");
    expect(await search({ ...GRID, workers: 2, checkpoint })).toEqual(found);
    const lines = readFileSync(checkpoint, "utf8").split("\n");
    expect(JSON.parse(lines[0])).toMatchObject({ version: 1, study: "search" });
    writeFileSync(checkpoint, lines.slice(0, 5).join("\n"));
    let last;
    expect(await search({ ...GRID, checkpoint, onProgress: (progress) => (last = progress) })).toEqual(found);
    expect(last).toEqual({ done: found.solves, total: found.solves, resumed: 3, secondsLeft: 0 });
    const other = maxcut({ nodes: 15, edges: edgesOf(15) });
    await expect(search({ ...GRID, problem: other, checkpoint })).rejects.toThrow("other inputs (problems)");
  });

  test("is confirmed on seeds that no earlier solve had", async () => {
    const { nearestMiss } = await search({ ...GRID, target: target + 1 });
    const searched = nearestMiss!.evidence!.problems[0].seeds;
    expect(searched.length).toBeGreaterThan(1);
    expect(Math.min(...best.evidence!.problems[0].seeds)).toBeGreaterThan(Math.max(...searched));
  });

  test("makes a page", async () => {
    expect(await htmlReport(JSON.parse(JSON.stringify(found)))).toMatch(/Winner.*cycles &lt; 3500/s);
  });
});

describe("if nothing qualifies", () => {
  test.for(
    someOf<[Partial<SearchOptions>, string, RegExp, boolean]>([
      [{ target: target + 1 }, "target", new RegExp(`^0 of .*the best was ${target}`), true],
      [{ where: ["latencyMs < 9 and logic < 10"] }, "logic < 10", /^logic is [\d,]+$/, false],
      [{ set: { ...set, clockMHz: 1900 } }, "clock", /MHz/, false],
      [{ set: { ...set, spins: 16_384, clockMHz: 50 } }, "fit", /M20K/, false],
      [{ vary: { ...vary, dt: [5] } }, "target", /the card refuses/, false],
      [{ vary: { ...vary, steps: [10], runs: [1] }, confidence: 0.999 }, "target", /under 99.9%/, true],
    ]),
  )("%j gives the nearest miss and why", async ([changes, constraint, detail, isSolved]) => {
    const { best, nearestMiss } = await search({ ...GRID, ...changes, budget: 12 });
    expect([best, nearestMiss!.reasons]).toEqual([null, [{ constraint, detail: expect.stringMatching(detail) }]]);
    expect(nearestMiss!.evidence !== null).toBe(isSolved);
  });
});

test("each of several problems must meet its own target", async () => {
  const second = maxcut({ nodes: 4, edges: [[0, 1]] });
  const { best } = await search({ ...GRID, problem: [problem, second], target: [target, 1], budget: 60 });
  expect(best!.evidence!.problems.map((seen) => [seen.best, seen.jobSuccessBound! >= 0.9])).toEqual([
    [target, true],
    [1, true],
  ]);
  expect(best!.resources).toEqual(found.best!.resources);
});

test("an objective and a constraint may read the solves", async () => {
  const { best } = await search({ ...GRID, objective: "ttsMs * logic", where: ["successRate > 0.2", "dt > 0.1"] });
  expect(best).toMatchObject({ design: { pc: 16 }, parameters: { dt: 0.7 } });
});

thoroughTest("replacements and the keys of replicas, rings and banks are searched", async () => {
  const wall = join(ROOT, "examples/tutorial/wall.ts");
  const { best } = await search({
    ...GRID,
    vary: { "replace.fw": ["stock", wall], replicas: [1, 2], fpgas: [1, 2], jBanks: [1, 2] },
    ...{ steps: 50, runs: 16, where: [], objective: "min:cycles", budget: 8 },
  });
  expect(best!.settings).toMatchObject({ replicas: 2, fpgas: 1, jBanks: 1 });
});

test("a value that never gave a design is warned of, and one that sometimes did is not", async () => {
  const vary = { pc: [3, 4], pr: [1, 2], tePipelines: [4] };
  const { best, warnings } = await search({ ...GRID, vary, steps: 50, runs: 16, where: [], budget: 4 });
  expect(best!.settings).toMatchObject({ pc: 4, pr: 2 });
  expect(warnings).toEqual([
    expect.stringMatching(/^no design that was tried with pc=3 could be built: .*power of two/),
    expect.stringMatching(/^no design that was tried with pr=1 could be built: .*tePipelines/),
  ]);
});

thoroughTest("J stays on the chip where that is quickest, and leaves it where nothing else fits", async () => {
  const grid = { ...GRID, vary: { jMemory: ["onchip", "ddr4"] }, steps: 50, runs: 16, where: [], budget: 8 };
  const winnerAt = async (spins: number) => {
    const design = { spins, pr: 8, pc: 64, pb: 1, clockMHz: 100 };
    return (await search({ ...grid, design, objective: "min:cycles" })).best!.design.jMemory;
  };
  expect([await winnerAt(64), await winnerAt(32_768)]).toEqual(["onchip", "ddr4"]);
});

thoroughTest("the default space has the penalty, and gives way to what is set", async () => {
  const graph = mis({ nodes: 4, edges: [[0, 1]] });
  const held = { format: "fixed", algorithm: "bsb", pb: 1, replicas: 1, overlap: false, xBits: 8 } as const;
  const { space, best } = await search({ problem: graph, target: 3, set: held, steps: 50, budget: 20, workers: 1 });
  expect(Object.keys(space)).toEqual(["pr", "pc", "tePipelines", "runs", "dt", "eta", "penalty"]);
  expect(best!.design).toMatchObject({ spins: 4, jBits: 1, xBits: 8, pb: 1 });
});

test("an aborted search keeps what it has solved", async () => {
  const [stop, checkpoint] = [new AbortController(), join(scratch, "aborted.checkpoint")];
  const times = [];
  const onProgress = ({ done, secondsLeft }) =>
    times.push(secondsLeft) && done === 2 && stop.abort(new Error("enough"));
  await expect(search({ ...GRID, checkpoint, signal: stop.signal, onProgress })).rejects.toThrow("enough");
  expect(readFileSync(checkpoint, "utf8").match(/"item"/g)).toHaveLength(2);
  expect(existsSync(`${checkpoint}.slurm`)).toBe(false);
  expect(times.slice(0, 2), "the first solve is no guide to the time left").toEqual([null, null]);
});

test("a design has the bits of the one that is solved in its place", () => {
  const designs = fc.record({
    format: fc.constantFrom("fixed", "fp32", "bf16"),
    ...{ pr: fc.constantFrom(1, 4), pc: fc.constantFrom(2, 4), pb: fc.constantFrom(1, 2) },
    ...{ replicas: fc.constantFrom(1, 3), fpgas: fc.constantFrom(1, 3), overlap: fc.boolean() },
    ...{ accumulator: fc.constantFrom("single", "interleaved"), addLatency: fc.constantFrom(1, 2) },
  });
  const job = { engine: "fast", workers: 1, runs: 2, steps: 6 } as const;
  const property = fc.asyncProperty(designs, async (settings) => {
    const design = createDesign({ spins: 16, ...settings } as object);
    const own = await solve(problem, { ...job, design });
    expect((await solve(problem, { ...job, design: representativeOf(design) })).runs).toEqual(own.runs);
  });
  return fc.assert(property, { numRuns: caseCount(8) });
});

test.for<[object, string]>([
  [{ target: undefined }, "needs a target"],
  [{ target: [1, 2] }, "2 targets for 1 problem"],
  [{ confidence: 1 }, "confidence must be above 0"],
  [{ budget: 1 }, "from 2 to"],
  [{ objective: "min:lgic * 2" }, "did you mean logic?"],
  [{ vary: { seed: [1, 2] } }, "cannot vary seed"],
  [{ vary: { penalty: [2, 3] } }, "cannot be varied for maxcut"],
  [{ vary: { pc: [3] } }, "no design in the space can be built"],
  [{ steps: 5 }, "both set and varied"],
  [{ objectives: ["logic"] }, "did you mean objective?"],
])("%j is refused", ([changes, message]) => expect(search({ ...GRID, ...changes })).rejects.toThrow(message));
