export type ProblemKind = "mis" | "qubo" | "ising";

/** A problem as the machine takes it: E = −½ Σ J_ij s_i s_j + Σ h_i s_i, with the settings that suit it. */
export interface IsingMapping {
  readonly size: number;
  /** J, row by row: symmetric, with a zero diagonal. */
  readonly couplings: Float32Array;
  /** h. */
  readonly fields: Float32Array;
  /** The time step Δt, unless the caller gives one. */
  readonly dt: number;
  /** The scale η on J·x and h, unless the caller gives one. */
  readonly eta: number;
}

export interface Evaluation {
  /** The set size or the energy, from the original problem in double precision. */
  readonly value: number;
  /** Constraints broken: for an independent set, the edges inside it. A run is valid when this is 0. */
  readonly violations: number;
}

export interface Problem {
  readonly kind: ProblemKind;
  readonly size: number;
  /** Pairs of variables that interact. */
  readonly edges: number;
  readonly labels: readonly string[];
  readonly goal: "minimize" | "maximize";
  toIsing(): IsingMapping;
  /** Judges spins of ±1, where +1 is selected. */
  evaluate(spins: Int8Array): Evaluation;
}
