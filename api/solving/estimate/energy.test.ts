import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeEnergy, energyKindLines } from "../../../reports/energy/energy-text.js";
import { energyOf } from "../../../reports/energy/energy.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { loadDevice } from "../../../rtl-model/toolchain/resources/devices/load.js";
import { ROOT, runSbm, scratchFolder } from "../../cli/test-support/sbm.js";
import { createDesign, estimate, maxcut, solve, solveBatch, sweep } from "../../index.js";
import { hashOf } from "../../studies/runner/checkpoint/fingerprint.js";
import { recordLine } from "../../studies/runner/checkpoint/records.js";

const folder = scratchFolder();
const job = { design: "tiny", runs: 2, steps: 20 };
const ring = maxcut({ nodes: 12, edges: Array.from({ length: 12 }, (_, k) => [k, (k + 1) % 12]) });
const near = (value) => expect.closeTo(value, 9);
const mJOf = (list) => sum(list.map(({ mJ }) => mJ));

function deviceFile(name, changes) {
  const whole = { ...loadDevice("stratix10-sx2800"), name: undefined };
  writeFileSync(join(folder, name), JSON.stringify({ ...whole, title: "Bench board", ...changes }, null, 1));
  return join(folder, name);
}

test("a card of two modules takes the energy worked out by hand", () => {
  const spread = (value) => ({ value, low: value / 2, high: 2 * value });
  const figures = { staticW: 10, registerClockPJ: 1, logicTogglePJ: 2, ramClockPJ: 30, ramTogglePJ: 40 };
  const all = Object.entries({ ...figures, dspClockPJ: 50, dspTogglePJ: 60 });
  const power = Object.fromEntries(all.map(([key, value]) => [key, spread(value)]));
  const module = (name, [dsp, ramBlocks, logic, registers], children = []) => {
    return { name, moduleName: name, instances: 1, resources: { dsp, ramBlocks, logic, registers }, children };
  };
  const modules = module(
    "card",
    [10, 20, 1100, 700],
    [module("mm", [10, 20, 1000, 500]), module("dma", [0, 0, 100, 200])],
  );
  const parts = Object.entries({ "host mapping": 3, upload: 1, compute: 10 }).map(([name, ms]) => ({ name, ms }));
  const given = {
    ...{
      design: createDesign({ clockMHz: 100, dmaClockMHz: 50, tePipelines: 1, pc: 1, pb: 1 }),
      size: 8,
      runs: 1,
      steps: 1000,
    },
    ...{ cycles: { total: 1e6, perStep: 1000, macActive: 8e5 }, latency: { totalMs: 14, rangeMs: [13, 17], parts } },
  };
  const { energy } = energyOf({ title: "", power, modules }, given, 0.5);
  // MM takes 1,600 pJ a clock at 100 MHz, and the DMA engine 200 pJ at 50 MHz. Their bits change 400,400 and 25,000 times.
  const expected = [140, 0.17 * 14, (2000 * 400_400 + 200 * 25_000) / 1e9, 0.32032, 0.24024];
  expect(energy.parts.map(({ mJ }) => mJ)).toEqual(expected.map(near));
  expect(energy.rangeMJ).toEqual([near((sum(expected) - 10.17) / 2), near(2 * (sum(expected) + 3 * 10.17))]);
  expect([energy.idleWatts, energy.computeWatts]).toEqual([near(10.17), near(10.17 + (3400 * 0.4 * 100) / 1e6)]);
  expect(energy.modules[0]).toMatchObject({ name: "mm", toggleRate: 0.4 });
});

test("kinds, phases and modules add up, and the range narrows once the toggle rate is given", async () => {
  const { energy, latency } = await estimate(job);
  const { totalMJ, parts, phases, modules, rangeMJ, watts } = energy;
  expect(parts.map(({ name }) => name)).toEqual(["static and shell", "clock", "logic", "RAM", "DSP"]);
  const totals = [mJOf(parts), mJOf(phases), mJOf(modules) + parts[0].mJ, watts * latency.totalMs];
  expect(totals).toEqual(totals.map(() => near(totalMJ)));
  expect(phases[0]).toMatchObject({ name: "host mapping", watts: energy.idleWatts });
  const given = (await estimate({ ...job, toggleRate: 0.125 })).energy;
  const ordered = [rangeMJ[0], given.rangeMJ[0], totalMJ, given.rangeMJ[1], rangeMJ[1]];
  expect([given.totalMJ, ordered]).toEqual([totalMJ, [...new Set(ordered)].sort((a, b) => a - b)]);
  await expect(estimate({ toggleRate: 12.5 })).rejects.toThrow("from 0 to 1, such as 0.125 for 12.5%, not 12.5");
});

test("fpl2019's range holds the published 49 W, as the validation page says", async () => {
  const {
    computeWatts,
    computeRangeWatts: [low, high],
  } = (await estimate({ design: "fpl2019" })).energy;
  expect(low < 49 && 49 < high).toBe(true);
  const row = `${Math.round(computeWatts)} W, in a range of ${Math.round(low)} to about ${10 * Math.round(high / 10)} W`;
  expect(readFileSync(join(ROOT, "docs/results/validation.md"), "utf8")).toContain(row);
});

