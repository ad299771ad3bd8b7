import type { Goal } from "../../../reports/sweep/result.js";
import type { Algorithm } from "../../../rtl-model/spec/design/algorithms.js";
import type { Graph } from "./graph.js";
import type { PairWeights } from "./pairs.js";

export const PROBLEM_KINDS = ["mis", "clique", "maxcut", "qubo", "ising"] as const;

export type ProblemKind = (typeof PROBLEM_KINDS)[number];
export type SetKind = Extract<ProblemKind, "mis" | "clique">;
export type { Goal };

/** A problem as the machine takes it: E = −½ Σ J_ij s_i s_j + Σ h_i s_i, with the settings that suit it. */
export interface IsingMapping {
  readonly size: number;
  /** J, row by row: symmetric, with a zero diagonal. These n² floats are made when first read; a solve needs none. */
  readonly couplings: Float32Array;
  /** h. */
  readonly fields: Float32Array;
  /** The time step Δt, unless the caller gives one. */
  readonly dt: number;
  /** The scale η on J·x and h, unless the caller gives one. */
  readonly eta: number;
}

export interface Evaluation {
  /** The set size, the cut or the energy, from the original problem in double precision. */
  readonly value: number;
  /** Edges inside an independent set, or missing from a clique. A run is valid when this is 0. */
  readonly violations: number;
}

interface AnyProblem {
  readonly size: number;
  /** The edges of the graph, or the pairs of variables that interact. */
  readonly edges: number;
  readonly labels: readonly string[];
  readonly goal: Goal;
  /** The algorithm, `bsb` unless given, decides only Δt and η. */
  toIsing(algorithm?: Algorithm): IsingMapping;
  /** Judges spins of ±1, where +1 is selected. */
  evaluate(spins: Int8Array): Evaluation;
}

export interface SetProblem extends AnyProblem {
  readonly kind: SetKind;
  readonly penalty: number;
  readonly reward: number;
  /**
   * Whether the caller gave either of the two, which tuning then leaves alone.
   * @internal
   */
  readonly ratioIsGiven: boolean;
  /**
   * Joins the nodes that cannot be chosen together: the graph itself, or for a clique its complement. Not a copy.
   * @internal
   */
  conflicts(): Graph;
}

export interface WeightedProblem extends AnyProblem {
  readonly kind: Exclude<ProblemKind, SetKind>;
  /** The constant in the value. */
  readonly offset: number;
  /**
   * The value is offset + Σ diagonal_i v_i + Σ weight_ij v_i v_j over pairs, where v is the spin for `ising` and 0 or 1
   * for `qubo`. For `maxcut` it is the offset plus the weights of the pairs whose spins differ. Not a copy.
   * @internal
   */
  terms(): PairWeights;
}

export type Problem = SetProblem | WeightedProblem;

export function isSetKind(kind: ProblemKind): kind is SetKind {
  return kind === "mis" || kind === "clique";
}

export function isSetProblem(problem: Problem): problem is SetProblem {
  return isSetKind(problem.kind);
}
