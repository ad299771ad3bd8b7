import { checkSize, JobError } from "../../../hal/job.js";
import { InputError, locate } from "../../../rtl-model/support/errors.js";
import { PROBLEM_NAMES } from "../../inputs/problems/describe.js";
import { isSetProblem, type Problem, type SetProblem } from "../../inputs/problems/problem.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { checkProblem } from "../../solving/solver/options.js";

/** What `loadProblem` returns will do. */
export interface GraphToCompare {
  /** An independent set or a clique. */
  readonly problem: Problem;
  /** "graph 1", "graph 2", ... unless given. */
  readonly name?: string;
  /** Graphs that share it are averaged. Unless given, a graph stands alone. */
  readonly group?: string;
}

export interface Entrant extends Required<GraphToCompare> {
  readonly problem: SetProblem;
  readonly inSeries: boolean;
}

export function entrantsOf(graphs: readonly (Problem | GraphToCompare)[], spins: number): Entrant[] {
  if (!Array.isArray(graphs) || graphs.length === 0) {
    throw new InputError(`compare() takes an array of one or more problems, not ${show(graphs)}`);
  }
  const given = Array.from(graphs, (graph): GraphToCompare => (graph?.problem ? graph : { problem: graph }));
  const taken = new Set(given.map(({ group }) => group));
  return given.map(({ problem, name, group }, index) => {
    checkProblem(problem);
    name ??= `graph ${index + 1}`;
    for (const text of [name, group ?? ""]) {
      if (typeof text !== "string") throw new InputError(`a graph's name and group must be text, not ${show(text)}`);
    }
    if (!isSetProblem(problem)) {
      const cause = `the comparison is of independent sets and cliques, and this problem is ${PROBLEM_NAMES[problem.kind]}`;
      throw new InputError(locate(cause, { file: name }));
    }
    try {
      checkSize(problem.size, spins);
    } catch (error) {
      throw new JobError(locate((error as JobError).message, { file: name }));
    }
    let alone = name;
    for (let copy = 2; taken.has(alone); copy++) alone = `${name} (${copy})`;
    taken.add(group ?? alone);
    return { problem, name, group: group ?? alone, inSeries: group !== undefined };
  });
}
