import type { ProblemKind } from "./problem.js";

export const PROBLEM_NAMES: Readonly<Record<ProblemKind, string>> = {
  mis: "maximum independent set",
  clique: "maximum clique",
  maxcut: "max-cut",
  qubo: "QUBO",
  ising: "Ising",
};

/** What a run's value is. */
export function valueName(kind: ProblemKind): string {
  return { mis: "set size", clique: "clique size", maxcut: "cut", qubo: "energy", ising: "energy" }[kind];
}
