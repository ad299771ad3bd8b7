/** The figures whose x axis is time. */
import * as Plot from "@observablehq/plot";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { excessPath, valuePath, type ValuePoint } from "../../portfolio/curves.js";
import type { BacktestResult } from "../../portfolio/result.js";
import { type Content, figure, fixedPercent, legendOf, plot, tip } from "../kit/index.js";
import { benchmarkSeries, MOST_BENCHMARKS, percentTick, type Series, strategySeries } from "./series.js";

type Curve = Series<readonly { readonly month: string; readonly y: number }[]>;

const MOST_TICKS = { wide: 10, narrow: 4 };
const TICK_MONTHS = [1, 2, 3, 6, 12, 24, 60, 120, 240];

/** Months since the start of year 0, at the month's end. */
function endOf(month: string): number {
  return 12 * Number(month.slice(0, 4)) + Number(month.slice(5));
}

/** Each tick is the start of the month or year that it names. */
function timeTicks(
  start: number,
  end: number,
  most: number,
): { ticks: number[]; tickFormat: (time: number) => string } {
  const step = TICK_MONTHS.find((months) => (end - start) / months <= most) ?? end - start;
  const ticks = range(end - start + 1)
    .map((place) => start + place)
    .filter((time) => time % step === 0);
  const year = (time: number): string => String(Math.floor(time / 12));
  const month = (time: number): string => `${year(time)}-${String((time % 12) + 1).padStart(2, "0")}`;
  return { ticks, tickFormat: step < 12 ? month : year };
}

/** Every curve starts from 0 as its first month opens. */
function timePlot({ settings }: BacktestResult, label: string, curves: readonly Curve[], height: number): Content {
  const [start, end] = [endOf(settings.from) - 1, endOf(settings.to)];
  const marks = curves.flatMap(({ name, color, data }) => {
    const points = data.map((point) => ({ ...point, x: endOf(point.month) }));
    const title = ({ month, y }: (typeof points)[number]): string =>
      tip(name, [
        ["end of", month],
        [label, fixedPercent(y), "derived"],
      ]);
    return [
      Plot.line([{ x: points[0].x - 1, y: 0 }, ...points], { x: "x", y: "y", stroke: color, strokeWidth: 1.75 }),
      Plot.dot(points, { x: "x", y: "y", r: 4, fill: "transparent", title }),
    ];
  });
  return plot(({ isNarrow }) => ({
    ...{ height: isNarrow ? 0.75 * height : height, marginRight: 28 },
    x: { domain: [start, end], label: null, ...timeTicks(start, end, MOST_TICKS[isNarrow ? "narrow" : "wide"]) },
    y: { label, labelArrow: false, grid: true, nice: true, tickFormat: percentTick },
    marks: [Plot.ruleY([0], { strokeOpacity: 0.4 }), ...marks],
  }));
}

/** The featured threshold's strategies, and the benchmarks. */
function compared(result: BacktestResult): Series[] {
  const { theta } = result.strategies[result.featured];
  const own = result.strategies.filter((strategy) => strategy.theta === theta);
  return [...own.map(strategySeries), ...benchmarkSeries(result)];
}

function pathCurves(result: BacktestResult, y: (point: ValuePoint) => number): Curve[] {
  return compared(result).map((series) => ({
    ...series,
    data: valuePath(series.data.months).map((point) => ({ month: point.month, y: y(point) })),
  }));
}

export function cumulativeFigure(result: BacktestResult): Content {
  const curves = pathCurves(result, ({ value }) => value - 1);
  const cut = result.benchmarks.length > MOST_BENCHMARKS && ` The plots show the first ${MOST_BENCHMARKS} benchmarks.`;
  const caption = ["Compounded, after trading costs. A benchmark is drawn over the months it covers.", cut];
  return figure(
    { title: "Cumulative return", basis: "derived", legend: legendOf(curves), caption },
    timePlot(result, "cumulative return", curves, 380),
  );
}

export function drawdownFigure(result: BacktestResult): Content {
  const curves = pathCurves(result, ({ drawdown }) => -drawdown);
  return figure(
    { title: "Drawdown", basis: "derived", legend: legendOf(curves), caption: "By month-end values." },
    timePlot(result, "from the last peak", curves, 240),
  );
}

export function excessFigure(result: BacktestResult): Content {
  const own = strategySeries(result.strategies[result.featured]);
  const curves = benchmarkSeries(result).map(({ name, color, data }) => ({
    ...{ name: `over ${name}`, color },
    data: excessPath(own.data.months, data.months).map(({ month, excess }) => ({ month, y: excess })),
  }));
  if (curves.length === 0) return undefined;
  const caption = `The running sum of the monthly return of ${own.name} less that of the benchmark.`;
  return figure(
    { title: "Cumulative excess return", basis: "derived", legend: legendOf(curves), caption },
    timePlot(result, "excess return", curves, 280),
  );
}
