import fc from "fast-check";
import { expect, test } from "vitest";
import type { Throughput } from "../../../../reports/stream/result.js";
import { CardModules } from "../../../../rtl-model/engines/modules/card-modules.js";
import { caseCount, thoroughTest } from "../../../../testbench/test-support/effort.js";
import { estimate, solveStream } from "../../../index.js";
import { estimatedJob } from "../../estimate/options.js";
import { estimateTiming } from "../../estimate/timing.js";
import { estimateLikeJobs } from "./estimate-stream.js";
import { spinGlass, streamMachines } from "./test-support/streams.js";

const TINY = { spins: 24, pr: 2, pc: 4, pb: 2, resultRuns: 2 };

/** As `estimate` gives it, without the time that resources take. */
async function throughputOf(options): Promise<Throughput> {
  const job = estimatedJob(options);
  return estimateLikeJobs(job, await estimateTiming(job), options, { timing: CardModules.of().timing(job.design) });
}

function figuresOf({ totalMs, parts, stages, uploads, queueing, timeline, limit, separateMs }: Throughput): unknown {
  const times = {
    totalMs,
    separateMs,
    parts: parts.map(({ ms }) => ms),
    stages: stages.map(({ msPerJob }) => msPerJob),
  };
  return { ...times, uploads, timeline, queueing: { ...queueing, randomWaitMs: null }, limit };
}

/** Sums of the same clocks in another order may round differently. */
function roughly(figures: unknown): unknown {
  return JSON.parse(JSON.stringify(figures), (_, value) =>
    typeof value === "number" ? expect.closeTo(value, 8) : value,
  );
}

test("an estimated stream equals a solved one, at any load", async () => {
  const streams = fc.record({
    jobs: fc.constantFrom(1, 2, 5, 20, 40),
    changes: fc.constantFrom("J", "J", "h", "parameters"),
    keepJ: fc.constantFrom(undefined, true),
    runs: fc.constantFrom(1, 2, 3, 5, 31),
    steps: fc.constantFrom(1, 4, 15),
  });
  const loads = fc.constantFrom(0, 0.5, 0.8, 0.99, 1, 1.002, 1.02, 1.3);
  const check = fc.asyncProperty(streamMachines, streams, loads, async ({ workers, ...machine }, stream, load) => {
    const { changes, keepJ, runs, steps } = stream;
    const size = Math.max(3, machine.design.spins);
    const options = { ...machine, design: { ...machine.design, spins: size }, keepJ };
    const jobs = Array.from({ length: runs > 5 ? Math.min(stream.jobs, 12) : stream.jobs }, (_, seed) => {
      return {
        problem: spinGlass(size, changes === "J" ? seed : 0, changes === "parameters" ? 0 : seed),
        runs,
        steps,
        seed,
        dt: 0.5,
        eta: 0.2,
      };
    });
    const like = { ...options, ...stream, jobs: jobs.length, edges: jobs[0].problem.edges };
    const intervalMs = load && 1000 / (await throughputOf({ ...like, jobs: 6 })).steadyJobsPerSecond / load;
    const estimated = await throughputOf({ ...like, intervalMs });
    const { throughput } = await solveStream(jobs, { ...options, workers, intervalMs });
    if (estimated.exact) expect(figuresOf(throughput)).toEqual(roughly(figuresOf(estimated)));
    else expect(estimated.totalMs / throughput.totalMs).toBeCloseTo(1, 2);
  });
  await fc.assert(check, { numRuns: caseCount(12), endOnFailure: true });
});

test("one job as a stream has the latency and the energy that it has alone", async () => {
  const { latency, energy, throughput } = await estimate({ design: TINY, jobs: 1 });
  // The mapping is rounded to a clock.
  expect(Math.abs(throughput.totalMs - latency.totalMs)).toBeLessThan(0.5 / 239e3);
  expect(throughput.energy.perJobMJ / energy.totalMJ).toBeCloseTo(1, 5);
  throughput.energy.rangeMJ.forEach((mJ, end) => expect(Math.sign(mJ - energy.totalMJ)).toBe(2 * end - 1));
});

