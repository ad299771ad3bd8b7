/** A sweep's points against two of its objectives. */
import * as Plot from "@observablehq/plot";
import { isUsable } from "../../sweep/fastest.js";
import { figureNamed, type PointFigure } from "../../sweep/figures.js";
import { valueAt } from "../../sweep/metrics.js";
import type { Objective, SweepPoint, SweepResult } from "../../sweep/result.js";
import { amount, COLORS, type Content, figure, plot, type Room, textWidth, tip } from "../kit/index.js";
import { type Axis, axisOf } from "./axis.js";
import { keyOf } from "./tables.js";

/** `inset` is room for the labels of the outermost points. */
const FRAMES = {
  wide: { height: 440, marginRight: 24, marginTop: 30, marginBottom: 44, inset: 44 },
  narrow: { height: 320, marginRight: 8, marginTop: 30, marginBottom: 44, inset: 24 },
};
/** More dots than this are drawn smaller. */
const CROWD = 200;

interface Dot {
  readonly point: SweepPoint;
  readonly x: number;
  readonly y: number;
}

interface Pixel {
  readonly left: number;
  readonly top: number;
}

interface Label extends Pixel {
  readonly text: string;
}

/** The first objective against each other one; a lone objective against the points' numbers. */
export function paretoFigures(result: SweepResult): Content {
  const [first, ...others] = result.objectives;
  return (others.length > 0 ? others : [undefined]).map((other) => paretoFigure(result, other, first));
}

function paretoFigure(result: SweepResult, across: Objective | undefined, up: Objective): Content {
  const { points, objectives, frontPer } = result;
  const dots = points
    .map((point) => ({ point, x: across ? valueAt(point, across.name) : point.index, y: valueAt(point, up.name) }))
    .filter((dot): dot is Dot => typeof dot.x === "number" && typeof dot.y === "number")
    .sort((a, b) => a.x - b.x || a.y - b.y);
  const front = dots.filter(({ point }) => point.pareto);
  const [xFigure, yFigure] = [across && figureNamed(across.name, objectives), figureNamed(up.name, objectives)];
  const boundsOf = (figure: PointFigure | undefined): number[] =>
    front.flatMap(({ point }) => figure?.interval?.(point) ?? []).filter((end) => end !== null);
  const x = axisOf(xFigure, across?.goal, [...dots.map((dot) => dot.x), ...boundsOf(xFigure)]);
  const y = axisOf(yFigure, up.goal, [...dots.map((dot) => dot.y), ...boundsOf(yFigure)]);

  const hasIntervals = Boolean(xFigure?.interval ?? yFigure.interval);
  const caption = [
    front.length > 0 && "Numbers are those of the tables, and +2 says that two more points lie under that one. ",
    frontPer.length > 0 && `Each ${frontPer.join(" and ")} has a front of its own. `,
    hasIntervals && "Bars on the front are 95% intervals. ",
    objectives.length > 2 &&
      `The front is over ${objectives.length} objectives, and the dashed line follows the best on these two. `,
    dots.length < points.length &&
      `Not drawn, for want of a value: ${amount(points.length - dots.length)} of ${amount(points.length)} points.`,
  ];
  const flagged = dots.filter(({ point }) => !point.eligible);
  const beaten = dots.filter(({ point }) => point.eligible && !point.pareto);
  const waived = dots.filter(({ point }) => point.eligible && !isUsable(point));
  const legend = (
    [
      ["on the front", COLORS.blue, front],
      ["beaten by another", COLORS.grey, beaten],
      ["flagged, and left off the front", COLORS.red, flagged],
      ["ringed: flagged, but waived", COLORS.purple, waived],
    ] as const
  ).flatMap(([name, color, some]) => (some.length > 0 ? [[name, color] as const] : []));

  const radius = dots.length > CROWD ? 2.5 : 4;
  // The page's script fills in the details.
  const title = ({ point }: Dot): string => tip(`#${point.index}`, [], keyOf(point));
  const dotsOf = (some: readonly Dot[], options: Plot.DotOptions): Plot.Dot =>
    Plot.dot(some, { x: "x", y: "y", r: radius, title, ...options });
  const edges = across ? edgesOf(front, frontPer, x, y) : front.map((dot) => [dot]);
  const onFront = { fill: COLORS.blue, stroke: COLORS.paper, strokeWidth: 1, r: radius + 1.5 };
  const line = { x: "x", y: "y", stroke: COLORS.blue, strokeDasharray: "4 3", strokeWidth: 1 };
  const draw = ({ width, isNarrow }: Room): Plot.PlotOptions => {
    const frame = { ...FRAMES[isNarrow ? "narrow" : "wide"], marginLeft: 14 + y.widestTick };
    const area = {
      width: width - frame.marginLeft - frame.marginRight - 2 * frame.inset,
      height: frame.height - frame.marginTop - frame.marginBottom - 2 * frame.inset,
    };
    const labels = labelsOf(edges.flat(), dots, radius, (dot) => ({
      left: frame.inset + area.width * x.place(dot.x),
      top: area.height * y.place(dot.y),
    }));
    const [xTicks, yTicks] = [x.ticks(area.width / (x.widestTick + 14)), y.ticks(area.height / 24)];
    const marks = [
      [Plot.gridX(xTicks), Plot.axisX({ ...xTicks, ...x.lettering(width), labelAnchor: "right" })],
      [Plot.gridY(yTicks), Plot.axisY({ ...yTicks, ...y.lettering(width) })],
      dotsOf(flagged, { stroke: COLORS.red, strokeWidth: 1, strokeOpacity: 0.8 }),
      dotsOf(beaten, { fill: COLORS.grey, fillOpacity: 0.8 }),
      edges.map((edge) => Plot.line(edge, { ...line, curve: "step-after" })),
      whiskers(front, xFigure, x, "x"),
      whiskers(front, yFigure, y, "y"),
      Plot.dot(waived, { x: "x", y: "y", r: radius + 3.5, stroke: COLORS.purple, pointerEvents: "none" }),
      dotsOf(
        front.filter((dot) => !labels.has(dot)),
        onFront,
      ),
      // On top, so that a label names the dot that is seen and picked first.
      dotsOf([...labels.keys()], { ...onFront, className: "first" }),
      labelMarks(labels, x, y, area.width + 2 * frame.inset),
    ];
    return { ...frame, x: x.scale, y: y.scale, marks };
  };
  const heading = `${yFigure.heading} against ${xFigure?.heading ?? "point"}`;
  const basis = [yFigure.basis, xFigure?.basis].filter((each) => each !== undefined);
  return figure({ title: heading, basis, legend, caption }, dots.length > 0 && plot(draw));
}