test("solve, a batch and a sweep give the estimate's energy, with a user's module too", async () => {
  const totals = [];
  for (const replace of [undefined, { fw: join(ROOT, "api/test-support/stored/wall-1.js") }]) {
    const options = { ...job, replace, toggleRate: 0.2 };
    const { energy } = await estimate({ ...options, size: 12 });
    const { runs, steps, ...machine } = options;
    const [batched] = await solveBatch([{ problem: ring, runs, steps }], { ...machine, workers: 1 });
    expect([(await solve(ring, { ...options, engine: replace ? "fast" : "rtl" })).energy, batched.energy]).toEqual([
      energy,
      energy,
    ]);
    const [point] = (await sweep({ ...options, problem: ring, vary: { seed: [1] }, workers: 1 })).points;
    expect(energy).toMatchObject(point.energy);
    expect(point.quality.etsMJ).toBe(point.quality.ttsMs * energy.computeWatts);
    const [least, most] = point.quality.etsRangeMJ;
    expect([least, most].map((mJ, end) => mJ / point.quality.ttsIntervalMs[end])).toEqual(
      energy.computeRangeWatts.map(near),
    );
    totals.push(energy.totalMJ);
  }
  expect(totals[0]).not.toBe(totals[1]);
});

test("the build's count of the default card gives what a fresh count does", async () => {
  const { stdout } = await runSbm(folder, "solve --demo --engine fast --runs 1 --steps 1 --json".split(" "));
  const { energy, problem } = JSON.parse(stdout);
  expect(energy).toEqual((await estimate({ size: problem.size, runs: 1, steps: 1 })).energy);
});

test("tuning's trials are charged", async () => {
  const [plain, tuned] = [
    await solve(ring, { ...job, engine: "fast" }),
    await solve(ring, { ...job, engine: "fast", tune: 3 }),
  ];
  expect([tuned.energy.totalMJ, mJOf(tuned.energy.phases)]).toEqual([1, 2].map(() => near(4 * plain.energy.totalMJ)));
});

test("a device without coefficients gives the reason in place of a figure, and loses a front of energy", async () => {
  const device = deviceFile("bare.json", { power: undefined });
  const reason = 'the file of the device "Bench board" has no power section';
  const result = await estimate({ design: { spins: 16, pr: 1, pc: 4, pb: 1, tePipelines: 1, device } });
  expect(result).toMatchObject({ energy: null, energyLeftOut: reason });
  expect(describeEnergy(result)).toBe(`no figure, since ${reason}`);
  const vary = { device: [device, "stratix10-sx2800"] };
  const { points, warnings } = await sweep({ ...job, vary, objectives: ["energyMJ"], workers: 1 });
  expect(points.map(({ pareto }) => pareto)).toEqual([false, true]);
  expect(warnings).toEqual([`there is no energy for 1 point, since ${reason}`]);
  // It is the quickest, and alone, and still no choice by energy.
  const alone = await sweep({ ...job, vary: { device: [device] }, objectives: ["latencyMs", "watts"], workers: 1 });
  expect(alone.points).toMatchObject([{ pareto: false, eligible: false }]);
});

test("a measured idle power is printed as measured, and a small energy with its digits", async () => {
  const staticW = { value: 20, low: 19, high: 21, basis: "measured" };
  const device = deviceFile("metered.json", { power: { ...loadDevice("stratix10-sx2800").power, staticW } });
  const { energy } = await estimate({ design: createDesign("tiny", { device }), runs: 1, steps: 1 });
  expect(energy.parts.map(({ basis }) => basis)).toEqual(["measured", ...Array(4).fill("assumed")]);
  const printed = energyKindLines(energy).map((line) => Number(/([\d.]+) mJ/.exec(line)[1]));
  expect(Math.min(...printed.filter(Boolean))).toBeLessThan(0.0005);
  energy.parts.forEach(({ mJ }, k) => expect(Math.abs(printed[k] - mJ)).toBeLessThanOrEqual(mJ / 2));
});

test("a coefficient outside its own range is refused", () => {
  const power = { ...loadDevice("stratix10-sx2800").power, staticW: { value: 9, low: 1, high: 5, basis: "assumed" } };
  expect(() => loadDevice(deviceFile("odd.json", { power }))).toThrow(
    /odd.json:\d+: power.staticW must be a value from/,
  );
});

test.for([
  ["no energy", { energy: undefined }],
  ["other figures", { plausibleMHz: 1, model: "another" }],
  ["a refusal", { reason: "not yet possible" }],
])("points that another release saved with %s are estimated again", async ([name, saved]) => {
  const notices = [];
  const checkpoint = join(folder, `${name}.checkpoint`);
  const options = { ...job, vary: { pc: [2, 4] }, workers: 1, checkpoint, onNotice: (line) => notices.push(line) };
  const { points } = await sweep(options);
  await sweep(options);
  expect(notices).toEqual([expect.stringContaining("holds 2 of 2")]);
  const [header, ...records] = readFileSync(options.checkpoint, "utf8").split("\n").filter(Boolean);
  const key = hashOf([JSON.parse(header).study, JSON.parse(header).inputs]);
  const old = points.map((point, index) => recordLine(key, index, JSON.stringify({ ...point, ...saved })));
  expect(records).toHaveLength(old.length);
  const text = `${header}\n${old.join("")}`;
  writeFileSync(options.checkpoint, text);
  expect((await sweep(options)).points).toEqual(points);
  expect(notices.at(-1)).toBe("estimating 2 points again, which another release had saved");
  expect(readFileSync(options.checkpoint, "utf8")).toBe(text);
});
