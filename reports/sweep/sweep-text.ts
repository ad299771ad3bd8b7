import { harmless, harmlessLines } from "../text/harmless.js";
import { alignColumns, labelledLines } from "../text/layout.js";
import { amount } from "../text/numbers.js";
import { figureNamed, intervalText, type PointFigure, PRECISIONS, valueText } from "./figures.js";
import { hasRings, TOTAL_NAMES, QUALITY_METRICS, valueAt } from "./metrics.js";
import type { SweepPoint, SweepResult } from "./result.js";
import {
  describeAims,
  describeSettings,
  describeTarget,
  describeWorkload,
  qualityMeanings,
  shortFlags,
} from "./wording.js";

interface Column {
  /** Of the figure that it shows. */
  readonly name?: string;
  readonly heading: string;
  readonly basis?: string;
  readonly cell: (point: SweepPoint) => string;
  readonly isText?: boolean;
}

const LABEL_WIDTH = 9;

const TEXT_FIGURES = ["bottleneck", "streamLimit"];

function figureColumn(name: string): Column {
  return { ...columnOf(figureNamed(name)), isText: TEXT_FIGURES.includes(name) };
}

function columnOf(figure: PointFigure): Column {
  return {
    name: figure.name,
    heading: figure.heading,
    basis: figure.basis,
    cell: (point) => valueText(point, figure, "-"),
  };
}

/** A figure followed by its interval or range. */
function withInterval(name: string): Column[] {
  const figure = figureNamed(name);
  const cell = (point: SweepPoint): string => intervalText(point, figure, "-")?.replace(/.+/, "($&)") ?? "";
  return [figureColumn(name), { heading: "", cell, isText: true }];
}

/** An interval that was cut off at a bound is no longer a margin either side. */
function meanMargin({ quality }: SweepPoint): string {
  const { mean, meanInterval: ends } = quality!;
  if (!ends) return "";
  const [below, above] = [mean! - ends[0], ends[1] - mean!].map((margin) => amount(margin, 3));
  return below === above ? `±${above}` : `-${below} +${above}`;
}

const RANGE_ENDS = ["latencyLowMs", "latencyHighMs"].map(figureColumn);
const COST_COLUMNS: Column[] = [
  ...["cyclesPerStep", "latencyMs"].map(figureColumn),
  { heading: "range", basis: "assumed", cell: (point) => RANGE_ENDS.map(({ cell }) => cell(point)).join("-") },
  ...["bottleneck", "dsp", "ramBlocks", "logic", "registers", "deviceShare", "energyMJ"].map(figureColumn),
];
const STREAM_COLUMNS: Column[] = ["jobsPerSecond", "streamLimit", "perJobMJ"].map(figureColumn);
const FLAGS: Column = { heading: "", cell: shortFlags, isText: true };

/** The figures of quality, each with what says how sure it is. */
const QUALITY_COLUMNS: Readonly<Record<string, Column[]>> = {
  validRuns: [
    { ...figureColumn("validRuns"), cell: ({ quality, parameters }) => `${quality!.validRuns}/${parameters.runs}` },
  ],
  best: [figureColumn("best")],
  mean: [figureColumn("mean"), { heading: "", cell: meanMargin, isText: true }],
  ...Object.fromEntries(["successRate", "jobSuccessRate", "ttsMs", "etsMJ"].map((name) => [name, withInterval(name)])),
};

/** With the number of cards, and the resources of them all. */
function ringColumns({ keys }: SweepResult): Column[] {
  const totals = COST_COLUMNS.map((column) => {
    const total = TOTAL_NAMES[column.name ?? ""];
    return total ? figureColumn(total) : column;
  });
  return keys.includes("fpgas") ? totals : [figureColumn("fpgas"), ...totals];
}

/** The objectives that a table would otherwise lack. */
function objectiveColumns({ objectives, keys }: SweepResult, shown: readonly Column[], ofQuality: boolean): Column[] {
  const names = new Set(objectives.map(({ name }) => name));
  return [...names]
    .filter((name) => !keys.includes(name) && Object.hasOwn(QUALITY_METRICS, name) === ofQuality)
    .filter((name) => !shown.some((column) => column.name === name))
    .map((name) => columnOf(figureNamed(name, objectives)));
}

