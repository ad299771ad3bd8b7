import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { Checks } from "../../../hal/machine/integrity.js";
import { soak } from "../../benchmarks/soak-jobs.js";
import { DeviceFaultError, DriverError, FAULT_KINDS, mis, openMachine, solve } from "../../index.js";

const SIZE = 18;
const problem = mis({ nodes: SIZE, edges: Array.from({ length: SIZE }, (_, k) => [k, (k + 1) % SIZE]) });
const SETUP = {
  design: { spins: 20, pr: 2, pc: 8, pb: 2, resultRuns: 2, clockMHz: 50 },
  host: { toCardSetupUs: 1, toHostSetupUs: 1, launchUs: 1 },
};
const JOB = { runs: 3, steps: 5 };
const [rtl, fast] = [await openMachine(SETUP), await openMachine({ ...SETUP, engine: "fast" })];

const comparable = (result) => ({ ...result, engine: undefined, simulation: undefined });
const answerOf = ({ best, runs, cycles }) => ({ best, runs, cycles });
const partOf = ({ latency }, name) => latency.parts.find((part) => part.name === name)?.ms;

/** What the driver finds. The kinds left out may do no harm. */
const FOUND = {
  "dropped-completion": /^TIMEOUT a DMA transfer did not end|^CORRUPTED .* J and h/,
  "short-completion": /^TIMEOUT a DMA transfer did not end|^CORRUPTED .* J and h/,
  "poisoned-completion": /^EXCEPTION .* poisoned/,
  "lost-interrupt": /^TIMEOUT .* no interrupt came/,
  "bad-descriptor": /^EXCEPTION .* descriptor/,
  "unpinned-address": /^EXCEPTION .* not pinned|^CORRUPTED .* never reached the host/,
  "mmio-all-ones": /^EXCEPTION .* all ones/,
  "hung-core": /^TIMEOUT the core's work did not end/,
  "flipped-upload": /^CORRUPTED .* J and h/,
  "flipped-descriptor": /^EXCEPTION .* descriptor is damaged/,
  "flipped-download": /^CORRUPTED .* the spins/,
  "flipped-register-write": /./,
  "flipped-register-read": /./,
  "flipped-memory": /^CORRUPTED .* J in the card's memory/,
  "reset-in-transfer": /^TIMEOUT a DMA transfer did not end/,
};

afterEach(() => vi.restoreAllMocks());

test.for(FAULT_KINDS)("%s ends in the right answer, alike on both engines, and leaves no trace", async (kind) => {
  for (const seed of [0, 1, 2]) {
    const clean = await fast.solve(problem, { ...JOB, seed });
    const result = await rtl.solve(problem, { ...JOB, seed, inject: [kind] });
    expect(comparable(await fast.solve(problem, { ...JOB, seed, inject: [kind] }))).toEqual(comparable(result));
    expect(answerOf(result)).toEqual(answerOf(clean));
    expect(comparable(await rtl.solve(problem, { ...JOB, seed }))).toEqual(comparable(clean));

    const { injected, detected, retries } = result.faults;
    expect(injected).toMatchObject([{ kind, outcome: retries ? "retried" : "harmless" }]);
    expect(result.latency.totalMs).toBeGreaterThanOrEqual(clean.latency.totalMs);
    if (!FOUND[kind]) continue;
    expect(detected.map(({ code, reason }) => `${code} ${reason}`)).toEqual([expect.stringMatching(FOUND[kind])]);
    expect(result.latency.parts.slice(0, -1)).toEqual(clean.latency.parts);
    expect(partOf(result, "retries")).toBeGreaterThan(detected[0].cycle / 50_000);
    expect(result.latency.totalMs).toBeCloseTo(clean.latency.totalMs + partOf(result, "retries"), 12);
  }
});

