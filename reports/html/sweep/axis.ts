import type { AxisOptions, ScaleOptions } from "@observablehq/plot";
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { PointFigure } from "../../sweep/figures.js";
import type { Goal } from "../../sweep/result.js";
import { amount, percent } from "../kit/index.js";

export interface Axis {
  readonly scale: ScaleOptions;
  readonly ticks: Pick<AxisOptions, "ticks">;
  readonly lettering: AxisOptions;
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
  return {
    scale: { type: isLog ? "log" : "linear", domain: [least, most] },
    ticks: { ticks: isLog ? logTicks(least, most) : least === most ? [least] : Math.min(MOST_TICKS, wholeSteps) },
    lettering: {
      label: figure ? `${figure.heading} (${remarks.join("; ")})` : "point",
      labelArrow: false,
      text: figure?.isFraction ? percent : (value: number) => amount(value, 7),
    },
    most,
    better: goal === "maximize" ? 1 : -1,
    place: (value) => (stretched(value) - stretched(least)) / (stretched(most) - stretched(least) || 1),
  };
}

function logTicks(least: number, most: number): number[] {
  const [first, last] = [least, most].map((value) => Math.floor(Math.log10(value)));
  const multiples = last - first > 4 ? [1] : [1, 2, 5];
  const decades = range(last - first + 1).map((decade) => first + decade);
  return decades
    .flatMap((decade) => multiples.map((multiple) => Number(`${multiple}e${decade}`)))
    .filter((tick) => tick >= least && tick <= most);
}
