/** The study worker that solves the problem at a point. */
import type { PointSetup } from "../../../../reports/sweep/result.js";
import { modulesOf } from "../../../inputs/modules/replace.js";
import { type ProblemData, problemFromData } from "../../../inputs/problems/data.js";
import { type Engine, whyNotFast } from "../../../solving/solver/engines.js";
import { solve } from "../../../solving/solver/machine.js";
import { type Precision, type Run } from "../../../solving/solver/result.js";
import { Circuits, type LabelledCircuit } from "../../runner/circuits.js";
import type { StudyWorker } from "../../runner/study.js";
import { type Refusal, refusalOf } from "../grid/setup.js";
import { pick } from "../keys.js";

export interface SharedInput {
  readonly problem: ProblemData;
  readonly engine: Engine;
}

export type SolveItem = Pick<PointSetup, "design" | "parameters"> & LabelledCircuit;

/** It does not depend on the target, so a finished checkpoint can be judged against another. */
export interface Solved extends Pick<PointSetup, "parameters"> {
  /** Of the valid runs. */
  readonly values: readonly number[];
  /** After tuning: those of the same job on a seed that no trial used. */
  readonly freshValues?: readonly number[];
  readonly precision?: Precision;
  readonly fallback?: string;
}

function validValues(runs: readonly Run[]): number[] {
  return runs.filter(({ valid }) => valid).map(({ value }) => value);
}

const worker: StudyWorker<SharedInput, SolveItem, Solved | Refusal> = ({ problem: data, engine }, modules) => {
  const [problem, circuits] = [problemFromData(data), new Circuits(modules)];
  const solveAt = async (item: SolveItem, signal?: AbortSignal): Promise<Solved> => {
    const { design } = item;
    const replace = await circuits.checked(design, item);
    const fallback = engine === "fast" ? await whyNotFast(design, await modulesOf(replace)) : undefined;
    const options = { design, replace, engine: fallback ? "rtl" : engine, workers: 1, ...item.parameters, signal };
    const { parameters, runs, precision, auto, tuning } = await solve(problem, options);
    const penalty = tuning?.chosen.penalty ?? auto?.penalty ?? item.parameters.penalty;
    const given = { ...parameters, ...pick({ ...item.parameters, penalty }, ["auto", "penalty"]) };
    const solved = { parameters: given, values: validValues(runs), precision, fallback };
    if (!tuning) return solved;
    const fresh = await solve(problem, { ...options, ...given, tune: false, seed: Math.abs(parameters.seed - 1) });
    return { ...solved, parameters: { ...given, tune: tuning.trials.length }, freshValues: validValues(fresh.runs) };
  };
  return (item, signal) => solveAt(item, signal).catch(refusalOf);
};

export default worker;