test("a fault that has no chance, or does no harm, is reported as such", async () => {
  const polled = await solve(problem, {
    ...SETUP,
    ...JOB,
    engine: "fast",
    completion: "poll",
    inject: ["lost-interrupt"],
  });
  expect(polled.faults).toEqual({
    injected: [{ kind: "lost-interrupt", outcome: "not struck" }],
    detected: [],
    retries: 0,
  });
  const early = await fast.solve(problem, { ...JOB, inject: ["spurious-interrupt"] });
  expect([early.faults.injected[0].outcome, partOf(early, "retries")]).toEqual(["harmless", undefined]);
  expect(await fast.solve(problem, JOB)).not.toHaveProperty("faults");
});

test("two flips in one attempt do not hide each other", async () => {
  for (const kind of FAULT_KINDS.filter((name) => name.startsWith("flipped"))) {
    for (let seed = 0; seed < 10; seed++) {
      const job = { runs: 1, steps: 2, seed };
      const result = await fast.solve(problem, { ...job, inject: [kind, kind] });
      expect(
        result.faults.injected.map(({ outcome }) => outcome),
        `${kind} ${seed}`,
      ).toEqual(["retried", "retried"]);
      expect(answerOf(result)).toEqual(answerOf(await fast.solve(problem, job)));
    }
  }
});

test("faults that outlast the retries end in a typed error, and the machine goes on", async () => {
  const clean = await rtl.solve(problem, JOB);
  const error = await rtl
    .solve(problem, { ...JOB, retries: 1, inject: new Array(3).fill("hung-core") })
    .catch((e) => e);
  expect(error).toBeInstanceOf(DeviceFaultError);
  expect(error).toBeInstanceOf(DriverError);
  expect(error).toMatchObject({ code: "TIMEOUT", message: expect.stringContaining("gave up after 2 attempts") });
  expect(error.faults.injected.map(({ outcome }) => outcome).sort()).toEqual(["fatal", "not struck", "retried"]);
  expect(comparable(await rtl.solve(problem, JOB))).toEqual(comparable(clean));
});

test("a job cancelled in its retry takes its faults with it", async () => {
  const clean = await rtl.solve(problem, JOB);
  const controller = new AbortController();
  const inject = ["flipped-memory", "hung-core", "hung-core", "lost-interrupt"];
  const onProgress = ({ stepsDone }) => stepsDone > 0 && controller.abort(new Error("enough"));
  await expect(rtl.solve(problem, { ...JOB, inject, onProgress, signal: controller.signal })).rejects.toThrow("enough");
  expect(comparable(await rtl.solve(problem, JOB))).toEqual(comparable(clean));
});

test("calls that overlap end in the order made, whatever befalls each", async () => {
  const ended = [];
  const jobs = [
    { steps: 400, inject: ["hung-core"] },
    { retries: 0, inject: ["bad-descriptor"] },
    { steps: 1 },
    { steps: 2 },
  ];
  await Promise.all(
    jobs.map((job, k) =>
      rtl.solve(problem, { ...JOB, ...job }).then(
        () => ended.push(k),
        ({ code }) => ended.push(code),
      ),
    ),
  );
  expect(ended).toEqual([0, "EXCEPTION", 2, 3]);
});

test("with the sweep ignored, a flip in J memory changes both engines' positions alike", async () => {
  vi.spyOn(Checks.prototype, "couplings").mockResolvedValue(undefined);
  const job = { ...JOB, inject: new Array(40).fill("flipped-memory") };
  const damaged = await rtl.solve(problem, job);
  expect(damaged.runs).not.toEqual((await rtl.solve(problem, JOB)).runs);
  expect((await fast.solve(problem, job)).runs).toEqual(damaged.runs);
});

test("bad options are refused before any work", async () => {
  for (const [options, cause] of [
    [{ inject: ["hung-cor"] }, "did you mean hung-core?"],
    [{ inject: "random" }, "inject takes an array"],
    [{ retries: -1 }, "retries must be a whole number"],
    [{ traceHost: 3 }, "traceHost takes a file's path or true"],
  ]) {
    await expect(solve(problem, options)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(cause),
    });
  }
});

