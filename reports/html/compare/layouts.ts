/** Two ways to draw a figure of every solver on every group of graphs. In neither can a mark hide another. */
import * as Plot from "@observablehq/plot";
import type { GraphGroup } from "../../compare/result.js";
import { amount, COLORS, type Content, HALF_WIDTH, NARROW_WIDTH, plot, textWidth } from "../kit/index.js";

/** One solver's figure. */
export interface Reading {
  readonly name: string;
  readonly color: string;
  readonly value: number | null;
  /** The value as it is written, or why there is none. */
  readonly label: string;
  readonly tip: string;
  readonly isOpen?: boolean;
  /** Implies an open mark. */
  readonly isLowerBound?: boolean;
  readonly isDashed?: boolean;
}

/** Every block has the same solvers, in the same order. */
export interface Block extends Pick<GraphGroup, "name" | "nodes" | "graphs"> {
  readonly readings: readonly Reading[];
}

export interface ValueAxis {
  readonly type: "log" | "linear";
  /** The first and the last are its ends. */
  readonly ticks: readonly number[];
  readonly tickFormat: (value: number) => string;
}

const RADIUS = 3.5;
/** From one solver's mark to the next, at the same number of nodes. */
const PITCH = 2 * RADIUS + 0.5;
/** All six marks and a gap. */
const CLUSTER = 6.5 * PITCH;
const MARGIN = { marginLeft: 56, marginRight: 4 };
const LINE_HEIGHT = 17;
const AXIS_HEIGHT = 24;

function dots(readings: readonly Reading[], place: Plot.DotOptions): Plot.Dot {
  const fill = ({ color, isOpen, isLowerBound }: Reading): string => (isOpen || isLowerBound ? COLORS.paper : color);
  const valued = readings.filter(({ value }) => value !== null);
  return Plot.dot(valued, { ...place, r: RADIUS, stroke: "color", strokeWidth: 1.25, fill, title: "tip" });
}

function scaleOf({ type, ticks }: ValueAxis): Plot.ScaleOptions {
  return { type, domain: [ticks[0], ticks.at(-1)], label: null };
}

/** Whether the groups are means over sizes so far apart that even a phone can draw them against the number of nodes. */
export function isSeries(blocks: readonly Block[]): boolean {
  if (blocks.length < 2 || blocks.some(({ graphs }) => graphs === 1)) return false;
  const places = blocks.map(({ nodes }) => Math.log(nodes)).sort((a, b) => a - b);
  const room = NARROW_WIDTH - MARGIN.marginLeft - MARGIN.marginRight - CLUSTER;
  const least = (CLUSTER / room) * (places.at(-1)! - places[0]);
  return places.slice(1).every((place, before) => place - places[before] > least);
}

/** Against the number of nodes, with the solvers side by side at each. */
export function byNodes(blocks: readonly Block[], axis: ValueAxis): Content {
  const ordered = blocks.toSorted((a, b) => a.nodes - b.nodes);
  const solvers = ordered[0].readings;
  const marks = solvers.flatMap(({ color, isDashed }, lane) => {
    const series = ordered.map(({ nodes, readings }) => ({ ...readings[lane], nodes }));
    const place = { x: "nodes", y: "value", dx: PITCH * (lane - (solvers.length - 1) / 2) };
    const stopped = series.filter(({ isLowerBound }) => isLowerBound);
    return [
      Plot.line(series, { ...place, stroke: color, strokeWidth: 1.25, strokeDasharray: isDashed ? "5 5" : undefined }),
      Plot.text(stopped, { ...place, text: () => ">", dy: -11 }),
      dots(series, place),
    ];
  });
  const x = {
    label: "nodes (solvers side by side at each)",
    labelArrow: false,
    ticks: ordered.map(({ nodes }) => nodes),
    inset: CLUSTER / 2,
  };
  return plot(
    () => ({
      ...{ ...MARGIN, height: 360 },
      x: { ...x, type: "log", tickFormat: (nodes: number) => amount(nodes) },
      y: { ...axis, ...scaleOf(axis), grid: true },
      color: { type: "identity" },
      // No line may cross a mark.
      marks: [0, 1, 2].map((layer) => marks.filter((_, place) => place % 3 === layer)),
    }),
    HALF_WIDTH,
  );
}

/** Its end is kept, since that is where the names of a family differ. */
function shortened(name: string, room: number): string {
  const characters = [...name];
  const most = Math.floor(room / textWidth("m"));
  if (characters.length <= most) return name;
  return `${characters.slice(0, most / 2).join("")}…${characters.slice(1 - most / 2).join("")}`;
}

/** A heading for each group, and under it a line for each solver. */
export function byGraph(blocks: readonly Block[], axis: ValueAxis): Content {
  const span = blocks[0].readings.length + 1.6;
  const headings = blocks.map((block, place) => ({ ...block, line: place * span }));
  const lines = headings.flatMap(({ readings, line }) =>
    readings.map((reading, lane) => ({ ...reading, line: line + 1 + lane })),
  );
  const depth = blocks.length * span - 0.4;
  const [marginLeft, marginRight] = (["name", "label"] as const).map(
    (key) => 12 + Math.max(...lines.map((line) => textWidth(line[key]))),
  );
  return plot(({ width }) => {
    const widestTick = Math.max(...axis.ticks.map((tick) => textWidth(axis.tickFormat(tick))));
    const every = Math.ceil(((axis.ticks.length - 1) * (widestTick + 4)) / (width - marginLeft - marginRight));
    const ticks = axis.ticks.filter((_, place) => (axis.ticks.length - 1 - place) % every === 0);
    const left = { y: "line", frameAnchor: "left", textAnchor: "start", dx: -marginLeft } as const;
    const title = ({ name, nodes, graphs }: Block): string => {
      const extent = graphs === 1 ? `: ${amount(nodes)} nodes` : `: ${graphs} graphs`;
      return shortened(name, width - textWidth(extent)) + extent;
    };
    const crossings = headings.flatMap(({ line }) =>
      axis.ticks.map((value) => ({ value, from: line + 0.6, to: line + span - 1.1 })),
    );
    return {
      ...{ marginLeft, marginRight, marginTop: AXIS_HEIGHT, marginBottom: AXIS_HEIGHT },
      height: Math.round(LINE_HEIGHT * depth) + 2 * AXIS_HEIGHT,
      x: scaleOf(axis),
      y: { axis: null, domain: [depth - 0.7, -0.7] },
      color: { type: "identity" },
      marks: [
        (["top", "bottom"] as const).map((anchor) => Plot.axisX({ anchor, ticks, tickFormat: axis.tickFormat })),
        Plot.ruleX(crossings, { x: "value", y1: "from", y2: "to", strokeOpacity: 0.15 }),
        Plot.ruleY(lines, { y: "line", strokeOpacity: 0.07 }),
        Plot.text(headings, { ...left, text: title, fontWeight: 600 }),
        Plot.text(lines, { ...left, text: "name" }),
        Plot.text(lines, { y: "line", frameAnchor: "right", textAnchor: "end", dx: marginRight, text: "label" }),
        dots(lines, { x: "value", y: "line" }),
      ],
    };
  }, HALF_WIDTH);
}
