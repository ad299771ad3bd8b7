import fc from "fast-check";
import { expect, test } from "vitest";
import { ringDesigns } from "../../../hal/test-support/rings.js";
import { hosts } from "../../../hal/test-support/arbitraries.js";
import { CardModules } from "../../../rtl-model/engines/modules/card-modules.js";
import { createDesign } from "../../../rtl-model/spec/design/design.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { estimate, htmlReport, maxcut, solve } from "../../index.js";
import { estimatedJob } from "./options.js";
import { estimateTiming } from "./timing.js";

const timing = async (options) => estimateTiming(estimatedJob(options));
const pairOf = (nodes) => maxcut({ nodes, edges: [[0, 1]] });

/** P cards, M cycles a turn and L a hop. `rest` is what a step takes besides its turns. */
function twoWayRing(P, M, L, rest) {
  return rest + Math.max(P * M, (P - 1) * M + L, Math.floor(P / 2) * L + (P % 2 ? 2 : 1) * M);
}

/** At 100 MHz, with a link that takes a word a clock. */
const SMALL = { pr: 2, pc: 4, pb: 2, clockMHz: 100, ringGbps: 1000, format: "fixed", jBits: 1 };

test.for([
  ["the MACs", 3, 30],
  ["the first hop", 4, 200],
  ["the last hop of an even ring", 4, 400],
  ["the last hop of an odd ring", 5, 400],
])("the circuit counts the ring formula's cycles where %s set the pace", async ([name, fpgas, ringLatencyNs]) => {
  const design = createDesign({ ...SMALL, spins: 16 * fpgas, fpgas, ringLatencyNs, overlap: true });
  const { cycles } = await solve(pairOf(design.spins), { design, runs: 1, steps: 2 });
  // Four passes of four tiles. A hop is its flight and two clocks in the cards, and the last pass's one word is written back.
  const [M, L] = [16, ringLatencyNs / 10 + 2];
  const rest = CardModules.of().timing(design).lambda + 1;
  expect(cycles.perStep).toBe(twoWayRing(fpgas, M, L, rest));
  expect(cycles.perStep > rest + fpgas * M).toBe(name !== "the MACs");
});

test("so do estimates of any ring whose links keep up, and without overlap the exchange comes on top", async () => {
  const between = (min, max) => fc.noBias(fc.integer({ min, max }));
  const rings = fc.record({ fpgas: between(2, 24), words: between(3, 12), flight: between(12, 300) });
  const property = fc.asyncProperty(rings, fc.boolean(), async ({ fpgas, words, flight }, overlap) => {
    const design = createDesign({ ...SMALL, spins: 4 * words * fpgas, fpgas, ringLatencyNs: 10 * flight, overlap });
    const { cycles } = await timing({ design, runs: 1, steps: 2 });
    const [M, L, { lambda }] = [words * words, flight + 2, CardModules.of().timing(design)];
    const inTurns = lambda + words + fpgas * M + Math.floor(fpgas / 2) * L;
    expect(cycles.perStep).toBe(overlap ? twoWayRing(fpgas, M, L, lambda + 1) : inTurns);
  });
  await fc.assert(property, { numRuns: caseCount(40) });
});

test("strong scaling is linear until half the ring's latency outlasts the MACs' work, and then turns back", async () => {
  const onCards = (fpgas, changes) =>
    timing({ design: createDesign("ring2024", { spins: 16_384, fpgas, ...changes }), runs: 1, host: "ideal" });
  // 16,384 / P cycles of work meet P / 2 hops of 139 at P = 15.
  const [four, eight, sixteen, many] = await Promise.all([4, 8, 16, 32].map((fpgas) => onCards(fpgas)));
  expect(four.cycles.perStep / eight.cycles.perStep).toBeGreaterThan(1.9);
  expect([eight.bottleneck.name, eight.step.parts.at(-1)]).toEqual(["MACs", { name: "ring", cycles: 0 }]);
  expect(sixteen.bottleneck).toMatchObject({ name: "ring", remedy: expect.stringContaining("ringLatencyNs") });
  expect(many.cycles.perStep).toBeGreaterThan(16 * 139);
  expect(many.cycles.perStep).toBeGreaterThan(1.5 * sixteen.cycles.perStep);
  const quicker = await onCards(32, { ringLatencyNs: 50, ringGbps: 400 });
  expect(sixteen.cycles.perStep / quicker.cycles.perStep).toBeGreaterThan(1.9);
});

test.for([
  ["ringGbps", { ringGbps: 4 }, { ringGbps: 400 }],
  ["overlap", { overlap: false, ringLatencyNs: 2500, ringGbps: 400 }, { overlap: true }],
])("where the ring is the bottleneck and the remedy names %s, that helps", async ([key, base, change]) => {
  const design = { spins: 2048, fpgas: 2, overlap: true, ...base };
  const before = await timing({ design, host: "ideal" });
  expect(before.bottleneck).toMatchObject({ name: "ring", remedy: expect.stringContaining(key) });
  const after = await timing({ design: { ...design, ...change }, host: "ideal" });
  expect(after.latency.totalMs).toBeLessThan(0.8 * before.latency.totalMs);
});

