import fc from "fast-check";
import { expect, test } from "vitest";
import { completions, designs, hosts } from "../../../hal/test-support/arbitraries.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { mis, solve } from "../../index.js";
import { estimatedJob } from "./options.js";
import { estimateTiming } from "./timing.js";

const numRuns = caseCount(80, 10);
const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));

/** Up to 20 runs, so that many jobs have several starts, and steps enough for the core to outlast many polls. */
const jobs = designs.chain((design) =>
  fc.record({
    design: fc.constant(design),
    host: hosts,
    completion: completions,
    size: between(1, design.spins),
    runs: between(1, 20),
    steps: between(1, 12),
  }),
);

async function expectEqual({ size, ...options }, engine) {
  const solved = await solve(mis({ nodes: size, edges: size > 1 ? [[0, 1]] : [] }), { ...options, engine, workers: 1 });
  const { cycles, latency } = await estimateTiming(estimatedJob({ size, edges: solved.problem.edges, ...options }));
  const parts = solved.latency.parts.map((part) => ({ ...part, basis: part.basis.replace("simulated", "derived") }));
  expect({ cycles, latency }).toEqual({ cycles: solved.cycles, latency: { ...solved.latency, parts } });
}

test("cycles and latency are those that the fast engine counts, but labelled derived", async () => {
  await fc.assert(
    fc.asyncProperty(jobs, (job) => expectEqual(job, "fast")),
    { numRuns },
  );
});

test("they are those that the clocked circuit counts", async () => {
  await fc.assert(
    fc.asyncProperty(jobs, (job) => expectEqual(job, "rtl")),
    { numRuns: Math.ceil(numRuns / 16) },
  );
});

test.for([
  ["paper", "d5005", 2026],
  ["fpl2019", "ideal", 1500],
  // The slowest loader, at 512 clocks a beat, once outlasted the driver's time-out.
  [{ pr: 1, pc: 1, pb: 1, jBits: 1 }, "ideal", 400],
])("they are equal for %j on the %s host with %i spins", async ([design, host, size]) => {
  await expectEqual({ design, host, size, runs: 2, steps: 3 }, "fast");
});

test.for([
  ["the core's work", 2, 30],
  ["later starts", 9, 1],
])("quick polls during a slow upload leave nothing on the link for %s", async ([, runs, steps]) => {
  const design = {
    spins: 71,
    pr: 8,
    pc: 32,
    pb: 2,
    resultRuns: 1,
    pcieGeneration: 2,
    pcieLanes: 2,
    maxReadRequest: 4096,
  };
  const host = { roundTripNs: 7, toCardGBps: 0.05, toHostSetupUs: 0, launchUs: 0 };
  await expectEqual({ design, host, completion: "poll", size: 71, runs, steps }, "fast");
});
