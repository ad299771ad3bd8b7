import type { Problem, SetProblem } from "../../../problems/problem.js";
import { allSpins } from "../../../problems/test-support/brute-force.js";

export const valuesOf = (problem: Problem) => allSpins(problem.size).map((spins) => problem.evaluate(spins).value + 0);

export function edgesOf(problem: Problem): string[] {
  const { labels } = problem;
  const graph = (problem as SetProblem).conflicts();
  return labels.flatMap((a, u) => labels.flatMap((b, v) => (u < v && graph.hasEdge(u, v) ? `${a}-${b}` : [])));
}
