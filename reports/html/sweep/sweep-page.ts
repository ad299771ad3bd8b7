import type { Command, Input } from "../../command/rerun.js";
import { pointCommands, sweepCommand } from "../../sweep/commands.js";
import { fastestPoints } from "../../sweep/fastest.js";
import { figuresOf, intervalText, type PointFigure, valueText } from "../../sweep/figures.js";
import type { SweepPoint, SweepResult } from "../../sweep/result.js";
import { describeAims, describeTarget, describeWorkload, qualityMeanings } from "../../sweep/wording.js";
import {
  amount,
  type Content,
  howMade,
  keyFigures,
  note,
  page,
  paragraph,
  type Provenance,
  type Section,
  section,
  tip,
  type TipRow,
} from "../kit/index.js";
import { paretoFigures } from "./pareto.js";
import { pickedPanel, PICKING } from "./picked.js";
import { evenSample, MOST_POINTS, pointsToShow } from "./selection.js";
import { proseOf, settingsOfAll, shownAxes, shownPoint, shownSettings, streamSettings } from "./shown.js";
import { impossibleTable, keyOf, pointTable } from "./tables.js";
import { describePoint, pointName, verdict, waiverNotes } from "./verdict.js";

export function sweepPage(given: SweepResult, { origin, warnings: ofSource, input }: Provenance): string {
  const prose = proseOf(given.request, given.points);
  const whole = { ...given, points: given.points.map((point) => shownPoint(point, prose)) };
  const fastest = evenSample(fastestPoints(whole), MOST_POINTS);
  const result = { ...whole, points: pointsToShow(whole.points, fastest) };
  const { keys, points, problem } = result;
  const impossible = evenSample(whole.impossible, MOST_POINTS).map(({ index, settings, reason }) => {
    return { index, settings: shownSettings(settings), reason: prose(reason) };
  });
  const warnings = [...ofSource, ...whole.warnings.map(prose)];
  if (points.length < whole.points.length || impossible.length < whole.impossible.length) {
    warnings.push(
      `this page shows at most ${amount(MOST_POINTS)} points of a list: the front first, then an even sample. CSV and JSON have them all.`,
    );
  }
  const figures = figuresOf(result);
  const front = points.filter(({ pareto }) => pareto);
  const measured = points.length > 0;
  const commandsOf = (point: SweepPoint): Command[] => pointCommands(point, whole, input);
  const pickable = points.map((point) => ({
    ...{ key: keyOf(point), heading: pointName(point), summary: describePoint(point) },
    ...{ details: detailsOf(point, figures), commands: commandsOf(point) },
  }));
  return page({
    title: `Sweep over ${keys.join(", ")}`,
    subtitle: [origin, measured && describeWorkload(whole)],
    summary: [counts(whole), waiverNotes(whole), warnings.map((warning) => note(warning, "warning"))],
    sections: [
      measured && section("Fastest design that fits", verdict(whole, fastest, figures, commandsOf)),
      measured &&
        section(
          "Pareto front",
          paragraph("Pick a point, in a plot or a table, for the command that runs it alone."),
          paretoFigures(result),
          front.length > 0 && pointTable(front, keys, figures),
          problem && note(`Target: ${describeTarget(result)}. ${qualityMeanings().join(" ")}`),
        ),
      measured && section("Points", pointTable(points, keys, figures), pickedPanel(pickable)),
      impossible.length > 0 && section("Impossible points", impossibleTable(impossible, keys)),
      made(whole, input),
    ],
    ...PICKING,
  });
}

function detailsOf(point: SweepPoint, figures: readonly PointFigure[]): string {
  const rows = figures.map((figure): TipRow => {
    const interval = intervalText(point, figure);
    return [figure.heading, valueText(point, figure) + (interval ? ` (${interval})` : ""), figure.basis];
  });
  return tip(pointName(point), [...rows, ...point.flags.map((flag): TipRow => ["flag", flag])]);
}

function counts(result: SweepResult): Content {
  const { points, impossible, where, excluded } = result;
  const rows: [string, number, string?][] = [
    ["Points measured", points.length, `${amount(points.filter(({ fits }) => fits).length)} of them fit`],
    ["On the front", points.filter(({ pareto }) => pareto).length, describeAims(result)],
    [
      "Flagged",
      points.filter(({ flags }) => flags.length > 0).length,
      "does not fit or route, is clocked too fast, or has no valid run",
    ],
    ["Impossible", impossible.length],
  ];
  if (where.length > 0) rows.push(["Left out", excluded, `by ${where.join("; ")}`]);
  return keyFigures(rows.map(([name, count, note]) => ({ name, value: amount(count), basis: "derived", note })));
}

function made(result: SweepResult, input: Input | undefined): Section {
  const { request, points, where, problem } = result;
  const engine = request && problem ? (request.engine ?? "fast") : undefined;
  const jobs = points.map(({ size, edges, parameters }) => ({
    size,
    ...(edges !== undefined && { edges }),
    ...parameters,
  }));
  return howMade(sweepCommand(result, input), {
    Varied: request && shownAxes(request.vary),
    Sweep: { where, waive: request?.waive, engine, toggleRate: request?.toggleRate },
    Job: settingsOfAll(jobs),
    Stream: streamSettings(points[0], request),
    Design: settingsOfAll(points.map(({ design }) => design)),
    Host: settingsOfAll(points.map(({ host }) => host)),
  });
}
