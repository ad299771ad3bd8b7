/** The words that a search's findings and its text and HTML reports share. */
import { count } from "../../rtl-model/support/basics/wording.js";
import { figureNamed } from "../sweep/figures.js";
import { describeMachine } from "../text/machine.js";
import { amount, boundText, percent } from "../text/numbers.js";
import type { Candidate, Evidence, ProblemEvidence, SearchResult } from "./result.js";

const valueText = figureNamed("best").format;

export function describeChanges(from: Candidate["settings"], to: Candidate["settings"]): string {
  const changed = Object.entries(to).filter(([key, value]) => from[key] !== value);
  return changed.map(([key, value]) => `${key}=${value}`).join(" ");
}

export function describeRuns(
  { successes, trials, best }: Pick<ProblemEvidence, "successes" | "trials" | "best">,
  target: number,
  isFresh: boolean,
): string {
  const nearest = successes > 0 ? "" : best === null ? " (none was valid)" : ` (the best was ${valueText(best)})`;
  const runs = `${count(trials, "run")}${isFresh ? " on fresh seeds" : ""}`;
  return `${amount(successes)} of ${runs} reached ${valueText(target)}${nearest}`;
}

export function describeMachineOf({ design, replace }: Candidate): string {
  const replaced = replace && Object.entries(replace).map(([module, label]) => `${label} as ${module}`);
  return `${count(design.spins, "spin")}, ${describeMachine(design, replaced)}, ${count(design.tePipelines, "TE pipeline")}`;
}

export function describeResources({ resources: { logic, registers, dsp, ramBlocks } }: Candidate): string {
  return `logic ${amount(logic)}, registers ${amount(registers)}, DSP ${amount(dsp)}, RAM blocks ${amount(ramBlocks)}`;
}

export function describeJob({ parameters: { runs, steps, ...dynamics } }: Candidate): string {
  return `${count(runs, "run")} of ${count(steps, "step")}, ${describeChanges({}, dynamics)}`;
}

export function describeSpecification({ problems, confidence, where, objective }: SearchResult): string {
  const targets = problems.map(({ target }) => valueText(target)).join(", ");
  const aim = `${objective.goal === "minimize" ? "least" : "most"} ${objective.name}`;
  const sure = `a job reaches ${targets} with probability ${Number((100 * confidence).toPrecision(10))}% or more`;
  return `the ${aim} at which ${[sure, ...where].join(", and ")}`;
}

/** What the runs on one problem show of a job. */
export function describeEvidence(seen: ProblemEvidence, target: number, { fresh, risk }: Evidence): string {
  const runs = describeRuns(seen, target, fresh);
  if (seen.jobSuccessBound === null || seen.successes === 0) return runs;
  const bounds = `a run succeeds with probability ${boundText(seen.runSuccessBound!)} or more, and a job with ${boundText(seen.jobSuccessBound)} or more`;
  return `${runs}, so ${bounds} (one-sided Clopper-Pearson, wrong ${percent(risk!)} of the time at most)`;
}

export function describeEffort({ solves, budget, runs, estimates, confirmations, seed }: SearchResult): string {
  const solved = `${amount(solves)} of ${count(budget, "solve")} (${count(runs, "run")})`;
  return `${solved}, ${count(estimates, "estimate")}, ${count(confirmations, "confirmation")}, seed ${seed}`;
}

export function describeSpace({ space }: SearchResult): string {
  const describe = ([key, values]: [string, SearchResult["space"][string]]): string =>
    values === null
      ? key
      : `${key} ${values.length > 3 && typeof values[0] === "number" ? `${values[0]} to ${values.at(-1)}` : values.map(String).join("/")}`;
  return Object.entries(space).map(describe).join(", ") || "nothing but the design and job given";
}

export const NOTHING_BINDS = "no constraint: the search found nothing better in its space, even by breaking one";

/** A runner-up's successes and trials on the problem that it does worst on. */
export function describeTally({ evidence }: Candidate): string {
  const worst = evidence!.problems.reduce((a, b) => (b.jobSuccessRate < a.jobSuccessRate ? b : a));
  return `${amount(worst.successes)}/${amount(worst.trials)} ${evidence!.fresh ? "confirmed" : "unconfirmed"}`;
}

export function objectiveText({ objective }: Candidate, { objective: { name } }: SearchResult): string {
  return objective === null ? "none" : figureNamed(name).format(objective);
}