function pointLines({ keys, points }: SweepResult, figures: readonly Column[]): string[] {
  const columns: Column[] = [
    { heading: "", cell: ({ pareto }) => (pareto ? "*" : "") },
    ...keys.map((key): Column => ({ heading: key, cell: ({ settings }) => harmless(String(settings[key])) })),
    ...figures,
  ];
  const rows = [
    columns.map(({ heading }) => heading),
    columns.map(({ basis }) => basis ?? ""),
    ...points.map((point) => columns.map(({ cell }) => cell(point))),
  ];
  const flushRight = [...columns.keys()].filter((place) => !columns[place].isText);
  return [...alignColumns(rows, flushRight), ""];
}

function impossibleLines({ impossible }: SweepResult): string[] {
  const byReason = new Map<string, string[]>();
  for (const point of impossible) {
    if (!byReason.has(point.reason)) byReason.set(point.reason, []);
    byReason.get(point.reason)!.push(`    ${describeSettings(point)}`);
  }
  // A reason's further lines stand deeper than its points.
  const linesOf = (reason: string): string[] =>
    `  ${harmlessLines(reason).replace(/\n {0,2}/g, "\n      ")}`.split("\n");
  return ["Impossible", ...[...byReason].flatMap(([reason, lines]) => [...linesOf(reason), ...lines]), ""];
}

function describeFront(result: SweepResult): string {
  const { points } = result;
  const barred = points.filter(({ eligible }) => !eligible).length;
  const note = barred > 0 ? `; ${amount(barred)} flagged, and left off it` : "";
  return `${amount(points.filter(({ pareto }) => pareto).length)} marked *, ${describeAims(result)}${note}`;
}

/** One table of costs, and with a problem one of quality. */
function usualTables(result: SweepResult): string[] {
  const { points, problem } = result;
  const isQuantised = points.some((point) => PRECISIONS.some((name) => valueAt(point, name) !== 0));
  // A user's module may well hold the longest path.
  const clock = points.some(({ replace, maxClocks }) => replace ?? maxClocks) ? [figureColumn("plausibleMHz")] : [];
  const costs = [
    ...(hasRings(points) ? ringColumns(result) : COST_COLUMNS),
    ...clock,
    ...(points[0].throughput ? STREAM_COLUMNS : []),
  ];
  const qualities = [...Object.values(QUALITY_COLUMNS).flat(), ...(isQuantised ? PRECISIONS.map(figureColumn) : [])];
  return [
    ...pointLines(result, [...costs, ...objectiveColumns(result, costs, false), FLAGS]),
    ...(problem ? pointLines(result, [...qualities, ...objectiveColumns(result, qualities, true)]) : []),
  ];
}

/** The varied keys lead every table, so they are not shown again. */
function chosenTable(result: SweepResult, names: readonly string[]): string[] {
  const figures = [...new Set(names)].filter((name) => !result.keys.includes(name));
  return pointLines(result, [...figures.flatMap((name) => QUALITY_COLUMNS[name] ?? figureColumn(name)), FLAGS]);
}

interface SweepTextOptions {
  /** What the problem is. */
  readonly source?: string;
  /** The figures and keys of a single table, in place of the usual ones. */
  readonly columns?: readonly string[];
}

/** The tables first and the summary last, where it stays on the screen. */
export function sweepLines(result: SweepResult, width: number, { source, columns }: SweepTextOptions = {}): string[] {
  const { points, impossible, excluded, where, problem } = result;
  const entry = (label: string, text: string): string[] => labelledLines(label, text, LABEL_WIDTH, width);
  const counts = [
    `${amount(points.length)} measured`,
    `${amount(impossible.length)} impossible`,
    ...(where.length > 0 ? [`${amount(excluded)} left out by ${where.join("; ")}`] : []),
  ];
  const tail = [...(impossible.length > 0 ? impossibleLines(result) : []), ...entry("Points", counts.join(", "))];
  if (points.length === 0) return tail;

  return [
    ...(columns ? chosenTable(result, columns) : usualTables(result)),
    ...tail,
    ...(source ? entry("Problem", source) : []),
    ...entry("Job", describeWorkload(result)),
    ...(problem
      ? entry("Target", [`${describeTarget(result)}. Intervals are at 95%.`, ...qualityMeanings(columns)].join(" "))
      : []),
    ...entry("Front", describeFront(result)),
  ];
}
