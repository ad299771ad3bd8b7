/** The study worker that solves the problem at a point. */
import type { PointSetup, Quantisation } from "../../../../reports/sweep/result.js";
import { type ProblemData, problemFromData } from "../../../inputs/problems/data.js";
import type { Engine } from "../../../solving/solver/engines.js";
import { solve } from "../../../solving/solver/machine.js";
import type { StudyWorker } from "../../runner/study.js";
import { type Refusal, refusalOf } from "../grid/setup.js";

export interface SharedInput {
  readonly problem: ProblemData;
  readonly engine: Engine;
}

export type SolveItem = Pick<PointSetup, "design" | "parameters">;

/** It does not depend on the target, so a finished checkpoint can be judged against another. */
export interface Solved extends Pick<PointSetup, "parameters"> {
  /** Of the valid runs. */
  readonly values: readonly number[];
  readonly precision?: Quantisation;
}

const worker: StudyWorker<SharedInput, SolveItem, Solved | Refusal> = ({ problem: data, engine }) => {
  const problem = problemFromData(data);
  return ({ design, parameters }, signal) =>
    solve(problem, { design, engine, workers: 1, ...parameters, signal }).then(
      ({ parameters, runs, precision }) => ({
        parameters,
        values: runs.filter(({ valid }) => valid).map(({ value }) => value),
        precision,
      }),
      refusalOf,
    );
};

export default worker;
