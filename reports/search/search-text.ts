import { figureNamed } from "../sweep/figures.js";
import { harmless } from "../text/harmless.js";
import { alignColumns, labelledLines } from "../text/layout.js";
import { amount, percent } from "../text/numbers.js";
import type { Candidate, Obstacle, SearchResult } from "./result.js";
import {
  describeChanges,
  describeEffort,
  describeEvidence,
  describeJob,
  describeMachineOf,
  describeResources,
  describeSpace,
  describeSpecification,
  describeTally,
  NOTHING_BINDS,
  objectiveText,
} from "./wording.js";

/** What a command line knows besides the result. */
interface SearchContext {
  /** What each problem is. */
  readonly sources?: readonly string[];
  /** The winner's. */
  readonly designFile?: object;
  /** For each problem, the one that solves it as the winner does. */
  readonly commands?: readonly string[];
}

type Entry = (label: string, text: string) => string[];

const LABEL_WIDTH = 10;

function candidateLines(label: string, candidate: Candidate, result: SearchResult, entry: Entry): string[] {
  const { design, latency, deviceShare, plausibleMHz, evidence } = candidate;
  const { name } = result.objective;
  const { basis } = figureNamed(name, [result.objective]);
  const range = latency.rangeMs.map((ms) => amount(ms, 3)).join(" to ");
  const shown = (evidence?.problems ?? []).flatMap((seen, place, all) => {
    const text = describeEvidence(seen, result.problems[place].target, evidence!);
    return entry(place === 0 ? "Evidence" : "", `${all.length > 1 ? `problem ${place + 1}: ` : ""}${text} (simulated)`);
  });
  return [
    ...entry(label, `${name} ${objectiveText(candidate, result)}${basis ? ` (${basis})` : ""}`),
    ...entry("Design", describeMachineOf(candidate)),
    ...entry("Job", describeJob(candidate)),
    ...entry("Latency", `${amount(latency.totalMs)} ms (derived); ${range} ms over the assumed host costs`),
    ...entry("Resources", `${describeResources(candidate)} (derived)`),
    ...entry(
      "Device",
      `${design.device} is ${percent(deviceShare)} full, counting any shell (derived); the clock is plausible up to ${amount(plausibleMHz)} MHz (assumed)`,
    ),
    ...shown,
  ];
}

function runnerUpLines(result: SearchResult): string[] {
  const { runnersUp, best, objective } = result;
  if (runnersUp.length === 0) return [];
  const own = ({ settings, parameters }: Candidate): Candidate["settings"] => ({ ...settings, ...parameters });
  const rows = runnersUp.map((candidate) => [
    objectiveText(candidate, result),
    amount(candidate.latency.totalMs),
    describeTally(candidate),
    harmless(describeChanges(own(best!), own(candidate))),
  ]);
  const headings = [harmless(objective.name), "latency ms", "successful runs", "differs from the winner in"];
  return ["Runners-up", ...alignColumns([headings, ...rows], [0, 1]).map((line) => `  ${line}`), ""];
}

/** The design file and the commands are never wrapped, so that they can be copied. */
export function searchLines(result: SearchResult, width: number, context: SearchContext = {}): string[] {
  const { best, nearestMiss, binding } = result;
  const { sources = [], designFile, commands = [] } = context;
  const entry: Entry = (label, text) => labelledLines(label, text, LABEL_WIDTH, width);
  const listed = (label: string, obstacles: readonly Obstacle[]): string[] =>
    obstacles.flatMap(({ constraint, detail }, place) => entry(place === 0 ? label : "", `${constraint}: ${detail}`));
  const head = [
    ...sources.flatMap((source, place) => entry(sources.length > 1 ? `Problem ${place + 1}` : "Problem", source)),
    ...entry("Wanted", describeSpecification(result)),
    ...entry("Searched", describeSpace(result)),
    ...entry("Effort", describeEffort(result)),
    "",
  ];
  if (!best) {
    const miss = candidateLines("Miss", nearestMiss!, result, entry);
    return [...head, "Nothing qualifies. The nearest miss:", ...miss, ...listed("Fails", nearestMiss!.reasons)];
  }
  return [
    ...head,
    ...runnerUpLines(result),
    ...candidateLines("Winner", best, result, entry),
    ...(binding.length > 0 ? listed("Binds", binding) : entry("Binds", NOTHING_BINDS)),
    ...(designFile ? ["", "Design file", `  ${harmless(JSON.stringify(designFile))}`] : []),
    ...(commands.length > 0 ? ["Rerun", ...commands.map((command) => `  ${command}`)] : []),
  ];
}
