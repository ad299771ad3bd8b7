import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { scratchFolder } from "../../cli/test-support/sbm.js";
import type { SweepOptions, SweepResult } from "../../index.js";

// From the build, since a study's worker is a JavaScript module.
const built = new URL("../../../dist/api/index.js", import.meta.url).href;
const { createDesign, estimate, ising, mis, solve, sweep } = (await import(built)) as typeof import("../../index.js");

const scratch = scratchFolder();
const TINY = { design: "tiny", set: { clockMHz: 50 }, workers: 1 };

const glass = (scale = 1) =>
  ising({
    J: Array.from({ length: 16 }, (_, i) =>
      Array.from({ length: 16 }, (_, j) => (i === j ? 0 : scale * Math.sin(i * i + j * j + i * j))),
    ),
  });

const front = ({ points }: SweepResult) => points.filter(({ pareto }) => pareto).map(({ settings }) => settings);

describe("without a problem", () => {
  test("each point is what estimate gives, with the keys that follow others worked out anew", async () => {
    const vary = { pb: [1, 4], format: ["fp32", "fixed"], launchUs: [5], host: ["ideal"], size: [9], steps: [7] };
    const { points } = await sweep({ ...TINY, vary });
    expect(points.map(({ design }) => [design.tePipelines, design.xBits])).toEqual([
      [2, 32],
      [2, 16],
      [8, 32],
      [8, 16],
    ]);
    for (const { design, host, ...point } of points) {
      expect(host).toMatchObject({ launchUs: 5, toCardGBps: null });
      const { cycles, latency, resources, fits } = await estimate({ design, host, size: 9, steps: 7 });
      expect(point).toMatchObject({ cycles, latency, resources, fits });
    }
  });

  test("a setting need be possible only together with the varied keys", async () => {
    const { points, impossible } = await sweep({
      ...TINY,
      set: { tePipelines: 8 },
      vary: { pb: [2, 3, 4], size: [16, 17] },
    });
    expect(points.map(({ settings }) => settings)).toEqual([{ pb: 4, size: 16 }]);
    expect(impossible.map(({ index, reason }) => `${index} ${reason}`)).toEqual(
      [/^0 tePipelines=8 is more/, /^1 tePipelines/, /^2 pb must be/, /^3 pb must be/, /^5 .*set spins=17/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    );
  });

  test("constraints leave points out, impossible ones too", async () => {
    const where = ["macs <= 16", "cyclesPerStep > 0 and pc != 1"];
    const result = await sweep({ ...TINY, vary: { pc: [1, 2, 3, 4, 5, 8] }, where });
    expect(result.points.map(({ design }) => design.pc)).toEqual([2, 4]);
    expect([result.impossible.map(({ settings }) => settings.pc), result.excluded]).toEqual([[3], 3]);
  });

  test("what fits but is too full to route is flagged, and off the front unless fit is waived", async () => {
    const device = join(scratch, "few-dsp.json");
    const { dsp } = (await estimate({ design: "tiny" })).resources;
    const few = { unit: "DSP", count: dsp, basis: "assumed" };
    writeFileSync(device, JSON.stringify({ version: 1, title: "Few", extends: "stratix10-sx2800", dsp: few }));
    const options = { ...TINY, set: { clockMHz: 50, device }, vary: { pc: [2, 4] }, objectives: ["cycles"] };
    const result = await sweep(options);
    expect(result.points[1]).toMatchObject({
      fits: true,
      routable: false,
      flags: [expect.stringMatching(/too full to route/)],
    });
    expect(front(result)).toEqual([{ pc: 2 }]);
    expect(front(await sweep({ ...options, waive: ["fit"] }))).toEqual([{ pc: 4 }]);
  });

  test("what does not fit or meet its clock is off the front and beats nothing, unless waived", async () => {
    const options = { vary: { pc: [64, 256], clockMHz: [50, 2000] }, objectives: ["latencyMs"], workers: 1 };
    const result = await sweep(options);
    expect(result.points.map(({ fits, clockPlausible, flags }) => [fits, clockPlausible, flags.length > 0])).toEqual([
      [true, true, false],
      [true, false, true],
      [false, true, true],
      [false, false, true],
    ]);
    expect(front(result)).toEqual([{ pc: 64, clockMHz: 50 }]);
    expect(front(await sweep({ ...options, waive: ["fit"] }))).toEqual([{ pc: 256, clockMHz: 50 }]);
    expect(front(await sweep({ ...options, waive: ["clock"] }))).toEqual([{ pc: 64, clockMHz: 2000 }]);
  });

  test("each size of job has a front of its own, unless size is an objective", async () => {
    const options = { ...TINY, vary: { size: [8, 16], launchUs: [1, 2] } };
    expect(front(await sweep(options))).toEqual([8, 16].map((size) => ({ size, launchUs: 1 })));
    expect(front(await sweep({ ...options, objectives: ["max:size", "min:launchUs"] }))).toEqual([
      { size: 16, launchUs: 1 },
    ]);
  });
});

describe("with a problem", () => {
  const problem = glass();
  const job = { runs: 12, steps: 15 };

  thoroughTest("each point is what solve gives, on any number of threads", async () => {
    const vary = { algorithm: ["bsb", "heated-dsb"], jBits: [2, "default"], clockMHz: [50, 100] };
    const options = { design: "tiny", problem, vary, ...job, gamma: 0.1 };
    const result = await sweep({ ...options, workers: 1 });
    expect(await sweep({ ...options, workers: 2 })).toEqual(result);
    expect(result.points).toHaveLength(8);
    const least = Math.min(...result.points.map(({ quality }) => quality!.best!));
    expect(result.target).toEqual({ value: least, source: "best found" });
    expect(result.objectives.at(-1)).toEqual({ name: "mean", goal: "minimize" });

    for (const { settings, quality, ...point } of result.points) {
      const design = createDesign("tiny", { ...settings, jBits: settings.jBits === 2 ? 2 : undefined });
      const gamma = design.algorithm === "bsb" ? undefined : 0.1;
      const solved = await solve(problem, { design, engine: "fast", workers: 1, ...job, gamma });
      const { parameters, cycles, precision, latency, runs } = solved;
      expect(point).toMatchObject({ design, parameters, cycles, latency: { totalMs: latency.totalMs } });
      expect(point.precision).toEqual(precision);
      const rate = runs.filter(({ value }) => value < least + 1e-9).length / 12;
      const runMs = latency.parts.find(({ name }) => name === "compute")!.ms / 12;
      expect(quality).toMatchObject({
        best: solved.best!.value,
        mean: expect.closeTo(runs.reduce((sum, { value }) => sum + value, 0) / 12, 9),
        successRate: rate,
        ttsMs: rate === 0 ? null : expect.closeTo(runMs * Math.max(1, Math.log(0.01) / Math.log(1 - rate)), 9),
      });
    }
    expect(result.points.some(({ quality }) => quality!.successRate > 0 && quality!.successRate < 1)).toBe(true);
  });

  test("only points that can still meet the constraints are solved, and equal bits only once", async () => {
    let total = 0;
    const vary = { steps: [10, 20, 5000], clockMHz: [50, 60] };
    const where = ["cycles < 1e5", "mean < -1e6 or steps == 20"];
    const result = await sweep({
      design: "tiny",
      workers: 1,
      problem,
      vary,
      where,
      onProgress: (now) => (total = now.total),
    });
    expect([total, result.points.length, result.excluded]).toEqual([2, 2, 4]);
  });

  test("a point with no valid run is flagged, and off the front", async () => {
    const edges = [...Array(16).keys()].flatMap((i) => [...Array(i).keys()].map((j): [number, number] => [i, j]));
    const options = { ...TINY, problem: mis({ nodes: 16, edges }), steps: 1, dt: 1e-6 };
    const { points, target, warnings } = await sweep({ ...options, vary: { seed: [1] } });
    expect(points).toMatchObject([
      { quality: { validRuns: 0, mean: null }, flags: ["no run is valid"], pareto: false },
    ]);
    expect([target, warnings]).toEqual([null, [expect.stringContaining("the front is empty")]]);
  });

  test("a checkpoint serves another target, and refuses other inputs by name", async () => {
    const [checkpoint, device] = [join(scratch, "saved"), join(scratch, "board.json")];
    const writeDevice = (base: string) =>
      writeFileSync(device, JSON.stringify({ version: 1, title: "B", extends: base }));
    writeDevice("arria10-gx1150");
    const options = { ...TINY, set: { device }, problem, ...job, vary: { pc: [2, 4] }, checkpoint };
    await sweep(options);
    const saved = readFileSync(checkpoint, "utf8");
    const { target, points } = await sweep({ ...options, target: 1e6, objectives: ["ttsMs"], where: ["mean < 1e6"] });
    expect([target, points[0].quality!.successRate]).toEqual([{ value: 1e6, source: "given" }, 1]);

    const changes: Record<string, Partial<SweepOptions>> = {
      problem: { problem: glass(2) },
      design: { set: { device, pr: 4 } },
      grid: { vary: { pc: [2, 8] } },
      parameters: { seed: 5 },
      host: { host: "ideal" },
      constraints: { where: ["pc > 2"] },
    };
    for (const [name, change] of Object.entries(changes)) {
      await expect(sweep({ ...options, ...change })).rejects.toThrow(`other inputs (${name})`);
    }
    writeDevice("alveo-u250");
    await expect(sweep(options)).rejects.toThrow("other inputs (device)");
    expect(readFileSync(checkpoint, "utf8")).toBe(saved);
  });
});

const upTo = (most: number) => Array.from({ length: most }, (_, value) => value + 1);

test.each([
  [{ vary: {} }, "needs a key to vary"],
  [{ vary: { clockMhz: [1] } }, "did you mean clockMHz?"],
  [{ vary: { pc: 4 } }, "must be an array"],
  [{ vary: { format: ["fp23"] } }, "format must be one of"],
  [{ vary: { steps: ["many"] } }, "steps must be a whole number"],
  [{ vary: { device: ["alveo-u255"] } }, "unknown device"],
  [{ vary: { steps: [1] }, steps: 2 }, "both set and varied"],
  [{ vary: { pc: [4] }, set: { pr: 3 } }, "pr must be"],
  [{ vary: { pb: [4] }, design: { pr: 3 }, set: { pr: 4 } }, /^pr must be/],
  [{ vary: { steps: upTo(300), runs: upTo(200) } }, "make 60,000 points, and a sweep may have 50,000"],
  [{ vary: { size: [4] }, problem: glass() }, "a size of its own"],
  [{ vary: { pc: [4] }, target: 3 }, "needs a problem"],
  [{ vary: { pc: [4] }, were: [] }, "did you mean where?"],
])("slip %# is refused", (options, message) => expect(sweep(options as SweepOptions)).rejects.toThrow(message));
