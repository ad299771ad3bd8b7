/** What `compare` returns: plain data, which JSON keeps whole. */
import type { AlgorithmParameters } from "../../rtl-model/spec/design/algorithms.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { ModuleFiles } from "../command/request.js";

/** The conventional solvers. */
export const RIVALS = ["exact", "greedy", "ils", "networkx"] as const;

export type Rival = (typeof RIVALS)[number];

/** Every set has been checked on the graph. */
export interface FoundSet {
  /** Null if the solver gave no valid set. */
  readonly size: number | null;
  readonly selected: readonly string[] | null;
}

export interface SbmEntry extends FoundSet, AlgorithmParameters {
  readonly validRuns: number;
  readonly dt: number;
  readonly eta: number;
  /** A / B. */
  readonly penalty: number;
  /** What a real card and its host would take, tuning included. */
  readonly projectedMs: number;
  readonly projectedWithoutMappingMs: number;
  /** The card's energy in that time, on assumed coefficients; null where there is no figure. */
  readonly projectedMJ?: number | null;
  /** What this computer took to simulate that, which is compared with nothing. */
  readonly simulationWallMs: number;
}

export interface RivalEntry extends FoundSet {
  /** Only `exact` can have `proved` that its set is a largest one. */
  readonly status: "proved" | "done" | "time limit" | "skipped";
  /** Why it was skipped. */
  readonly reason?: string;
  /** Measured on this computer; null if skipped. For `ils`, the whole budget. */
  readonly wallMs: number | null;
  /** For `ils`: when it found its set. */
  readonly bestAtMs?: number;
  /** For `ils`: when it first had a set as large as the SBM's; null if it never did, or the SBM had none. */
  readonly matchedSbmAtMs?: number | null;
}

export interface ComparedGraph {
  readonly name: string;
  /** Graphs that are averaged together share it. */
  readonly group: string;
  readonly kind: "mis" | "clique";
  readonly nodes: number;
  readonly edges: number;
  readonly solvers: { readonly sbm: SbmEntry } & { readonly [Name in Rival]?: RivalEntry };
}

/** One solver over the graphs of a group. */
export interface SolverSummary {
  readonly solver: "sbm" | Rival;
  /** The graphs on which it gave a set. */
  readonly solved: number;
  /** Over all the graphs; null unless it gave a set on each. For the SBM, no valid run counts as 0. */
  readonly meanSize: number | null;
  /** That mean over the largest mean of any solver. */
  readonly relativeSize: number | null;
  /** How many of the proved optima it reached. */
  readonly optimal: number;
  /** Projected for the SBM; measured for the others, and for `ils` up to its best set. Null if always skipped. */
  readonly meanMs: number | null;
  /** The graphs on which it was stopped, which make `meanMs` a lower bound. */
  readonly timeLimits: number;
  readonly skipped: number;
  /** For the others: the graphs on which its set is larger than the SBM's, or smaller. */
  readonly larger?: number;
  readonly smaller?: number;
  /** For the others: those on which it had a set as large as the SBM's before the SBM's projected time was up. */
  readonly sooner?: number;
}

export interface GraphGroup {
  readonly name: string;
  readonly nodes: number;
  readonly graphs: number;
  /** The graphs whose optimum the exact solver proved. */
  readonly proved: number;
  /** The most by which the SBM falls short of one of those. */
  readonly worstShortfall: number;
  /** Means. */
  readonly projectedWithoutMappingMs: number;
  readonly simulationWallMs: number;
  readonly solvers: readonly SolverSummary[];
  /** Who wins, in sentences. */
  readonly findings: readonly string[];
}

export interface Comparison {
  /** Of this format. */
  readonly version: 1;
  readonly design: Design;
  /** With the `replace` option: the stock modules that the circuit did not have. */
  readonly replaced?: readonly string[];
  readonly host: HostProfile;
  /** A result that an earlier release saved lacks it. The further options that were given. */
  readonly request?: AlgorithmParameters &
    Readonly<{ dt?: number; eta?: number; auto?: boolean; engine?: string; python?: string; replace?: ModuleFiles }>;
  readonly settings: {
    readonly runs: number;
    readonly steps: number;
    readonly seed: number;
    /** Trials of tuning for each graph, or 0. */
    readonly trials: number;
    /** Both in seconds a graph. */
    readonly timeLimit: number;
    readonly searchTime: number;
  };
  /** What the wall times were measured on. */
  readonly computer: { readonly cpu: string; readonly node: string };
  /** What each conventional solver is, or why it was skipped. */
  readonly methods: { readonly [Name in Rival]?: string };
  readonly graphs: readonly ComparedGraph[];
  readonly groups: readonly GraphGroup[];
  readonly warnings: readonly string[];
}
