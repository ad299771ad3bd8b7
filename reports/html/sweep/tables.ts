import { intervalText, type PointFigure, valueText } from "../../sweep/figures.js";
import { ramKindsIn, valueAt } from "../../sweep/metrics.js";
import type { GridPlace, ImpossiblePoint, SweepPoint } from "../../sweep/result.js";
import { shortFlags } from "../../sweep/wording.js";
import { type Column, type Content, table } from "../kit/index.js";

function placeColumns(keys: readonly string[], points: readonly GridPlace[]): Column<GridPlace>[] {
  const keyColumn = (key: string): Column<GridPlace> =>
    points.every(({ settings }) => typeof settings[key] === "number")
      ? { heading: key, number: ({ settings }) => settings[key] as number, format: String }
      : { heading: key, text: ({ settings }) => String(settings[key]) };
  return [{ heading: "#", number: ({ index }) => index, format: String }, ...keys.map(keyColumn)];
}

function figureColumns(figure: PointFigure, example: SweepPoint): Column<SweepPoint>[] {
  const { name, heading, basis, format, interval, range } = figure;
  if (typeof valueAt(example, name) === "string" || ramKindsIn(example, name)) {
    return [{ heading, basis, text: (point) => valueText(point, figure) }];
  }
  const column: Column<SweepPoint> = {
    heading,
    basis,
    format,
    number: (point) => valueAt(point, name) as number | null,
  };
  const text = (point: SweepPoint): string | undefined => intervalText(point, figure);
  if (interval) return [column, { heading: "95% interval", basis: "derived", text }];
  return range ? [column, { heading: "range", basis: "assumed", text }] : [column];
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
    ...figures.flatMap((figure) => figureColumns(figure, points[0])),
  ];
  if (isMixed) {
    columns.splice(1, 0, {
      heading: "front",
      text: ({ pareto, eligible }) => (pareto ? "yes" : eligible ? "no" : "flagged"),
    });
  }
  if (points.some(shortFlags)) columns.push({ heading: "flags", text: shortFlags });
  return table(points, columns, { compact: true, highlight: ({ pareto }) => isMixed && pareto });
}

export function impossibleTable(points: readonly ImpossiblePoint[], keys: readonly string[]): Content {
  return table<ImpossiblePoint>(points, [
    ...placeColumns(keys, points),
    { heading: "reason", text: ({ reason }) => reason },
  ]);
}
