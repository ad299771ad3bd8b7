/** A stream's first jobs in time, its stages and its queue. */
import * as Plot from "@observablehq/plot";
import type { JobTimes, Throughput } from "../../stream/result.js";
import {
  describeLimit,
  describeQueueing,
  describeRate,
  describeStreamEnergy,
  describeUploads,
} from "../../stream/throughput-text.js";
import {
  amount,
  bars,
  basisLabel,
  COLORS,
  type Content,
  duration,
  figure,
  FULL_WIDTH,
  type KeyFigure,
  legendOf,
  paragraph,
  percent,
  plot,
  tip,
} from "../kit/index.js";
import { CAUSE_COLORS } from "../timing/causes.js";
import { partsTable } from "../timing/parts-table.js";

const STAGE_COLORS = {
  "host mapping": CAUSE_COLORS.host,
  upload: CAUSE_COLORS.link,
  compute: CAUSE_COLORS.MACs,
  overhead: COLORS.purple,
};
const ROW_HEIGHT = 26;

interface Span {
  readonly job: string;
  readonly name: string;
  readonly color: string;
  readonly from: number;
  readonly to: number;
}

export function throughputHeadline({ jobsPerSecond, limit }: Throughput): KeyFigure {
  return { name: "Jobs a second", value: amount(jobsPerSecond), basis: "derived", note: `limited by ${limit.name}` };
}

export function throughputFigures(throughput: Throughput): Content {
  const { stages, parts, totalMs, energy, timeline } = throughput;
  const stageBars = stages.map(({ name, msPerJob, busy, basis }) => ({
    name,
    to: 100 * busy,
    label: `${percent(busy)}, ${duration(msPerJob)} a job`,
    color: STAGE_COLORS[name],
    tip: tip(name, [["a job", duration(msPerJob), basis]]),
  }));
  return [
    paragraph(`${describeRate(throughput)}.`, basisLabel("derived")),
    paragraph(`Queueing: ${describeQueueing(throughput)}.`, basisLabel("derived")),
    energy && paragraph(`The card takes ${describeStreamEnergy(energy)}.`, basisLabel("assumed")),
    timelineFigure(timeline, `Uploads: ${describeUploads(throughput)}.`),
    figure(
      {
        title: "How busy each stage is",
        basis: stages.map(({ basis }) => basis),
        caption: `The limit is ${describeLimit(throughput)}.`,
      },
      bars(stageBars, { axis: "% of the stream's time", width: FULL_WIDTH, limit: 100 }),
    ),
    partsTable("The card's time", parts, totalMs),
  ];
}

function spansOf({ arrivalMs, mappingMs, uploadMs, startMs, endMs }: JobTimes, index: number): Span[] {
  const span = (name: string, color: string, [from, to]: readonly number[]): Span[] =>
    to > from ? [{ job: `job ${index}`, name, color, from, to }] : [];
  return [
    ...span("waiting", COLORS.grey, [arrivalMs, startMs]),
    ...span("host mapping", STAGE_COLORS["host mapping"], mappingMs),
    ...span("upload", STAGE_COLORS.upload, uploadMs ?? []),
    ...span("runs, downloads and checks", STAGE_COLORS.compute, [startMs, endMs]),
  ];
}

function timelineFigure(timeline: readonly JobTimes[], caption: string): Content {
  const spans = timeline.flatMap(spansOf);
  const drawing = plot(({ isNarrow }) => ({
    height: 50 + ROW_HEIGHT * timeline.length,
    marginTop: 4,
    marginRight: 28,
    x: { label: "time, ms", grid: true, ticks: isNarrow ? 3 : 10 },
    y: { label: null, domain: timeline.map((_, index) => `job ${index}`), tickSize: 0, padding: 0.3 },
    color: { type: "identity" },
    marks: [
      Plot.barX(spans, {
        ...{ y: "job", x1: "from", x2: "to", fill: "color" },
        title: ({ job, name, from, to }: Span) =>
          tip(`${job}: ${name}`, [
            ["from", duration(from)],
            ["to", duration(to)],
          ]),
      }),
    ],
  }));
  return figure({ title: "The first jobs", basis: "derived", legend: legendOf(spans), caption }, drawing);
}
