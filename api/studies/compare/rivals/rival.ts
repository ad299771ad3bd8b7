import type { RivalEntry } from "../../../../reports/compare/result.js";
import type { Graph } from "../../../inputs/problems/graph.js";

/** What a solver claims, before it is checked. */
export interface Attempt extends Omit<RivalEntry, "size" | "selected"> {
  readonly nodes: readonly number[] | null;
}

export interface Contest {
  readonly graph: Graph;
  /** Null if the SBM had no valid run. */
  readonly sbmSize: number | null;
  /** Whether it is one of a series of like graphs, rather than a file of its own. */
  readonly inSeries: boolean;
}

export interface RivalSettings {
  readonly seed: number;
  /** Both in seconds. */
  readonly timeLimit: number;
  readonly searchTime: number;
  readonly python?: string;
  readonly signal?: AbortSignal;
}

/** A conventional solver, ready to be timed. */
export interface OpenRival {
  readonly method: string;
  solve(contest: Contest): Promise<Attempt>;
  close?(): Promise<void>;
}

/** When a solver that has not stopped itself at the limit is ended by force. It leaves room to start and to report. */
export function deadlineMs(timeLimit: number): number {
  return Math.ceil(1000 * (1.25 * timeLimit + 5));
}
