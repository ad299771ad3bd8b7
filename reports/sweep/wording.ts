/** The words that the text and HTML reports of a sweep share. */
import { harmless } from "../text/harmless.js";
import { amount } from "../text/numbers.js";
import { figureNamed } from "./figures.js";
import type { GridPlace, SweepPoint, SweepResult } from "./result.js";

/** Each with the figures that need it. */
const QUALITY_MEANINGS: readonly [string, ...string[]][] = [
  ["Means are over valid runs.", "mean"],
  [
    "A success is a run that reaches the target, and a job succeeds if any of its runs does.",
    "successRate",
    "jobSuccessRate",
  ],
  ["TTS is the core's time to reach the target with 99% certainty.", "ttsMs", "etsMJ"],
  ["ETS is the energy of the card or ring in that time; its range also spans the assumed power.", "etsMJ"],
];

/** Sentences on the figures that are shown, by default all. */
export function qualityMeanings(shown?: readonly string[]): string[] {
  return QUALITY_MEANINGS.flatMap(([sentence, ...names]) =>
    !shown || names.some((name) => shown.includes(name)) ? sentence : [],
  );
}

export function shortFlags({
  design,
  fits,
  routable = fits,
  clockPlausible,
  plausibleMHz,
  quality,
  energy,
  fallback,
  flags: sentences,
}: SweepPoint): string {
  // Nothing else in a row shows that misfit.
  const lacksLink = sentences.some((sentence) => sentence.startsWith("it needs a PCIe"));
  const flags = [
    !fits && `does not fit${lacksLink ? " (PCIe link)" : ""}`,
    fits && !routable && "too full to route",
    !clockPlausible &&
      (design.clockMHz > plausibleMHz
        ? `clock over ${amount(plausibleMHz)} MHz (assumed)`
        : "DMA clock too fast (assumed)"),
    energy === null && "no energy",
    quality?.validRuns === 0 && "no valid run",
    fallback !== undefined && "solved on rtl",
  ];
  return flags.filter(Boolean).join(", ");
}

export function describeSettings({ settings }: GridPlace): string {
  return harmless(
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}`)
      .join(" "),
  );
}

/** What the front is by. */
export function describeAims({ objectives, frontPer }: SweepResult): string {
  const aims = objectives.map(({ name, goal }) => `${goal === "minimize" ? "least" : "most"} ${name}`).join(", ");
  const apart = frontPer.length > 0 ? `, for each ${frontPer.join(" and ")}` : "";
  return `by ${aims}${apart}`;
}

export function describeTarget({ target }: SweepResult): string {
  if (!target) return "none, as no run is valid";
  const value = figureNamed("best").format(target.value);
  if (target.source === "given") return `${value}, as given`;
  return `${value}, the best found in this sweep, which need not be the optimum`;
}

export function describeWorkload({ keys, points }: SweepResult): string {
  const spread = (values: number[], noun: string): string => {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return `${least === most ? "" : `${amount(least)} to `}${amount(most)} ${noun}${most === 1 ? "" : "s"}`;
  };
  const sizes = points.map(({ size }) => size);
  const [runs, steps] = (["runs", "steps"] as const).map((key) => points.map(({ parameters }) => parameters[key]));
  const devices = [...new Set(points.map(({ design }) => design.device))].join(", ");
  const everywhere = Object.entries(points[0]?.replace ?? {}).filter(([name]) => !keys.includes(`replace.${name}`));
  const own = everywhere.map(([name, label]) => `, with ${label} as ${name}`).join("");
  const jobs = points[0]?.throughput?.jobs;
  const stream = jobs === undefined ? "" : `; streams of ${spread([jobs], "job")}`;
  const trials = points.flatMap(({ parameters }) => parameters.tune ?? []);
  const tuned = trials.length > 0 ? ` after ${spread(trials, "trial")}` : "";
  return `${spread(sizes, "spin")}, ${spread(runs, "run")} of ${spread(steps, "step")}${tuned}, on ${devices}${own}${stream}`;
}
