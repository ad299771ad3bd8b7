import { intervalText, type PointFigure, valueText } from "../../sweep/figures.js";
import { ramKindsIn, valueAt } from "../../sweep/metrics.js";
import type { GridPlace, ImpossiblePoint, SweepPoint } from "../../sweep/result.js";
import { shortFlags } from "../../sweep/wording.js";
import { type Column, type Content, markup, table } from "../kit/index.js";

/** Links a point's marks, rows and commands. */
export function keyOf({ index }: GridPlace): string {
  return String(index);
}

function fitText({ fits, routable = fits, clockPlausible }: SweepPoint): Content {
  if (routable && clockPlausible) return "fits";
  return markup`<span class="misfit">${!fits ? "does not fit" : routable ? "clock too fast" : "too full to route"}</span>`;
}

function placeColumns(keys: readonly string[], points: readonly GridPlace[]): Column<GridPlace>[] {
  const keyColumn = (key: string): Column<GridPlace> =>
    points.every(({ settings }) => typeof settings[key] === "number")
      ? { heading: key, number: ({ settings }) => settings[key] as number, format: String }
      : { heading: key, text: ({ settings }) => String(settings[key]) };
  return [{ heading: "#", number: ({ index }) => index, format: String }, ...keys.map(keyColumn)];
}

function figureColumns(figure: PointFigure, points: readonly SweepPoint[]): Column<SweepPoint>[] {
  const { name, heading, basis, format, interval, range } = figure;
  const number = (point: SweepPoint): number | null => valueAt(point, name) as number | null;
  const text = (point: SweepPoint): string => valueText(point, figure);
  if (typeof valueAt(points[0], name) === "string") return [{ heading, basis, text }];
  if (points.some((point) => ramKindsIn(point, name))) return [{ heading, basis, text, sortBy: number }];
  const column = { heading, basis, format, number };
  const ends = {
    text: (point: SweepPoint) => intervalText(point, figure),
    sortBy: (point: SweepPoint) => (interval ?? range)?.(point)?.[0],
  };
  if (interval) return [column, { heading: "95% interval", basis: "derived", ...ends }];
  return range ? [column, { heading: "range", basis: "assumed", ...ends }] : [column];
}

/** Where the points are not all on the front, those that are stand out. */
export function pointTable(
  points: readonly SweepPoint[],
  keys: readonly string[],
  figures: readonly PointFigure[],
): Content {
  const isMixed = points.some(({ pareto }) => !pareto);
  const columns: Column<SweepPoint>[] = [
    ...placeColumns(keys, points),
    ...figures.flatMap((figure) => figureColumns(figure, points)),
  ];
  if (isMixed) {
    columns.splice(1, 0, {
      heading: "front",
      text: ({ pareto, eligible }) => (pareto ? "yes" : eligible ? "no" : "flagged"),
    });
  }
  columns.splice(1, 0, { heading: "fit", text: fitText });
  if (points.some(shortFlags)) columns.push({ heading: "flags", text: shortFlags });
  return table(points, columns, { compact: true, key: keyOf, highlight: ({ pareto }) => isMixed && pareto });
}

export function impossibleTable(points: readonly ImpossiblePoint[], keys: readonly string[]): Content {
  return table<ImpossiblePoint>(points, [
    ...placeColumns(keys, points),
    { heading: "reason", text: ({ reason }) => reason },
  ]);
}
