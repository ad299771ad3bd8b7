/** A stream's rate, queueing and limit, from what its jobs add up to. */
import { couldHaveBanks, hasBanks } from "../../rtl-model/spec/design/banks.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { Basis, LatencyPart } from "../latency/latency.js";
import type { Stage, Throughput, ThroughputSummary } from "./result.js";
import { streamMs, type StreamTotals, type Work } from "./totals.js";

export interface StreamFacts extends Pick<Throughput, "separateMs" | "energy"> {
  readonly design: Design;
  /** Of the card's times. */
  readonly basis: Basis;
  /** What sets the pace of compute, if the core itself does not. */
  readonly pace?: "memory" | "ring";
  /** All jobs take as long, so that a formula gives the wait under random arrivals. */
  readonly isUniform?: boolean;
}

export function throughputOf(totals: StreamTotals, facts: StreamFacts): Throughput {
  const { work, longest, interval, timeline, exact } = totals;
  const { design, basis, separateMs, energy } = facts;
  const { jobs } = work;
  const ms = (clocks: number): number => streamMs(clocks, design);
  const totalMs = ms(work.elapsed);
  const stage = (name: Stage["name"], clocks: number, stageBasis: Basis): Stage => ({
    name,
    msPerJob: ms(clocks) / jobs,
    busy: clocks / work.elapsed,
    basis: stageBasis,
  });
  const [mapping, ...onCard] = [
    stage("host mapping", work.mapping, "assumed"),
    stage("upload", work.upload, "derived"),
    stage("compute", work.compute, basis),
    stage("overhead", work.overhead + work.retries, "derived"),
  ];
  const [upload, compute, overhead] = onCard.map(({ msPerJob }) => msPerJob);
  const cardMs = overhead + (hasBanks(design) && jobs > 1 ? Math.max(upload, compute) : upload + compute);
  const slowest = mapping.msPerJob > cardMs ? mapping : onCard.reduce((a, b) => (b.msPerJob > a.msPerJob ? b : a));
  const serviceMs = Math.max(mapping.msPerJob, cardMs);
  const load = interval > 0 ? serviceMs / ms(interval) : null;
  const isStable = load !== null && load < 1;
  const busiest = slowest.name === "compute" ? (facts.pace ?? "compute") : slowest.name;
  const name = isStable ? "arrivals" : busiest;
  return {
    jobs,
    jobsPerSecond: (1000 * jobs) / totalMs,
    steadyJobsPerSecond: jobs > 1 ? (1000 * (jobs - 1)) / (totalMs - timeline[0].endMs) : null,
    totalMs,
    separateMs,
    limit: { name, note: noteOn(name, busiest, work, design) },
    stages: [mapping, ...onCard],
    parts: partsOf(work, ms, basis),
    uploads: { J: work.couplingUploads, h: work.fieldUploads, overlapped: work.overlappedUploads },
    queueing: {
      intervalMs: ms(interval),
      load,
      meanWaitMs: ms(work.wait) / jobs,
      maxWaitMs: ms(longest.wait),
      meanResponseMs: ms(work.response) / jobs,
      maxResponseMs: ms(longest.response),
      meanWaiting: work.wait / work.elapsed,
      // Pollaczek and Khinchine's formula, for a server whose time does not vary.
      randomWaitMs: isStable && facts.isUniform ? (load * serviceMs) / (2 * (1 - load)) : null,
    },
    energy,
    timeline,
    exact,
  };
}

export function throughputSummary(throughput: Throughput): ThroughputSummary {
  const { jobs, jobsPerSecond, steadyJobsPerSecond, totalMs, separateMs, limit, uploads, queueing, energy, exact } =
    throughput;
  return { jobs, jobsPerSecond, steadyJobsPerSecond, totalMs, separateMs, limit, uploads, queueing, energy, exact };
}

function partsOf(work: Work, ms: (clocks: number) => number, basis: Basis): LatencyPart[] {
  const parts: [name: string, clocks: number, basis: Basis, note: string][] = [
    ["no job", work.awaitingArrival, "derived", "the next job has not arrived"],
    ["host mapping", work.awaitingMapping, "assumed", "where it is not hidden behind the card's work"],
    ["upload", work.exposedUpload, "derived", "where it is not hidden behind compute"],
    ["compute", work.compute, basis, "the core's cycles"],
    ["overhead", work.overhead, "derived", "downloads, checks, launches and register traffic"],
    ["retries", work.retries, "derived", "failed attempts and resets"],
  ];
  return parts
    .filter(([name, clocks]) => name !== "retries" || clocks > 0)
    .map(([name, clocks, partBasis, note]) => ({ name, ms: ms(clocks), basis: partBasis, note }));
}

/** Uploads that take a smaller share of the time are not worth a second bank. */
const NOTABLE_SHARE = 0.02;

function noteOn(name: Throughput["limit"]["name"], busiest: string, work: Work, design: Design): string {
  const cause = {
    arrivals: `jobs come more slowly than they could be served; ${busiest} would limit next`,
    "host mapping": "one thread maps jobs more slowly than the card takes them",
    upload: "J and h take longer to reach the card than the core takes over them",
    compute: "the core's runs take longer than anything else",
    memory: "the core's runs take longest, at the pace at which J comes from the board's memory",
    ring: "the core's runs take longest, at the pace at which positions come from the other cards",
    overhead:
      work.retries > work.overhead
        ? "failed attempts and resets take longest"
        : "the jobs are so short that downloads, checks and launches take longest",
  }[name];
  const couldOverlap = couldHaveBanks(design) && work.fieldUploads > 1;
  const wouldGain = name !== "arrivals" && name !== "host mapping" && work.upload > NOTABLE_SHARE * work.elapsed;
  return couldOverlap && wouldGain ? `${cause}; with jBanks=2, uploads would overlap the runs` : cause;
}
