import type { AxisOptions, ScaleOptions } from "@observablehq/plot";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { PointFigure } from "../../sweep/figures.js";
import type { Goal } from "../../sweep/result.js";
import { amount, percent, textWidth } from "../kit/index.js";

export interface Axis {
  readonly scale: ScaleOptions;
  /** Given how many there is room for. */
  readonly ticks: (room: number) => Pick<AxisOptions, "ticks">;
  /** In pixels. */
  readonly widestTick: number;
  /** Given the drawing's width. */
  readonly lettering: (width: number) => AxisOptions;
  readonly most: number;
  /** 1 if more is better, and otherwise −1. */
  readonly better: number;
  /** How far along a value lies, from 0 to 1. */
  readonly place: (value: number) => number;
}

/** Values that span a greater ratio get a logarithmic axis. */
const LINEAR_RATIO = 20;
const MOST_TICKS = 8;

/** Without a figure, the axis counts points. */
export function axisOf(figure: PointFigure | undefined, goal: Goal | undefined, values: readonly number[]): Axis {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const isLog = figure?.isFraction === false && least > 0 && most > LINEAR_RATIO * least;
  const stretched = isLog ? Math.log : Number;
  const remarks = [goal && `${goal === "maximize" ? "more" : "less"} is better`, isLog && "logarithmic"].filter(
    Boolean,
  );
  const wholeSteps = values.every(Number.isInteger) ? most - least : Infinity;
  const text = figure?.isFraction ? percent : (value: number): string => amount(value, 7);
  const all = isLog ? logTicks(least, most) : linearTicks(least, most, Math.min(MOST_TICKS, wholeSteps));
  const place = (value: number): number =>
    (stretched(value) - stretched(least)) / (stretched(most) - stretched(least) || 1);
  const label = figure ? `${figure.heading} (${remarks.join("; ")})` : "point";
  return {
    scale: { type: isLog ? "log" : "linear", domain: [least, most] },
    ticks: (room) => {
      const kept: number[] = [];
      for (const tick of all) if (kept.length === 0 || room * (place(tick) - place(kept.at(-1)!)) >= 1) kept.push(tick);
      return { ticks: kept };
    },
    widestTick: Math.max(...all.map((tick) => textWidth(text(tick)))),
    // The figure's title names both axes too.
    lettering: (width) => ({ label: textWidth(label) <= width ? label : remarks.join("; "), labelArrow: false, text }),
    most,
    better: goal === "maximize" ? 1 : -1,
    place: (value) => (least === most ? 0.5 : place(value)),
  };
}

/** At most `count` steps of 1, 2 or 5 times a power of ten. */
function linearTicks(least: number, most: number, count: number): number[] {
  if (!(most > least)) return [least];
  const power = Math.floor(Math.log10((most - least) / count));
  const multiple = [1, 2, 5, 10].find((one) => one * 10 ** power * count >= most - least) ?? 10;
  const [first, last] = [Math.ceil, Math.floor].map((round, end) => round([least, most][end] / multiple / 10 ** power));
  if (last < first || !Number.isSafeInteger(multiple * last)) return [least];
  return range(last - first + 1).map((place) => Number(`${multiple * (first + place)}e${power}`));
}

function logTicks(least: number, most: number): number[] {
  const [first, last] = [least, most].map((value) => Math.floor(Math.log10(value)));
  const multiples = last - first > 4 ? [1] : [1, 2, 5];
  const decades = range(last - first + 1).map((decade) => first + decade);
  return decades
    .flatMap((decade) => multiples.map((multiple) => Number(`${multiple}e${decade}`)))
    .filter((tick) => tick >= least && tick <= most);
}
