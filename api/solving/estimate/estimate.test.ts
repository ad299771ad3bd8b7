import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { designs, hosts } from "../../../hal/test-support/arbitraries.js";
import { createHostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import { estimate, InputError, JobError } from "../../index.js";
import { estimatedJob } from "./options.js";
import { estimateTiming } from "./timing.js";

const timing = async (options) => estimateTiming(estimatedJob(options));
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

test("by default it is the paper's job on all of the paper's spins, as plain data", async () => {
  const result = await estimate();
  expect(result).toMatchObject({ version: 1, size: 2048, runs: 10, steps: 1000, completion: "interrupt" });
  // 2,048² / 4,096 MACs, and 2,048 / 64 positions a clock.
  expect(result.step.parts.map(({ cycles }) => cycles)).toEqual([1024, 0, 32, 58]);
  expect(result.transfers.upload.bytes).toBe(4 * 2048 * 2049);
  expect(result.utilization.te).toBeCloseTo(32 / 1114, 4);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test("no part is negative, and each division sums to its total", async () => {
  const jobs = fc.record({
    design: fc.tuple(designs, fc.integer({ min: 1, max: 16_384 })).map(([design, spins]) => ({ ...design, spins })),
    host: hosts,
    runs: fc.integer({ min: 1, max: 1000 }),
    steps: fc.integer({ min: 1, max: 1000 }),
  });
  await fc.assert(
    fc.asyncProperty(jobs, async (job) => {
      const { cycles, latency, bottleneck, utilization, stalls, step } = await timing(job);
      for (const parts of [latency.parts, bottleneck.shares].map((list) => list.map(({ ms }) => ms))) {
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
        expect(sum(parts) / latency.totalMs).toBeCloseTo(1, 12);
      }
      expect(Math.min(...Object.values(stalls), ...step.parts.map((part) => part.cycles))).toBeGreaterThanOrEqual(0);
      expect(cycles.macActive + sum(Object.values(stalls))).toBe(cycles.total);
      expect(sum(step.parts.map((part) => part.cycles))).toBe(cycles.perStep);
      expect(bottleneck.share).toBe(Math.max(...bottleneck.shares.map(({ share }) => share)));
      for (const used of Object.values(utilization)) expect(used > 0 && used <= 1).toBe(true);
    }),
    { numRuns: caseCount(100, 12) },
  );
});

test.for([
  ["MACs", "pr", {}, { pr: 16 }],
  ["TE", "tePipelines", { design: { pr: 64, pc: 256, pb: 2, tePipelines: 2 } }, { tePipelines: 16 }],
  ["TE", "tePipelines", { size: 1280, design: { pr: 32, pb: 1, tePipelines: 1 } }, { tePipelines: 2 }],
  ["write-back", "pc", { size: 1024, design: { pr: 128, pc: 2, pb: 8, tePipelines: 1024 } }, { pc: 4 }],
  ["pipeline", "addLatency", { size: 64 }, { addLatency: 1 }],
  [
    "seeding",
    "tePipelines",
    { design: { pr: 16, pc: 64, pb: 128 }, steps: 1, runs: 1000, host: "ideal" },
    { tePipelines: 1024 },
  ],
  ["link", "pcieLanes", { design: { pcieLanes: 1 }, runs: 1 }, { pcieLanes: 2 }],
  ["link", "tags", { design: { tags: 1 }, runs: 1 }, { tags: 2 }],
  ["link", "clockMHz", { design: { clockMHz: 50 }, runs: 1, steps: 1, host: "ideal" }, { clockMHz: 100 }],
])("where the bottleneck is %s, the remedy names %s, and that helps", async ([name, key, job, change]) => {
  const before = await timing(job);
  expect(before.bottleneck).toMatchObject({ name, remedy: expect.stringContaining(key) });
  const after = await timing({ ...job, design: { ...job.design, ...change } });
  expect(after.latency.totalMs).toBeLessThan(0.8 * before.latency.totalMs);
});

test("a short job on the measured host is bound by the host, and on the ideal one by the link", async () => {
  const [measured, ideal] = await Promise.all(["d5005", "ideal"].map((host) => timing({ host, runs: 1, steps: 10 })));
  expect([measured.bottleneck.name, measured.transfers.upload.limit]).toEqual(["host", "host memory"]);
  expect([ideal.bottleneck.name, ideal.transfers.upload.limit]).toEqual(["link", "wire"]);
});

// Derived from the pcie-bench model of Neugebauer et al., SIGCOMM 2018.
test("whole jobs move 13.18 GB/s to the card and 12.99 to the host over Gen3 x16, within 1%", async () => {
  const host = createHostProfile("ideal", { roundTripNs: 0 });
  const { transfers } = await timing({ design: { spins: 16_384, resultRuns: 1024 }, host, runs: 1024 });
  const { upload, download } = transfers;
  expect(upload.limitGBps).toBeCloseTo(13.18, 2);
  expect(download.limitGBps).toBeCloseTo(12.99, 2);
  expect(Math.abs(upload.gigabytesPerSecond / 13.18 - 1)).toBeLessThan(0.01);
  expect(Math.abs(download.gigabytesPerSecond / 12.99 - 1)).toBeLessThan(0.01);
});

test.for(["interrupt", "poll"])("a job of days, waited for by %s, has every step's cycles", async (completion) => {
  const job = { design: { resultRuns: 7 }, size: 100, runs: 100_000, completion };
  const [short, long] = await Promise.all([1, 16_000_001].map((steps) => timing({ ...job, steps })));
  expect(long.cycles.total - short.cycles.total).toBe(100_000 * 16_000_000 * short.cycles.perStep);
  expect(long.latency.parts.at(-1).ms / short.latency.parts.at(-1).ms).toBeCloseTo(1, 1);
});

test.for([
  [{ size: 2049 }, JobError, "the design holds 2048: set spins=2049 or more"],
  [{ size: 140_000 }, JobError, "no design holds more than spins=131072"],
  [{ size: 0 }, InputError, "size must be a whole number from 1 to the design's 2048 spins, not 0"],
  [{ size: "64" }, InputError, 'not "64"'],
  [{ steps: 1.5 }, JobError, "steps must be a whole number"],
  [{ sise: 8 }, InputError, "did you mean size?"],
  [{ completion: "pol" }, InputError, "did you mean poll?"],
  [{ design: { pr: 1, pc: 1, pb: 1 }, runs: 100_000, steps: 1e6 }, JobError, "lower runs or steps"],
])("%j is refused", async ([options, kind, message]) => {
  const error = await estimate(options).catch((error) => error);
  expect(error).toBeInstanceOf(kind);
  expect(error.message).toContain(message);
});
