/** What a stream of jobs yields, as plain data. docs/reference/streams.md gives each figure's method. */
import type { Range } from "../energy/result.js";
import type { Basis, LatencyPart } from "../latency/latency.js";

/** When things happened to one job, in ms from the stream's beginning. */
export interface JobTimes {
  readonly arrivalMs: number;
  readonly mappingMs: Range;
  /** With its set-up and check. Null if the card held J and h already. */
  readonly uploadMs: Range | null;
  /** The core's first start. */
  readonly startMs: number;
  /** The host has the spins, and all checks have passed. */
  readonly endMs: number;
  /** The time from arrival to end in which nothing was done for it. */
  readonly waitMs: number;
}

export interface Stage {
  readonly name: "host mapping" | "upload" | "compute" | "overhead";
  /** The mean, whether or not it is hidden behind other work. */
  readonly msPerJob: number;
  /** The share of the stream's time in which it works. */
  readonly busy: number;
  readonly basis: Basis;
}

export interface Queueing {
  /** The mean time between arrivals; 0 if all jobs are there at the start. */
  readonly intervalMs: number;
  /** The slowest stage's time for a job, over that interval. Above 1 the queue grows for good. Null without an interval. */
  readonly load: number | null;
  readonly meanWaitMs: number;
  readonly maxWaitMs: number;
  /** From a job's arrival to its end. */
  readonly meanResponseMs: number;
  readonly maxResponseMs: number;
  /** Jobs that wait, averaged over the stream's time. */
  readonly meanWaiting: number;
  /** Of an estimate below full load: the mean wait in a long stream whose jobs arrive at the same rate, but at random. */
  readonly randomWaitMs: number | null;
}

/** Of the card, on assumed coefficients, idle time included. */
export interface StreamEnergy {
  readonly perJobMJ: number;
  readonly rangeMJ: Range;
  readonly watts: number;
}

export interface Throughput {
  readonly jobs: number;
  /** `jobs` over `totalMs`. */
  readonly jobsPerSecond: number;
  /** From the end of the first job to that of the last; null for one job. */
  readonly steadyJobsPerSecond: number | null;
  /** Until the last job ends. */
  readonly totalMs: number;
  /** The sum of the latencies that the jobs have alone, each as on a fresh device. Null where no formula gives it. */
  readonly separateMs: number | null;
  /** `memory` and `ring` stand for compute whose pace they set. */
  readonly limit: { readonly name: Stage["name"] | "arrivals" | "memory" | "ring"; readonly note: string };
  readonly stages: readonly Stage[];
  /** What the card does or waits for. They sum to `totalMs`. */
  readonly parts: readonly LatencyPart[];
  /** How often J and h were uploaded, and how many uploads began while the core ran. */
  readonly uploads: Readonly<Record<"J" | "h" | "overlapped", number>>;
  readonly queueing: Queueing;
  /** Null if it cannot be worked out. */
  readonly energy: StreamEnergy | null;
  /** Those of the first few jobs. */
  readonly timeline: readonly JobTimes[];
  /** False if part of an estimated stream was worked out from means, and so may differ from a solved one. */
  readonly exact: boolean;
}

/** Without the lists, for a result that holds many streams or mostly something else. */
export type ThroughputSummary = Omit<Throughput, "stages" | "parts" | "timeline">;
