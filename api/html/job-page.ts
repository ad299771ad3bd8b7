/** What the pages of a solved job and an estimated one share. */
import { blockDiagram } from "../../reports/html/diagram/diagram.js";
import { ringDiagram } from "../../reports/html/diagram/ring.js";
import { timingAnalysis } from "../../reports/html/hardware/clock.js";
import { energyFigures, energyHeadline } from "../../reports/html/hardware/energy.js";
import { hardwareHeadlines } from "../../reports/html/hardware/headlines.js";
import { resourceFigures } from "../../reports/html/hardware/resources.js";
import {
  amount,
  basisLabel,
  type Content,
  duration,
  type KeyFigure,
  keyFigures,
  note,
  page,
  type Page,
  paragraph,
  type Section,
  section,
} from "../../reports/html/kit/index.js";
import { occupancyFigures } from "../../reports/html/timing/occupancy.js";
import { latencyRange } from "../../reports/html/timing/latency-range.js";
import { timeline } from "../../reports/html/timing/timeline.js";
import type { Basis } from "../../reports/latency/latency.js";
import { macsText } from "../../reports/latency/bottleneck-text.js";
import { jTrafficOf, trafficText } from "../../reports/latency/j-traffic.js";
import { stepOccupancy } from "../../reports/latency/occupancy.js";
import { ringText, ringTrafficOf } from "../../reports/latency/ring-traffic.js";
import { meanStep } from "../../reports/latency/streamed-step.js";
import { SbmCard } from "../../rtl-model/circuit/card/sbm-card.js";
import type { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import { roundsOf, startsOf } from "../../rtl-model/spec/design/replicas.js";
import { sum } from "../../rtl-model/support/basics/numbers.js";
import { elaborate } from "../../rtl-model/toolchain/hdl/index.js";
import { withoutSourceLines } from "../../rtl-model/toolchain/hdl/source-line.js";
import type { ResourceReport } from "../../rtl-model/toolchain/resources/report.js";
import type { SolveResult } from "../solving/solver/result.js";
import type { Assumption } from "../../reports/latency/range.js";

export interface Job extends Pick<
  SolveResult,
  "design" | "cycles" | "latency" | "tuning" | "energy" | "energyLeftOut"
> {
  readonly assumptions?: readonly Assumption[];
  readonly size: number;
  readonly parameters: { readonly runs: number; readonly steps: number };
  /** Of the cycles. */
  readonly basis: Basis;
  /** Unknown with a black box. */
  readonly hardware?: ResourceReport;
  readonly modules: CardModules;
}

/** What only one kind of page has. */
export interface OwnParts extends Pick<Page, "title" | "subtitle"> {
  readonly headline: KeyFigure;
  readonly warnings: readonly string[];
  readonly sections?: readonly (Section | undefined)[];
  readonly afterTimeline?: Content;
  readonly notes?: Content;
  readonly made: Section;
}

export async function jobPage(job: Job, own: OwnParts): Promise<string> {
  const {
    design,
    parameters,
    latency,
    hardware,
    modules: { replace },
  } = job;
  const netlist = withoutSourceLines(() => elaborate(SbmCard, design, { replace }));
  const replacements = Object.values(replace).map(({ name }) => name);
  return page({
    title: own.title,
    subtitle: own.subtitle,
    summary: [
      keyFigures([
        own.headline,
        latencyHeadline(job),
        stepHeadline(job),
        ...(hardware ? hardwareHeadlines(hardware) : []),
        ...(job.energy ? [energyHeadline(job.energy)] : []),
      ]),
      own.warnings.map((warning) => note(warning, "warning")),
      own.notes,
    ],
    sections: [
      ...(own.sections ?? []),
      section(
        "Block diagram",
        design.fpgas > 1 && ringDiagram(design, job.size),
        await blockDiagram(netlist, replacements),
      ),
      section(
        "Latency",
        timeline(latency, startsOf(design, parameters.runs)),
        latencyRange(latency, job.assumptions),
        own.afterTimeline,
      ),
      section("One step", ringParagraph(job), occupancy(job)),
      hardware && section("Resources", resourceFigures(hardware)),
      hardware && section("Clock", timingAnalysis(hardware.clock)),
      job.energy === undefined ? undefined : section("Energy", energyFigures(job)),
      own.made,
    ],
  });
}

function latencyHeadline({ latency: { totalMs, rangeMs, parts }, tuning }: Job): KeyFigure {
  // A stored result may lack the range.
  const range = rangeMs && rangeMs[0] < rangeMs[1] ? `${rangeMs.map(duration).join(" to ")}; ` : "";
  const assumedMs = sum(parts.map(({ ms, basis }) => (basis === "assumed" ? ms : 0))) + (tuning?.assumedMs ?? 0);
  const besides = parts.some(({ name }) => name === "retries") ? ", besides the host's costs in retries" : "";
  return {
    name: "Projected latency",
    value: duration(totalMs),
    basis: "derived",
    note: `${range}${duration(assumedMs)} of it is the host's mapping and driver (assumed)${besides}`,
  };
}

function stepHeadline({ cycles, basis }: Job): KeyFigure {
  return {
    name: "Cycles a step",
    value: amount(cycles.perStep),
    basis,
    note: `${macsText(cycles)} (derived)`,
  };
}

function ringParagraph({ design, size, parameters, cycles }: Job): Content {
  const traffic = ringTrafficOf(design, { ...parameters, size }, cycles.total);
  return traffic && paragraph(`All cards work in step: ${ringText(traffic, design)}.`, basisLabel("derived"));
}

function occupancy({ design, size, parameters, cycles, modules }: Job): Content {
  const step = stepOccupancy(design, modules.timing(design), size, parameters.steps);
  const traffic = jTrafficOf(design, { ...parameters, size }, cycles.total);
  if (traffic) {
    const steps = roundsOf(design, parameters.runs) * parameters.steps;
    const mean = "Refresh makes each step differ, so this is the mean one, with the waits for J spread evenly.";
    return [
      paragraph(`The card reads ${trafficText(traffic, design)}. ${mean}`, basisLabel("derived")),
      occupancyFigures(meanStep(step, design, size, cycles, steps)),
    ];
  }
  const mismatch =
    `these figures follow the cycle formula, by which a step takes ${amount(step.cycles)} cycles. ` +
    `With your modules, the circuit counted ${amount(cycles.perStep)} (simulated).`;
  return [step.cycles !== cycles.perStep && note(mismatch, "warning"), occupancyFigures(step)];
}
