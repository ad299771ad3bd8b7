/** A job's latency, laid out in time on the host, the link and the core. */
import * as Plot from "@observablehq/plot";
import { verdictText } from "../../latency/bottleneck-text.js";
import type { Bottleneck } from "../../latency/bottleneck.js";
import type { Latency, LatencyPart } from "../../latency/latency.js";
import {
  barPlot,
  bars,
  type Content,
  duration,
  figure,
  FULL_WIDTH,
  note,
  percent,
  plot,
  type PlotOptions,
  textWidth,
  tip,
} from "../kit/index.js";
import { CAUSE_COLORS } from "./causes.js";
import { partsTable } from "./parts-table.js";

const LANE_COLORS = { host: CAUSE_COLORS.host, link: CAUSE_COLORS.link, core: CAUSE_COLORS.MACs };
const LANES: Readonly<Record<string, keyof typeof LANE_COLORS>> = {
  upload: "link",
  compute: "core",
  download: "link",
  checks: "core",
};
const MARGINS = { marginLeft: 50, marginRight: 20 };
const PLOT_WIDTH = FULL_WIDTH - MARGINS.marginLeft - MARGINS.marginRight;

interface Span extends LatencyPart {
  readonly lane: keyof typeof LANE_COLORS;
  readonly from: number;
  readonly to: number;
}

/** `starts` is how often the host starts the core. */
export function timeline({ totalMs, parts, paperCeiling }: Latency, starts: number): Content {
  let now = 0;
  const job = parts.filter(({ name }) => name !== "tuning" && name !== "retries");
  const spans = job.map((part): Span => ({
    ...part,
    lane: LANES[part.name] ?? "host",
    from: now,
    to: (now += part.ms),
  }));
  const caption =
    "The parts do not overlap. Checks and driver overhead are spread between the others, and are drawn as sums." +
    (job.length < parts.length
      ? " Trials of tuning and failed attempts come before this job, and are in the table only."
      : "") +
    (starts > 1 ? ` Compute and download take turns ${starts} times, and are drawn as sums too.` : "");
  return [
    figure({ title: "Host, link and core", basis: job.map(({ basis }) => basis), caption }, drawSpans(spans, now)),
    partsTable("Part", parts, totalMs),
    paperCeiling && note(`The paper's published ceiling is ${paperCeiling.ms} ms: ${paperCeiling.note}.`),
  ];
}

function drawSpans(all: readonly Span[], totalMs: number): Content {
  const spans = all.filter(({ ms }) => ms > 0);
  const [unit, scale] = totalMs < 1 ? ["µs", 1000] : totalMs < 10_000 ? ["ms", 1] : ["s", 0.001];
  const label = ({ name, ms }: Span): string => `${name} ${duration(ms)}`;
  // A lane's first label starts above its bar, and a second ends below, so that they cannot meet.
  const text = (span: Span): Plot.Markish => {
    const isFirst = span === spans.find(({ lane }) => lane === span.lane);
    const fits = (span.from / totalMs) * PLOT_WIDTH + textWidth(label(span)) <= PLOT_WIDTH;
    const [x, textAnchor] = fits ? [span.from, "start" as const] : [span.to, "end" as const];
    return Plot.text([span], { y: "lane", x: () => x, text: label, textAnchor, dy: isFirst ? -17 : 17 });
  };
  const details = ({ name, ms, basis, note }: Span): string =>
    tip(name, [
      ["time", duration(ms), basis],
      ["what", note],
    ]);
  const axis = `time, ${unit}`;
  // A phone has no room for labels along a lane, so each part gets a row.
  const rows = spans.map((span) => ({
    name: `${span.name} (${span.lane})`,
    from: span.from * scale,
    to: span.to * scale,
    label: duration(span.ms),
    color: LANE_COLORS[span.lane],
    tip: details(span),
  }));
  const lanes: PlotOptions = {
    ...MARGINS,
    height: 230,
    marginTop: 4,
    x: { label: axis, domain: [0, totalMs * scale], transform: (ms: number) => ms * scale, grid: true },
    y: { label: null, domain: Object.keys(LANE_COLORS), tickSize: 0, paddingInner: 0.72, paddingOuter: 0.36 },
    color: { type: "identity" },
    marks: [
      Plot.barX(spans, {
        y: "lane",
        x1: "from",
        x2: "to",
        fill: ({ lane }: Span) => LANE_COLORS[lane],
        // The outline keeps the shortest part in sight.
        stroke: ({ lane }: Span) => LANE_COLORS[lane],
        strokeWidth: 1.5,
        title: details,
      }),
      spans.map(text),
    ],
  };
  return plot((room) => (room.isNarrow ? barPlot(rows, { axis }, room) : lanes));
}

export function bottleneckFigure(bottleneck: Bottleneck): Content {
  const { shares } = bottleneck;
  const rows = shares.map((cause) => ({
    name: cause.name,
    to: 100 * cause.share,
    label: `${percent(cause.share)}, ${duration(cause.ms)}`,
    color: CAUSE_COLORS[cause.name],
    tip: tip(cause.name, [
      ["time", duration(cause.ms), cause.basis],
      ["what", cause.note],
    ]),
  }));
  const explained = shares.filter(({ name }) => ["memory", "ring", "host"].includes(name));
  const caption = [
    `The bottleneck is ${verdictText(bottleneck)}.`,
    explained.map(({ name, note }) => ` Of "${name}": ${note}.`),
  ];
  return figure(
    { title: "What the time is spent on", basis: shares.map(({ basis }) => basis), caption },
    bars(rows, { axis: "% of the latency", width: FULL_WIDTH }),
  );
}
