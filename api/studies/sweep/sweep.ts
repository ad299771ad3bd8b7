import { COST_METRICS, keyValues, QUALITY_METRICS, valueAt } from "../../../reports/sweep/metrics.js";
import type { MeasuredPoint, PointCost, PointSetup, SweepResult } from "../../../reports/sweep/result.js";
import { isSetProblem, type Problem } from "../../inputs/problems/problem.js";
import { valueBounds } from "../../inputs/problems/value-bounds.js";
import { Circuits } from "../runner/circuits.js";
import { STUDY_KEYS, type StudyOptions } from "../runner/options.js";
import { parseConstraints } from "./analysis/constraints.js";
import { markFront } from "./analysis/front.js";
import { countingCards, describeObjective, parseObjectives } from "./analysis/objectives.js";
import { bestOf, jobAt, qualityOf } from "./analysis/quality.js";
import { axesOf, gridOf } from "./grid/axes.js";
import { baseOf, identityOf } from "./grid/base.js";
import { SweptModules } from "./grid/replacements.js";
import { setUp } from "./grid/setup.js";
import { estimateAll, solveAll } from "./measure.js";
import { checkSweepOptions, streamOf, type SweepOptions } from "./options.js";
import { requestOf } from "./request.js";
import { Sieve } from "./sieve.js";
import { warningsOf } from "./warnings.js";
import type { Solved } from "./workers/solve-worker.js";

/** Estimates every combination of the varied keys, solves the problem on each if there is one, and marks the front. */
export async function sweep(options: SweepOptions): Promise<SweepResult> {
  checkSweepOptions(options);
  const { problem, where = [], engine = "fast", workers, signal, toggleRate } = options;
  const modules = new SweptModules(options);
  const axes = axesOf(options, modules);
  const request = requestOf(options, modules);
  await modules.checkNames(Object.keys(options.vary));
  const circuits = new Circuits(modules.labeller.sources);
  await circuits.loadAll();
  const objectives = await parseObjectives(options.objectives, problem?.goal);
  const base = await baseOf(options);
  const constraints = await parseConstraints(where, problem !== undefined);
  // Constraints on the study's own results choose nothing in it, so they may change between resumes.
  const results = problem ? QUALITY_METRICS : COST_METRICS;
  const choosing = constraints.filter(({ names }) => !names.some((name) => Object.hasOwn(results, name)));
  const named = [...objectives, ...constraints].flatMap(({ names }) => names);
  const stream = streamOf(options, named);
  const identity = { ...identityOf(base, options, modules), constraints: choosing.map(({ text }) => text) };
  const study: StudyOptions = Object.fromEntries(STUDY_KEYS.map((key) => [key, options[key]]));

  const sieve = new Sieve(constraints);
  const planned = gridOf(axes).flatMap((place) => {
    const { outcome, known } = setUp(base, place, modules.at(place));
    return sieve.admits((name) => known[name]) ? sieve.join<typeof place, PointSetup>([place], [outcome]) : [];
  });
  // Beside solving, estimates are too quick to be worth saving or sending away.
  const estimate = (points: readonly PointSetup[]): ReturnType<typeof estimateAll> =>
    estimateAll(
      points,
      { toggleRate, ...(stream && { stream }) },
      { identity, circuits },
      problem ? { workers, signal } : study,
    );
  const costs = await estimate(planned);
  let measured: MeasuredPoint[] = sieve.join<(typeof planned)[number], PointCost>(planned, costs);
  let target: SweepResult["target"] = null;
  if (problem) {
    const wanted = measured.filter((point) =>
      sieve.admits((name) => (Object.hasOwn(COST_METRICS, name) ? valueAt(point, name) : keyValues(point)[name])),
    );
    let solved = sieve.join<MeasuredPoint, Solved>(
      wanted,
      await solveAll(wanted, { problem, engine }, { identity, circuits }, study),
    );
    // Tuning ends early if it runs out of settings, and is charged only for the trials that it made.
    if (solved.some(({ parameters }) => parameters.tune !== base.parameters.tune)) {
      solved = sieve.join<(typeof solved)[number], PointCost>(solved, await estimate(solved));
    }
    if (named.includes("penalty") && isSetProblem(problem)) {
      solved = solved.map((point) => ({ ...point, parameters: { penalty: problem.penalty, ...point.parameters } }));
    }
    ({ measured, target } = judge(solved, problem, options.target));
  }
  const kept = measured.filter((point) => sieve.admits((name) => valueAt(point, name)));

  const weighed = countingCards(objectives, kept);
  const { points, frontPer } = markFront(kept, weighed, options);
  return {
    version: 1,
    request,
    keys: axes.map(([key]) => key),
    where: [...where],
    objectives: weighed.map(describeObjective),
    frontPer,
    problem: problem ? { kind: problem.kind, size: problem.size, edges: problem.edges, goal: problem.goal } : null,
    target,
    points,
    impossible: sieve.impossible.sort((a, b) => a.index - b.index),
    excluded: sieve.excluded,
    warnings: warningsOf(points, options),
  };
}

function judge(
  solved: readonly (MeasuredPoint & Solved)[],
  problem: Problem,
  given: number | undefined,
): { measured: MeasuredPoint[]; target: SweepResult["target"] } {
  const [{ goal }, bounds] = [problem, valueBounds(problem)];
  const value =
    given ??
    bestOf(
      solved.flatMap(({ values }) => bestOf(values, goal) ?? []),
      goal,
    ) ??
    undefined;
  const measured = solved.map(({ values, freshValues, ...point }) => {
    const flags = values.length > 0 ? point.flags : [...point.flags, "no run is valid"];
    const made = { ...jobAt(point), values, freshValues, runs: point.parameters.runs, bounds };
    return { ...point, flags, quality: qualityOf(made, goal, value) };
  });
  const source = given === undefined ? "best found" : "given";
  return { measured, target: value === undefined ? null : { value, source } };
}
