import * as Plot from "@observablehq/plot";
import { compact } from "../../text/numbers.js";
import { COLORS } from "./colors.js";
import { HALF_WIDTH, type Room, textWidth } from "./drawing.js";
import type { Markup } from "./markup.js";
import { plot, type PlotOptions } from "./plot.js";

export interface Bar {
  readonly name: string;
  /** Default 0. */
  readonly from?: number;
  readonly to: number;
  /** Written after the bar. */
  readonly label: string;
  readonly color: string;
  /** Fills the room before `from`. */
  readonly leadColor?: string;
  readonly tip?: string;
}

export interface BarOptions {
  readonly axis: string;
  readonly width?: number;
  /** Drawn as a dashed line. The labels then keep clear of it, in a column. */
  readonly limit?: number;
}

const BAR_HEIGHT = 16;
const GAP = 6;
const LINE_HEIGHT = 14;
const AXIS_HEIGHT = 42;
const EDGE = 14;
/** With less room than this between names and labels, both go above their bar. */
const LEAST_BAR_WIDTH = 120;

/** A labelled horizontal bar for each row. */
export function bars(rows: readonly Bar[], options: BarOptions): Markup {
  return plot((room) => barPlot(rows, options, room), options.width ?? HALF_WIDTH);
}

/** For a plot that is bars in one of its forms. */
export function barPlot(rows: readonly Bar[], { axis, limit }: BarOptions, { width }: Room): PlotOptions {
  const widest = (key: "name" | "label"): number => 20 + Math.max(...rows.map((row) => textWidth(row[key])));
  const isStacked = width - widest("name") - widest("label") < LEAST_BAR_WIDTH;
  const room = width - 2 * EDGE;
  const linesOf = ({ name, label }: Bar): number => (textWidth(`${name} ${label}`) > room ? 2 : 1);
  let height = 0;
  const placed = rows.map((row) => {
    const top = height + (isStacked ? 2 * GAP : GAP);
    height = top + (isStacked ? LINE_HEIGHT * linesOf(row) + 2 : 0) + BAR_HEIGHT;
    return { from: 0, ...row, top, y1: height - BAR_HEIGHT, y2: height, middle: height - BAR_HEIGHT / 2 };
  });
  const end = Math.max(limit ?? 0, ...rows.map(({ to }) => to)) || 1;
  const [marginLeft, marginRight] = isStacked ? [EDGE, EDGE] : [widest("name"), widest("label")];
  // The shortest bar still gets a pixel.
  const shownEnd = ({ from = 0, to }: Bar): number =>
    to > from ? Math.max(to, from + end / (width - marginLeft - marginRight)) : to;
  const bar = { y1: "y1", y2: "y2", title: "tip" };
  const ink = { stroke: COLORS.paper, fill: "currentColor" };
  const name = { ...ink, text: "name", x: 0 };
  const label = { ...ink, text: "label", x: limit === undefined && !isStacked ? "to" : end };
  const above = { lineWidth: room / 13.5, textOverflow: "ellipsis-middle" } as const;
  const texts: Plot.TextOptions[] = isStacked
    ? [
        { ...name, ...above, y: "top", dy: LINE_HEIGHT / 2, textAnchor: "start" },
        { ...label, ...above, y: "y1", dy: -2 - LINE_HEIGHT / 2, textAnchor: "end" },
      ]
    : [
        { ...name, y: "middle", textAnchor: "end", dx: -7 },
        { ...label, y: "middle", textAnchor: "start", dx: 7 },
      ];
  return {
    height: height + GAP + AXIS_HEIGHT,
    marginTop: 0,
    marginBottom: AXIS_HEIGHT,
    marginLeft,
    marginRight,
    x: {
      label: axis,
      labelAnchor: "center",
      labelArrow: false,
      domain: [0, end],
      grid: true,
      ticks: Math.max(2, (width - marginLeft - marginRight) / 90),
      tickFormat: end >= 1e5 ? (tick: number) => compact(tick) : undefined,
    },
    y: { axis: null, domain: [height + GAP, 0] },
    color: { type: "identity" },
    marks: [
      Plot.rect(
        placed.filter(({ leadColor }) => leadColor),
        { ...bar, x1: 0, x2: "from", fill: "leadColor" },
      ),
      Plot.rect(placed, { ...bar, x1: "from", x2: shownEnd, fill: "color" }),
      // Between stacked bars the line would cross their labels.
      limit === undefined
        ? null
        : Plot.ruleX(isStacked ? placed : [limit], {
            x: limit,
            strokeDasharray: "4 3",
            ...(isStacked && { y1: "y1", y2: "y2" }),
          }),
      texts.map((text) => Plot.text(placed, text)),
    ],
  };
}
