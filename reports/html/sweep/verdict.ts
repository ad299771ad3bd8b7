/** What a sweep's page says first: the fastest design that fits, and what was waived. */
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { Command } from "../../command/rerun.js";
import { isUsable, workloadKeys } from "../../sweep/fastest.js";
import { figureNamed, type PointFigure, valueText } from "../../sweep/figures.js";
import type { SweepPoint, SweepResult } from "../../sweep/result.js";
import { describeSettings, shortFlags } from "../../sweep/wording.js";
import { basisLabel, commandBox, type Content, duration, markup, note, paragraph, percent } from "../kit/index.js";
import { pointTable } from "./tables.js";

export function pointName(point: SweepPoint): string {
  return `#${point.index} ${describeSettings(point)}`;
}

/** Its latency, its fit and its quality. */
export function describePoint(point: SweepPoint): Content {
  const { latency, deviceShare, design, quality } = point;
  const [best, success] = ["best", "successRate"].map((name) => valueText(point, figureNamed(name)));
  const flags = shortFlags(point);
  return [
    `${duration(latency.totalMs)} at ${design.clockMHz} MHz, in ${percent(deviceShare)} of ${design.device}`,
    basisLabel("derived"),
    !!quality?.validRuns && [` best ${best}, and ${success} of runs reach the target`, basisLabel("simulated")],
    flags && markup` <span class="misfit">${flags}</span>`,
  ];
}

function whyNone({ points }: SweepResult): string {
  const fitting = points.filter(({ fits }) => fits);
  if (fitting.length > 0) {
    const lacks = [
      fitting.some(({ routable }) => routable === false) && "is too full to route",
      fitting.some(({ clockPlausible }) => !clockPlausible) && "is clocked too fast",
      fitting.some(({ quality }) => quality?.validRuns === 0) && "has no valid run",
    ];
    return `No design can be used: each that fits ${lacks.filter(Boolean).join(" or ")}.`;
  }
  const nearest = points.reduce((a, b) => (b.deviceShare < a.deviceShare ? b : a));
  return `No design fits. The nearest is ${pointName(nearest)}: ${nearest.flags[0]}.`;
}

export function verdict(
  result: SweepResult,
  fastest: readonly SweepPoint[],
  figures: readonly PointFigure[],
  commandsOf: (point: SweepPoint) => Command[],
): Content {
  if (fastest.length === 0) return note(whyNone(result), "warning");
  const conditions = `fit, route${result.problem ? ", have a valid run" : ""} and have a plausible clock`;
  const among = `${count(result.points.filter(isUsable).length, "point")} that ${conditions}`;
  const workloads = workloadKeys(result);
  if (workloads.length > 0) {
    const each = `For each ${workloads.join(" and ")} that has one, the least latency of the ${among}.`;
    return [paragraph(each), pointTable(fastest, result.keys, figures)];
  }
  const [point] = fastest;
  return [
    paragraph(markup`<strong>${pointName(point)}</strong>: `, describePoint(point)),
    paragraph(`It has the least latency of the ${among}. To run it alone:`),
    commandsOf(point).map(commandBox),
  ];
}

/** A result that an earlier release saved shows its waivers only in its points. */
export function waiverNotes({ request, points }: SweepResult): Content {
  const waivers = [
    ["fit", "not fit or not route", ({ fits, routable = fits }: SweepPoint) => !routable],
    ["clock", "run faster than is plausible", ({ clockPlausible }: SweepPoint) => !clockPlausible],
  ] as const;
  return waivers.map(([name, breach, breaks]) => {
    const admitted = points.filter((point) => point.eligible && breaks(point));
    if (!request?.waive?.includes(name) && admitted.length === 0) return undefined;
    const onFront = admitted.filter(({ pareto }) => pareto).length;
    const effect = `a point on the front may ${breach}, which is so for ${count(onFront, "point")}`;
    return note(`${name} is waived: ${effect}.`, "warning");
  });
}