test.for([
  ["compute", { steps: 1000 }, ["upload", "compute", "download", "checks", "driver overhead"]],
  ["host mapping", { steps: 10, host: { mappingNsPerCoupling: 5 } }, ["host mapping"]],
  [
    "upload",
    { steps: 10, host: { mappingNsPerCoupling: 0 }, design: { jBanks: 2 } },
    ["upload", "download", "checks", "driver overhead"],
  ],
] as const)(
  "a trillion jobs limited by %s go at the pace of those parts of one job's latency",
  async ([limit, options, parts]) => {
    const { latency } = await estimateTiming(estimatedJob(options));
    const throughput = await throughputOf({ ...options, jobs: 1e12 });
    const paceMs = latency.parts.reduce((total, { name, ms }) => total + (parts.includes(name) ? ms : 0), 0);
    expect([throughput.limit.name, throughput.exact, throughput.jobs]).toEqual([limit, true, 1e12]);
    expect((throughput.jobsPerSecond * paceMs) / 1000).toBeCloseTo(1, 2);
    // The k-th job waits for the k before it.
    expect(throughput.queueing.meanWaitMs / throughput.totalMs).toBeCloseTo(0.5, 6);
  },
);

test("a stream says so if its estimate rests on means", async () => {
  const streamed = { design: { spins: 2048, jMemory: "ddr4" }, jobs: 20, changes: "h" };
  const cases = [
    { ...streamed, runs: 1, steps: 2 },
    streamed,
    { design: { ...TINY, dmaClockMHz: 250 }, runs: 300, steps: 1, jobs: 2 },
  ];
  expect(await Promise.all(cases.map(async (options) => (await throughputOf(options)).exact))).toEqual([
    true,
    false,
    false,
  ]);
});

thoroughTest("below full load no job waits, and random arrivals wait as long as the formula says", async () => {
  const like = {
    design: TINY,
    host: { mappingNsPerCoupling: 0 },
    runs: 1,
    steps: 1,
    changes: "parameters",
    jobs: 600,
  };
  const rate = 0.5 * (await throughputOf(like)).steadyJobsPerSecond;
  const { queueing, limit } = await throughputOf({ ...like, rate });
  expect([limit.name, queueing.load]).toEqual(["arrivals", expect.closeTo(0.5, 2)]);
  expect(queueing.meanWaitMs).toBeLessThan(queueing.randomWaitMs / 1000);

  let [state, arrivalMs] = [1, 0];
  const uniform = () => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
  const problem = spinGlass(24, 0);
  const jobs = Array.from({ length: like.jobs }, () => ({
    problem,
    runs: 1,
    steps: 1,
    arrivalMs: (arrivalMs -= (1000 * Math.log(uniform())) / rate),
  }));
  const { throughput } = await solveStream(jobs, { design: TINY, host: like.host, workers: 1 });
  expect(throughput.queueing.meanWaitMs / queueing.randomWaitMs).toSatisfy((ratio) => ratio > 0.75 && ratio < 1.33);
});

test.for([
  [{ jobs: 0 }, "jobs must be"],
  [{ jobs: 2.5 }, "jobs must be"],
  [{ rate: 10 }, "give the number of jobs too"],
  [{ jobs: 2, changes: "seed" }, "parameters"],
  [{ jobs: 2, intervalMs: -1 }, "interval in ms"],
])("a stream that makes no sense is refused: %j", async ([options, message]) => {
  await expect(estimate(options)).rejects.toThrow(message);
});

test.for([
  ["memory", { jMemory: "ddr4" }],
  ["ring", { fpgas: 2, ringLatencyNs: 20_000 }],
  ["compute", { fpgas: 2, overlap: true, ringLatencyNs: 50 }],
] as const)("the limit is %s where that sets the pace of the runs", async ([limit, design]) => {
  expect((await throughputOf({ design, runs: 1, host: "ideal", jobs: 2 })).limit.name).toBe(limit);
});