test("the ring's share is what a slower ring stretches and quicker MACs do not, and only its waits can be saved", async () => {
  const design = { spins: 4096, fpgas: 4, overlap: true, ringLatencyNs: 2500 };
  const shares = async (changes) => {
    const { bottleneck, latency, stalls } = await timing({ design: { ...design, ...changes }, runs: 1, host: "ideal" });
    const { ms, note } = bottleneck.shares.find(({ name }) => name === "ring");
    return { ms, note, totalMs: latency.totalMs, waitMs: stalls.ring / 239_000 };
  };
  const base = await shares({});
  expect(base.ms).toBeGreaterThan(2 * base.waitMs);
  expect(base.note).toContain(`wait ${base.waitMs.toPrecision(4)} ms`);
  const slower = await shares({ ringLatencyNs: 5000 });
  // The rest of the share is the words' time on the links.
  expect((slower.totalMs - base.totalMs) / base.ms).toBeGreaterThan(0.8);
  expect((await shares({ pr: 16 })).ms).toBeGreaterThanOrEqual(base.ms);
  const instant = await shares({ ringLatencyNs: 10, ringGbps: 400 });
  expect(base.totalMs - instant.totalMs).toBeCloseTo(base.waitMs, 2);
});

test("a ring's estimate is its solve, no part is negative, and each division sums to its total", async () => {
  const jobs = fc.record({
    design: ringDesigns(20),
    host: hosts,
    runs: fc.integer({ min: 1, max: 20 }),
    steps: fc.integer({ min: 1, max: 5 }),
  });
  const property = fc.asyncProperty(jobs, async (job) => {
    const size = Math.max(2, job.design.spins);
    const design = { ...job.design, spins: size };
    const solved = await solve(pairOf(size), { ...job, design, engine: "fast", workers: 1 });
    const { cycles, latency, bottleneck, utilization, stalls, step, ring, transfers } = await timing({
      ...job,
      design,
      edges: 1,
    });
    expect([cycles, latency.totalMs, latency.rangeMs]).toEqual([
      solved.cycles,
      solved.latency.totalMs,
      solved.latency.rangeMs,
    ]);
    for (const parts of [latency.parts, bottleneck.shares].map((list) => list.map(({ ms }) => ms))) {
      expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
      expect(sum(parts) / latency.totalMs).toBeCloseTo(1, 12);
    }
    expect(Math.min(...Object.values(stalls))).toBeGreaterThanOrEqual(0);
    expect(cycles.macActive + sum(Object.values(stalls))).toBe(cycles.total);
    expect(sum(step.parts.map((part) => part.cycles))).toBe(cycles.perStep);
    for (const used of [...Object.values(utilization), ring.utilization]) expect(used > 0 && used <= 1).toBe(true);
    expect(transfers.upload.gigabytesPerSecond).toBeLessThan(1.01 * transfers.upload.limitGBps);
  });
  await fc.assert(property, { numRuns: caseCount(16) });
});

test("the published ring's efficiency of 97.9% is within 2 points of the preset's, which fits its device", async () => {
  const { cycles, fits, warnings } = await estimate({ design: "ring2024" });
  expect(Math.abs(cycles.macUtilization - 0.979)).toBeLessThan(0.02);
  expect([fits, warnings]).toEqual([true, []]);
});

test("energy counts every card and link, and a report draws the ring and its turns", async () => {
  const design = createDesign("tiny", { spins: 100, fpgas: 9, overlap: true });
  const result = await estimate({ design });
  const { parts, phases, modules, totalMJ, cards } = result.energy;
  const watts = Object.fromEntries(parts.map((part) => [part.name, part.watts]));
  expect(watts["static and shell"]).toBeCloseTo(9 * 42);
  expect(watts["ring links"]).toBeCloseTo(18 * 40e9 * 25e-12);
  const { registers, ramBlocks, dsp } = result.resources;
  expect(watts.clock).toBeCloseTo(9 * 239e-6 * (0.018 * registers + 2.2 * ramBlocks + 1.3 * dsp), 6);
  for (const list of [parts, phases]) expect(sum(list.map(({ mJ }) => mJ)) / totalMJ).toBeCloseTo(1, 12);
  expect([cards, modules.find(({ name }) => name.endsWith(".mm")).instances]).toEqual([9, 18]);

  const html = await htmlReport(result);
  for (const text of ["The ring of 9 cards", "4 more", ">96 to<", ">99<", "The turns of a step", "4 hops above"]) {
    expect(html).toContain(text);
  }
});
