/** What a sweep yields, as plain data that JSON keeps whole. docs/reference/sweep.md gives each figure's method. */
import type { AlgorithmParameterName } from "../../rtl-model/spec/design/algorithms.js";
import type { ClockKey, Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { RamUse, Resources } from "../../rtl-model/toolchain/resources/report.js";
import type { EnergyFields, EnergySummary } from "../energy/result.js";
import type { Cause } from "../latency/bottleneck.js";
import type { Basis, Latency } from "../latency/latency.js";
import type { ThroughputSummary } from "../stream/result.js";
import type { StudyRequest } from "./request.js";

export type SweepValue = number | string | boolean | null;
export type Goal = "minimize" | "maximize";

export interface Objective {
  /** A key, a figure, or an expression as it was written. */
  readonly name: string;
  readonly goal: Goal;
  /** Only of an expression. */
  readonly basis?: Basis;
}

export interface GridPlace {
  /** Its place in the grid, from 0; the last key varies fastest. */
  readonly index: number;
  /** The varied keys' values. */
  readonly settings: Readonly<Record<string, SweepValue>>;
}

/** What is simulated at a point. */
export interface PointSetup {
  readonly design: Design;
  /** The clocks that were given as `max`. Once the point is measured, `design` has what they came to. */
  readonly maxClocks?: readonly ClockKey[];
  readonly host: HostProfile;
  /** The user's modules at this point: for each stock module's name, the file or the name of its stand-in. */
  readonly replace?: Readonly<Record<string, string>>;
  readonly size: number;
  /** If they are known, and the host's mapping cost follows them. */
  readonly edges?: number;
  /** With a problem, all that the card was given. */
  readonly parameters: Readonly<
    Record<"runs" | "steps", number> &
      Partial<Record<"seed" | "dt" | "eta" | AlgorithmParameterName, number>> & {
        auto?: boolean;
        /** A set's, if it was given as a parameter, worked out or tuned, or if a constraint or objective reads it. */
        penalty?: number;
        /** The trials that tuning makes. */
        tune?: number;
      }
  >;
}

/** What a point costs, as `estimate` gives it. */
export interface PointCost extends EnergyFields<EnergySummary> {
  readonly cycles: Readonly<Record<"total" | "perStep" | "macActive" | "stalled" | "macUtilization", number>>;
  readonly latency: Latency;
  readonly bottleneck: Cause;
  /** If the sweep follows a stream of jobs at each point. */
  readonly throughput?: ThroughputSummary;
  readonly resources: Resources;
  /** Only on a device with two kinds of RAM block, of which `resources.ramBlocks` is the sum. */
  readonly ramKinds?: readonly RamUse[];
  /** Of the resource that is fullest, the board's shell included. */
  readonly deviceShare: number;
  readonly fits: boolean;
  /** It fits, and leaves a router room. A stored result may lack this and the range. */
  readonly routable?: boolean;
  /** The fastest clock that the device's assumed delays allow. */
  readonly plausibleMHz: number;
  readonly rangeMHz?: readonly [low: number, high: number];
  readonly clockPlausible: boolean;
  /** Sentences on what does not fit or route, an implausible clock, and the lack of a valid run. */
  readonly flags: readonly string[];
}

/** Intervals are two-sided, at 95%. */
export interface Quality {
  readonly validRuns: number;
  /** Over the valid runs; null if there is none. */
  readonly best: number | null;
  readonly mean: number | null;
  /** Cut off at the values that the problem can have. Null with fewer than two valid runs. */
  readonly meanInterval: readonly [number, number] | null;
  /** Valid runs that reach the target. */
  readonly successes: number;
  /** Over all runs. */
  readonly successRate: number;
  readonly successInterval: readonly [number, number];
  /** The probability that a whole job, of the point's `runs`, reaches it. A stored result may lack both. */
  readonly jobSuccessRate?: number;
  readonly jobSuccessInterval?: readonly [number, number];
  /** The core's time to reach the target with 99% certainty. Null stands for no bound, as when no run succeeds. */
  readonly ttsMs: number | null;
  readonly ttsIntervalMs: readonly [number, number | null];
  /** Energy to solution: `ttsMs` at the power that the card draws while the core runs. Null if either is. */
  readonly etsMJ?: number | null;
  /** The ends of `ttsIntervalMs` at the ends of that power's range. Null without the power. */
  readonly etsRangeMJ?: readonly [number, number | null] | null;
}

/** The same as the API's `Precision`, which extends the HAL's and so cannot be imported here. */
export interface Quantisation {
  readonly couplingError: number;
  readonly fieldError: number;
  readonly saturations: number;
  readonly saturatedShare: number;
}

export interface MeasuredPoint extends GridPlace, PointSetup, PointCost {
  readonly quality?: Quality;
  /** As `solve` reports it. */
  readonly precision?: Quantisation;
  /** Why the point was solved on `rtl`, if `fast` was asked for. */
  readonly fallback?: string;
  /** The value of each objective that is an expression, by its text. */
  readonly expressions?: Readonly<Record<string, number | null>>;
}

export interface SweepPoint extends MeasuredPoint {
  /** The value of each of the sweep's objectives; null if it has none, which counts as the worst. */
  readonly objectives: readonly (number | null)[];
  /** Whether it competes for the front: it has a valid run, an energy if an objective needs one, and it fits and routes at a plausible clock or that is waived. */
  readonly eligible: boolean;
  readonly pareto: boolean;
}

export interface ImpossiblePoint extends GridPlace {
  readonly reason: string;
}

export interface SweepResult {
  /** Of this format. */
  readonly version: 1;
  /** A result that an earlier release saved lacks it. */
  readonly request?: StudyRequest;
  /** The varied keys. */
  readonly keys: readonly string[];
  readonly where: readonly string[];
  readonly objectives: readonly Objective[];
  /** Points that differ in one of these are not compared: each combination has a front of its own. */
  readonly frontPer: readonly string[];
  readonly problem: Readonly<{ kind: string; size: number; edges: number; goal: Goal }> | null;
  /** Null without a problem, or if none was given and no run was valid. */
  readonly target: Readonly<{ value: number; source: "given" | "best found" }> | null;
  readonly points: readonly SweepPoint[];
  readonly impossible: readonly ImpossiblePoint[];
  /** How many points `where` left out. */
  readonly excluded: number;
  readonly warnings: readonly string[];
}
