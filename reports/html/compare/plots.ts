/** The paper's two plots: time and relative size against the number of nodes. */
import * as Plot from "@observablehq/plot";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { SOLVER_NAMES } from "../../compare/names.js";
import type { Comparison } from "../../compare/result.js";
import { solverRows } from "../../compare/rows.js";
import {
  amount,
  COLORS,
  type Content,
  duration,
  figure,
  HALF_WIDTH,
  legendOf,
  percent,
  plot,
  tip,
} from "../kit/index.js";

interface Point {
  /** Of its series. */
  readonly name: string;
  readonly color: string;
  readonly nodes: number;
  readonly value: number;
  readonly isLowerBound?: boolean;
  readonly tip: string;
}

/** Each is drawn smaller than the one before, so that equal values all stay in sight. */
const MARKS = {
  sbm: { color: COLORS.red, radius: 7 },
  exact: { color: COLORS.blue, radius: 5.5 },
  ils: { color: COLORS.green, radius: 3.8 },
  greedy: { color: COLORS.purple, radius: 2.8 },
  networkx: { color: COLORS.grey, radius: 2.8 },
};
const UNMAPPED = { name: "SBM without mapping", color: COLORS.orange };
/** The least distance between two labelled sizes, as a share of the axis. */
const LABEL_GAP = 0.11;

export function timeFigure(result: Comparison): Content {
  const points = result.groups.flatMap((group) => {
    const point = (name: string, color: string, value: number, note: string, isLowerBound = false): Point => {
      const time = (isLowerBound ? "at least " : "") + duration(value);
      const rows = [["graphs", group.name] as const, ["time", time] as const, ["kind", note] as const];
      return { name, color, nodes: group.nodes, value, isLowerBound, tip: tip(name, rows) };
    };
    const timed = solverRows(group, result.settings).filter(({ meanMs }) => meanMs);
    return timed
      .map((row) => point(row.name, MARKS[row.solver].color, row.meanMs!, row.note, row.isLowerBound))
      .toSpliced(1, 0, point(UNMAPPED.name, UNMAPPED.color, group.projectedWithoutMappingMs, "projected"));
  });
  const powers = points.map(({ value }) => Math.log10(value));
  const [low, high] = [Math.floor(Math.min(...powers)), Math.floor(Math.max(...powers)) + 1];
  const ticks = range(high - low + 1).map((step) => Number(`1e${low + step}`));
  const caption =
    "The SBM's times are projected for a real card; the others are measured on this computer, the local search's up " +
    "to its best set. An open mark is a lower bound: the solver was stopped.";
  return figure(
    { title: "Time (less is better)", legend: legendOf(points), caption },
    draw(result, points, { type: "log", domain: [ticks[0], ticks.at(-1)], ticks, tickFormat: duration }),
  );
}

export function relativeSizeFigure(result: Comparison): Content {
  const points = result.groups.flatMap(({ name: graphs, nodes, solvers }) =>
    solvers.flatMap(({ solver, meanSize, relativeSize: value, timeLimits }): Point[] => {
      if (value === null) return [];
      const rows = [
        ["graphs", graphs],
        ["size", amount(meanSize!, 5)],
        ["relative", percent(value)],
      ] as const;
      const [name, { color }] = [SOLVER_NAMES[solver], MARKS[solver]];
      return [{ name, color, nodes, value, isLowerBound: timeLimits > 0, tip: tip(name, rows) }];
    }),
  );
  const least = Math.floor(20 * Math.min(0.95, ...points.map(({ value }) => value))) / 20;
  const caption =
    "Each mean size over the largest of them. An open mark includes sets from a solver that was stopped. " +
    "A solver is left out where it lacks a set for any graph.";
  return figure(
    { title: "Relative size of the set (more is better)", basis: "derived", legend: legendOf(points), caption },
    draw(result, points, { domain: [least, 1], ticks: 6, tickFormat: percent }),
  );
}

function radiusOf({ color }: Point): number {
  return Object.values(MARKS).find((mark) => mark.color === color)?.radius ?? MARKS.ils.radius;
}

function draw({ groups }: Comparison, points: readonly Point[], y: Plot.ScaleOptions): Content {
  const sizes = groups.map(({ nodes }) => nodes).sort((a, b) => a - b);
  const domain = [sizes[0] / 1.2, 1.2 * sizes[sizes.length - 1]];
  const leastRatio = (domain[1] / domain[0]) ** LABEL_GAP;
  const ticks: number[] = [];
  for (const size of sizes) if (size >= leastRatio * (ticks.at(-1) ?? 0)) ticks.push(size);
  // Unrelated files are no series, so no line joins them.
  const joined = groups.every(({ graphs }) => graphs > 1) ? points : [];
  const place = { x: "nodes", y: "value", stroke: "color" };
  return plot({
    width: HALF_WIDTH,
    height: 360,
    x: { type: "log", label: "nodes", labelArrow: false, domain, ticks, tickFormat: (size: number) => amount(size) },
    y: { label: null, grid: true, ...y },
    color: { type: "identity" },
    r: { type: "identity" },
    marks: [
      [false, true].map((isDashed) =>
        Plot.line(
          joined.filter(({ name }) => (name === UNMAPPED.name) === isDashed),
          { ...place, z: "name", sort: "nodes", strokeDasharray: isDashed ? "5 5" : undefined },
        ),
      ),
      Plot.dot(points, {
        ...place,
        r: radiusOf,
        fill: ({ color, isLowerBound }: Point) => (isLowerBound ? "white" : color),
        title: "tip",
      }),
    ],
  });
}