/** Of each front, the points that no other beats on these two axes, from the best x to the worst. */
function edgesOf(front: readonly Dot[], frontPer: readonly string[], x: Axis, y: Axis): Dot[][] {
  const edges = new Map<string, Dot[]>();
  for (const dot of front.toSorted((a, b) => x.better * (b.x - a.x) || y.better * (b.y - a.y))) {
    const key = JSON.stringify(frontPer.map((name) => valueAt(dot.point, name)));
    const edge = edges.get(key);
    if (!edge) edges.set(key, [dot]);
    else if (y.better * (dot.y - edge[edge.length - 1].y) > 0) edge.push(dot);
  }
  return [...edges.values()];
}

function whiskers(
  front: readonly Dot[],
  figure: PointFigure | undefined,
  { most }: Axis,
  along: "x" | "y",
): Plot.Markish {
  const ranges = front.flatMap((dot) => {
    const interval = figure?.interval?.(dot.point);
    return interval ? { ...dot, least: interval[0], most: interval[1] ?? most } : [];
  });
  const ends = { x1: "x", x2: "x", y1: "y", y2: "y", [`${along}1`]: "least", [`${along}2`]: "most" };
  return Plot.link(ranges, { ...ends, stroke: COLORS.blue, strokeOpacity: 0.45, strokeWidth: 3 });
}

/** For as many of the leading dots as can have a label that collides with no other. */
function labelsOf(
  leading: readonly Dot[],
  all: readonly Dot[],
  radius: number,
  pixelOf: (dot: Dot) => Pixel,
): Map<Dot, Label> {
  const pixels = all.map(pixelOf);
  const labels = new Map<Dot, Label>();
  for (const dot of leading) {
    const { left, top } = pixelOf(dot);
    const under = pixels.filter((other) => Math.hypot(other.left - left, other.top - top) < radius).length - 1;
    const text = `#${dot.point.index}${under > 0 ? ` +${under}` : ""}`;
    const collides = (other: Label): boolean =>
      Math.abs(other.top - top) < 15 && Math.abs(other.left - left) < 8 + textWidth(text) + textWidth(other.text) / 2;
    if (![...labels.values()].some(collides)) labels.set(dot, { left, top, text });
  }
  return labels;
}

/** On the better side of each point, where no other can lie, unless the frame ends too soon. */
function labelMarks(labels: ReadonlyMap<Dot, Label>, x: Axis, y: Axis, width: number): Plot.Markish {
  const text = (dot: Dot): string => labels.get(dot)!.text;
  const hasRoom = (dot: Dot): boolean => {
    const { left } = labels.get(dot)!;
    return (x.better > 0 ? width - left : left) > textWidth(text(dot));
  };
  const common = { x: "x", y: "y", text, dy: -13 * y.better, fontSize: 11 };
  const dots = [...labels.keys()];
  return [
    Plot.text(dots.filter(hasRoom), { ...common, textAnchor: x.better > 0 ? "start" : "end", dx: 4 * x.better }),
    Plot.text(
      dots.filter((dot) => !hasRoom(dot)),
      common,
    ),
  ];
}
