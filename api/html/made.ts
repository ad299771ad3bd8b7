/** "How this was made", for a solve, an estimate and a stream. */
import { isDeepStrictEqual } from "node:util";
import { type Input, type Recipe, rerun } from "../../reports/command/rerun.js";
import { howMade, type Provenance, type Section } from "../../reports/html/kit/index.js";
import type { Estimate } from "../solving/estimate/result.js";
import type { SolveResult } from "../solving/solver/result.js";
import type { PaceOptions } from "../solving/solver/stream/options.js";
import type { StreamedResult, StreamResult } from "../solving/solver/stream/result.js";

type AnyResult = SolveResult | Estimate | StreamResult;
type Settings = Record<string, unknown>;

function made(
  name: string,
  result: AnyResult,
  source: Provenance,
  recipe: Recipe,
  groups: Record<string, object>,
): Section {
  const { design, host, completion, replaced, given } = result;
  const obstacles = [
    ...(recipe.obstacles ?? []),
    !given && "it was saved by an earlier release, which did not record every option",
    completion !== "interrupt" && "only the API can poll for completion",
    replaced && !source.replace && `htmlReport was not given the modules that replace ${replaced.join(", ")}`,
  ];
  const command = rerun(name, { ...recipe, design, host, replace: source.replace, obstacles });
  return howMade(command, { ...groups, Design: design, Host: { ...host, completion } });
}

/** The settings that change a job's runs. A reward of 1 is the default, and giving it would keep tuning off the penalty. */
function jobOptions({ problem: { penalty, reward }, parameters, auto, given }: SolveResult | StreamedResult): Settings {
  const { inject, retries } = given ?? {};
  return { ...parameters, penalty, ...(reward !== 1 && { reward }), auto: auto && true, inject, retries };
}

function without(settings: Settings, keys: readonly string[]): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => !keys.includes(key)));
}

function paceOptions({ intervalMs, rate, keepJ }: PaceOptions = {}): Settings {
  return { interval: intervalMs, rate, keepJ };
}

export function solveMade(result: SolveResult, source: Provenance): Section {
  const { problem, engine, tuning, polished, crossChecked, given: { tune, toggleRate, activity } = {} } = result;
  const job = jobOptions(result);
  const extras = {
    ...(typeof tune === "number" ? { tuneTrials: tune } : { tune: tuning && true }),
    polish: polished && true,
    engine,
    toggleRate,
    activityWindows: activity?.windows,
    activityCycles: activity?.cycles,
  };
  const options = { ...without(job, tuning?.varied ?? []), ...extras };
  const Job = { ...without(job, ["penalty", "reward"]), ...extras, tuned: tuning?.varied, crossChecked };
  return made("solve", result, source, { input: source.input, options }, { Problem: problem, Job });
}

export function estimateMade(result: Estimate, source: Provenance): Section {
  const { size, edges, runs, steps, throughput, given: { changes, paths, toggleRate, ...pace } = {} } = result;
  const options = {
    size,
    edges,
    runs,
    steps,
    jobs: throughput?.jobs,
    changes,
    ...paceOptions(pace),
    paths,
    toggleRate,
  };
  return made("estimate", result, source, { options }, { Job: options });
}

export function streamMade(result: StreamResult, source: Provenance): Section {
  const { results, engine, given } = result;
  const jobs = results.map(jobOptions);
  const differing = (all: readonly Settings[]): string[] =>
    [...new Set(all.flatMap(Object.keys))].filter((key) =>
      all.some((one) => !isDeepStrictEqual(one[key], all[0][key])),
    );
  const varied = differing(jobs);
  const stream = { jobs: jobs.length, ...paceOptions(given), engine, toggleRate: given?.toggleRate };
  const options = { ...without(jobs[0], varied), seed: jobs[0].seed, ...stream };
  const problems = results.map(({ problem }) => ({ ...problem }));
  const shown = (all: readonly Settings[]): Settings => ({
    ...all[0],
    ...Object.fromEntries(differing(all).map((key) => [key, "by job"])),
  });
  return made(
    "stream",
    result,
    source,
    { input: source.input, options, obstacles: source.input && streamObstacles(result, jobs, varied, source.input) },
    { Problem: shown(problems), Job: without(shown(jobs), ["penalty", "reward"]), Stream: stream },
  );
}

/** Those that the command works out from each problem unless they are given. */
const BY_PROBLEM = ["dt", "eta", "penalty"];

/** The command takes its files in turn, each round with the next seed, at one pace. */
function streamObstacles(
  { results, given }: StreamResult,
  jobs: readonly Settings[],
  varied: readonly string[],
  { files }: Input,
): Recipe["obstacles"] {
  const round = Math.max(1, files.length);
  const isInTurn = ({ problem }: StreamedResult, index: number): boolean => {
    const seed = results[0].parameters.seed + Math.floor(index / round);
    return isDeepStrictEqual(
      [problem, jobs[index]],
      [results[index % round].problem, { ...jobs[index % round], seed }],
    );
  };
  const isPaced = (given?.intervalMs ?? given?.rate ?? 0) > 0;
  return [
    !(results.every(isInTurn) && varied.every((key) => key === "seed" || BY_PROBLEM.includes(key))) &&
      "the jobs do not take the same problems in turn, each round with the next seed",
    !isPaced && results.some(({ times }) => times.arrivalMs > 0) && "the jobs have arrival times of their own",
  ];
}
