/** What a search yields, as plain data that JSON keeps whole. docs/reference/search.md gives each figure's method. */
import type { AlgorithmParameters } from "../../rtl-model/spec/design/algorithms.js";
import type { StudyRequest } from "../sweep/request.js";
import type { Goal, Objective, PointCost, PointSetup, SweepValue } from "../sweep/result.js";

/** The run parameters that cost no time. */
export interface Dynamics extends AlgorithmParameters {
  readonly dt: number;
  readonly eta: number;
  /** Only where it is not the problem's own. */
  readonly penalty?: number;
}

/** What some runs say of one problem's target. */
export interface ProblemEvidence {
  /** A solve was made with each, and they share the trials equally if the evidence is a confirmation. */
  readonly seeds: readonly number[];
  /** Runs. */
  readonly trials: number;
  /** Valid runs that reached the target. */
  readonly successes: number;
  /** Of the valid runs; null if there is none. */
  readonly best: number | null;
  /** The probability that a whole job reaches the target, at the rate that was seen. */
  readonly jobSuccessRate: number;
  /** Lower bounds on the rate of a run and of a job. Runs that the search chose by give none. */
  readonly runSuccessBound: number | null;
  readonly jobSuccessBound: number | null;
}

export interface Evidence {
  /** Whether the runs are from seeds that the search had not used. */
  readonly fresh: boolean;
  /** The probability that a bound is too high; null without one. */
  readonly risk: number | null;
  /** In the order of the problems. */
  readonly problems: readonly ProblemEvidence[];
}

/** A design with a job. Its costs are those of the largest problem. */
export interface Candidate extends PointCost, Pick<PointSetup, "design" | "host" | "replace"> {
  /** The values of the keys that were searched. */
  readonly settings: Readonly<Record<string, SweepValue>>;
  /** As `solve` takes them. */
  readonly parameters: Dynamics & Readonly<Record<"runs" | "steps", number>>;
  readonly objective: number | null;
  /** What solved it: the engine that was asked for, or `rtl` if `fast` cannot run its modules. */
  readonly engine: string;
  /** Null if its estimate ruled it out before any solve. */
  readonly evidence: Evidence | null;
}

export interface Obstacle {
  /** A condition of `where`, or `target`, `fit`, `clock` or `objective`. */
  readonly constraint: string;
  /** A sentence with the figures. */
  readonly detail: string;
}

export interface SearchResult {
  /** Of this format. */
  readonly version: 1;
  /** A result that an earlier release saved lacks it. */
  readonly request?: StudyRequest;
  readonly problems: readonly Readonly<{ kind: string; size: number; edges: number; goal: Goal; target: number }>[];
  readonly where: readonly string[];
  readonly objective: Objective;
  readonly confidence: number;
  readonly seed: number;
  /** The values of each key that was searched; null for any positive number. */
  readonly space: Readonly<Record<string, readonly SweepValue[] | null>>;
  readonly budget: number;
  /** Those made, confirmations included. */
  readonly solves: number;
  /** In all the solves. */
  readonly runs: number;
  readonly estimates: number;
  /** How many candidates were tried on fresh seeds. */
  readonly confirmations: number;
  /** Null if nothing was confirmed to meet the specification. */
  readonly best: Candidate | null;
  /** Other designs, best first. */
  readonly runnersUp: readonly Candidate[];
  /** What keeps the objective from being better. */
  readonly binding: readonly Obstacle[];
  /** Null if there is a winner. */
  readonly nearestMiss: (Candidate & { readonly reasons: readonly Obstacle[] }) | null;
  readonly warnings: readonly string[];
}
