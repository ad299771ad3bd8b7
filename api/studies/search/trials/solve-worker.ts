/** The study worker that makes some runs of a recipe. It keeps its last cards and mappings, which the next often share. */
import { type ProblemData, problemFromData } from "../../../inputs/problems/data.js";
import type { RunParameters } from "../../../../hal/job.js";
import type { PointSetup } from "../../../../reports/sweep/result.js";
import { modulesOf } from "../../../inputs/modules/replace.js";
import type { IsingMapping } from "../../../inputs/problems/problem.js";
import { withGivenPenalty } from "../../../inputs/problems/set-problem.js";
import { closeCard, execute, openCard, type OpenCard } from "../../../solving/solver/card.js";
import { type Engine, ownsProcess, whyNotFast } from "../../../solving/solver/engines.js";
import { jobOf } from "../../../solving/solver/job.js";
import { machineSetup } from "../../../solving/solver/options.js";
import type { Precision } from "../../../solving/solver/result.js";
import { Circuits, type LabelledCircuit } from "../../runner/circuits.js";
import type { StudyWorker } from "../../runner/study.js";
import { type Refusal, refusalOf } from "../../sweep/grid/setup.js";

export interface SharedInput {
  readonly problems: readonly ProblemData[];
  readonly engine: Engine;
}

export interface Solve extends Pick<PointSetup, "design">, LabelledCircuit {
  /** Its place among the problems. */
  readonly problem: number;
  readonly parameters: RunParameters & { readonly penalty?: number };
}

/** They do not depend on the target, so a checkpoint serves a search for another. */
export interface SolvedRuns {
  readonly values: readonly number[];
  readonly violations: readonly number[];
  readonly precision?: Omit<Precision, "saturatedShare">;
  /** Why `rtl` made them, if `fast` was asked for. */
  readonly fallback?: string;
}

const KEPT = 4;

/** The oldest entry goes first. */
async function kept<T>(
  cache: Map<string, T>,
  key: string,
  make: () => T | Promise<T>,
  drop?: (old: T) => unknown,
): Promise<T> {
  const value = cache.get(key) ?? (await make());
  cache.delete(key);
  cache.set(key, value);
  for (const [oldKey, old] of [...cache].slice(0, -KEPT)) {
    cache.delete(oldKey);
    await drop?.(old);
  }
  return value;
}

const worker: StudyWorker<SharedInput, Solve, SolvedRuns | Refusal> = ({ problems: data, engine }, modules) => {
  const [problems, circuits] = [data.map(problemFromData), new Circuits(modules)];
  const [cards, mappings] = [new Map<string, OpenCard>(), new Map<string, IsingMapping>()];
  const solve = async (item: Solve, signal?: AbortSignal): Promise<SolvedRuns> => {
    const { design, parameters } = item;
    const problem = problems[item.problem];
    const replace = await circuits.checked(design, item);
    const fallback = engine === "fast" ? await whyNotFast(design, await modulesOf(replace)) : undefined;
    const setup = machineSetup({ design, replace, engine: fallback ? "rtl" : engine, workers: 1 });
    // An algorithm decides only the default Δt and η, and both are given.
    const mapping = await kept(mappings, `${item.problem} ${parameters.penalty}`, () =>
      withGivenPenalty(problem, parameters.penalty).toIsing(),
    );
    const open = (): Promise<OpenCard> => openCard(setup, signal);
    const card = await (ownsProcess(engine)
      ? open()
      : kept(cards, JSON.stringify([design, item.replace]), open, closeCard));
    try {
      const { spins, precision } = await execute(card, jobOf(mapping, parameters, design), { signal });
      const runs = spins.map((run) => problem.evaluate(run));
      return {
        values: runs.map(({ value }) => value),
        violations: runs.map(({ violations }) => violations),
        precision,
        fallback,
      };
    } finally {
      if (ownsProcess(engine)) await closeCard(card);
    }
  };
  return (item, signal) => solve(item, signal).catch(refusalOf);
};

export default worker;