test("a host trace has every call and packet in the order of time, is the same on both engines, and changes nothing", async ({
  onTestFinished,
}) => {
  const folder = mkdtempSync(join(tmpdir(), "sbm-trace-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const job = { ...JOB, inject: ["flipped-download"] };
  const traces = [];
  for (const engine of ["rtl", "fast"]) {
    const result = await solve(problem, { ...SETUP, ...job, engine, traceHost: join(folder, engine) });
    expect(comparable(result)).toEqual(comparable(await fast.solve(problem, job)));
    traces.push(readFileSync(join(folder, engine), "utf8"));
  }
  expect([traces[0], readdirSync(folder)]).toEqual([traces[1], ["fast", "rtl"]]);

  const cycles = [...traces[0].matchAll(/^ +[\d.]+ +(\d+) /gm)].map(([, cycle]) => Number(cycle));
  expect(cycles).toEqual(cycles.toSorted((a, b) => a - b));
  const bytesOf = (pattern) => [...traces[0].matchAll(pattern)].reduce((sum, [, bytes]) => sum + Number(bytes), 0);
  // Two attempts, each with 20 x 24 values of J, 128 bytes of h, and from three to four descriptors.
  expect(bytesOf(/to-host read (\d+)/g)).toBeGreaterThanOrEqual(2 * (1920 + 128) + 7 * 64);
  expect(bytesOf(/to-card completion (\d+)/g)).toBe(bytesOf(/to-host read (\d+)/g));
  expect(traces[0].match(/driver +writeMmio64/g).length).toBe(traces[0].match(/to-card mmio-write/g).length);
  expect(traces[0]).toMatch(/driver +open.*prepareBuffer.*fault +flipped-download.*driver +reset.*driver +close\n$/s);
});

describe("the soak", () => {
  test("finds nothing wrong in 160 jobs", async () => {
    const counts = await soak(160, 4);
    expect(counts).toMatchObject({ failures: [], kindsNeverStruck: 0 });
    expect(Math.min(counts.rightAtOnce, counts.rightAfterRetry, counts.typedErrors)).toBeGreaterThan(0);
  });

  thoroughTest("finds silent wrong answers once the checksums are ignored", async () => {
    vi.spyOn(Checks.prototype, "transfer").mockReturnValue(undefined);
    const { couplings } = Checks.prototype;
    vi.spyOn(Checks.prototype, "couplings").mockImplementation(function (tiles, _expected, ...rest) {
      return couplings.call(this, tiles, undefined, ...rest);
    });
    expect((await soak(160, 0)).failures).toContainEqual(expect.stringContaining("a silent wrong answer"));
  });
});

test.for(someOf([{}, { format: "fixed", jBits: 1 }]))(
  "without jCheck a flip in J goes unnoticed, alike on both engines, and the result says so: %j",
  async (numerics) => {
    const setup = { ...SETUP, design: { ...SETUP.design, ...numerics, jCheck: false } };
    const [clocked, quick] = [await openMachine(setup), await openMachine({ ...setup, engine: "fast" })];
    let changed = 0;
    for (let seed = 0; seed < 12; seed++) {
      const job = { ...JOB, seed, inject: ["flipped-memory", "flipped-memory"] };
      const result = await clocked.solve(problem, job);
      expect(comparable(await quick.solve(problem, job))).toEqual(comparable(result));
      expect(result.faults).toMatchObject({
        injected: [{ outcome: "unnoticed" }, { outcome: "unnoticed" }],
        retries: 0,
      });
      expect(result.warnings[0]).toContain("2 flipped bits in J's memory went unnoticed");
      const clean = await clocked.solve(problem, { ...JOB, seed });
      changed += Number(clean.runs[0].positionsHash !== result.runs[0].positionsHash);
    }
    expect(changed).toBeGreaterThan(0);
    const [unchecked, checked] = [await quick.solve(problem, JOB), await fast.solve(problem, JOB)];
    expect(partOf(unchecked, "checks")).toBeLessThan(partOf(checked, "checks"));
  },
);
