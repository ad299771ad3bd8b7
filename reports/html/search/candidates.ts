/** A search's winner, runners-up and nearest miss. */
import type { Candidate, ProblemEvidence, SearchResult } from "../../search/result.js";
import { describeChanges, describeEvidence, describeTally, objectiveText } from "../../search/wording.js";
import { figureNamed } from "../../sweep/figures.js";
import { boundText } from "../../text/numbers.js";
import {
  amount,
  basisLabel,
  type Column,
  type Content,
  duration,
  type KeyFigure,
  keyFigures,
  markup,
  paragraph,
  percent,
  table,
} from "../kit/index.js";

export function headlines(candidate: Candidate, result: SearchResult): Content {
  const { latency, deviceShare, fits, design, plausibleMHz, evidence } = candidate;
  const { name, basis = "derived" } = figureNamed(result.objective.name, [result.objective]);
  const range = `${latency.rangeMs.map(duration).join(" to ")} over the assumed host costs`;
  const figures: KeyFigure[] = [
    { name, value: objectiveText(candidate, result), basis, note: "the objective" },
    { name: "Latency", value: duration(latency.totalMs), basis: "derived", note: range },
    {
      name: "Of the device",
      value: percent(deviceShare),
      basis: "derived",
      note: `${fits ? "fits" : "does not fit"} ${design.device}, counting any shell`,
    },
    {
      name: "Plausible clock",
      value: `${amount(plausibleMHz)} MHz`,
      basis: "assumed",
      note: `run at ${design.clockMHz} MHz`,
    },
  ];
  if (evidence?.fresh) {
    const value = boundText(Math.min(...evidence.problems.map(({ jobSuccessBound }) => jobSuccessBound!)));
    figures.push({ name: "A job's success", value, basis: "derived", note: "at least, by runs on fresh seeds" });
  }
  return keyFigures(figures);
}

export function labelled(label: string, ...content: Content[]): Content {
  return paragraph(markup`<strong>${label}</strong>: `, content);
}

export function evidenceLines({ evidence }: Candidate, { problems }: SearchResult, names: readonly string[]): Content {
  const line = (seen: ProblemEvidence, place: number): Content =>
    labelled(
      problems.length > 1 ? `Evidence on ${names[place] ?? `problem ${place + 1}`}` : "Evidence",
      describeEvidence(seen, problems[place].target, evidence!),
      basisLabel("simulated"),
    );
  return evidence?.problems.map(line);
}

/** The winner first. */
export function candidateTable(candidates: readonly Candidate[], { objective }: SearchResult): Content {
  const { heading, basis, format } = figureNamed(objective.name, [objective]);
  const own = ({ settings, parameters }: Candidate): Candidate["settings"] => ({ ...settings, ...parameters });
  const place = (candidate: Candidate): number => candidates.indexOf(candidate) + 1;
  const costs: Column<Candidate>[] = [
    { heading: "latency ms", basis: "derived", number: ({ latency }) => latency.totalMs },
    { heading: "of device", basis: "derived", number: ({ deviceShare }) => deviceShare, format: percent },
  ];
  return table<Candidate>(
    candidates,
    [
      { heading: "place", number: place },
      { heading, basis, format, number: (candidate) => candidate.objective },
      ...costs.filter((column) => column.heading !== heading),
      {
        heading: "successful runs",
        basis: "simulated",
        text: describeTally,
        sortBy: ({ evidence }) => Math.min(...evidence!.problems.map(({ successes, trials }) => successes / trials)),
      },
      {
        heading: "differs from the winner in",
        text: (candidate) => describeChanges(own(candidates[0]), own(candidate)) || "–",
      },
    ],
    { highlight: (candidate) => place(candidate) === 1, key: (candidate) => String(place(candidate)) },
  );
}
