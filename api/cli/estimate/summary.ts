import {
  macsText,
  shareLines,
  stallsText,
  transferText,
  verdictText,
} from "../../../reports/latency/bottleneck-text.js";
import { trafficText } from "../../../reports/latency/j-traffic.js";
import { assumptionLines, latencyHeading, latencyLines } from "../../../reports/latency/latency-text.js";
import { ringText } from "../../../reports/latency/ring-traffic.js";
import { clockLines, moduleTimingLines, pathLines } from "../../../reports/resources/clock-text.js";
import { moduleLines, resourceLines } from "../../../reports/resources/resources-text.js";
import { percent } from "../../../reports/text/numbers.js";
import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import type { Estimate } from "../../solving/estimate/result.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { energyBlocks, energyEntry } from "../terminal/energy-blocks.js";
import { block, describeDesign, entry } from "../terminal/entries.js";
import { streamBlocks } from "../terminal/stream-blocks.js";

/** Down to MM and TE; the JSON has the whole tree. */
const MODULE_DEPTH = 3;

/** The details come first, so that the verdicts are what stays on the screen. */
export function summarize(result: Estimate, { listsPaths = false } = {}): string {
  const { size, runs, steps, cycles, latency, bottleneck, utilization, step, transfers } = result;
  const { te, link } = utilization;
  return [
    ...block("Resources by module (derived)", moduleLines(result, MODULE_DEPTH)),
    ...block("Timing by module (assumed)", moduleTimingLines(result.clock, MODULE_DEPTH)),
    ...(listsPaths ? block("Worst paths (assumed)", pathLines(result.clock)) : []),
    ...block("Clock", clockLines(result.clock, { afterPaths: listsPaths })),
    ...block(
      result.ring ? `Resources of each of the ${result.design.fpgas} cards` : "Resources",
      resourceLines(result),
    ),
    ...energyBlocks(result),
    "",
    ...entry("Job", `${count(size, "spin")}, ${count(runs, "run")} of ${count(steps, "step")}`),
    ...entry("Design", describeDesign(result)),
    ...entry("Cycles", `${grouped(cycles.perStep)} per step, ${grouped(cycles.total)} in all (derived)`),
    ...entry("Stalls", `cycles in ${result.jStream ? "the mean" : "each"} step: ${stallsText(step)} (derived)`),
    ...entry("Use", `${macsText(cycles)}; utilisation of TE ${percent(te)}, link ${percent(link)} (derived)`),
    ...(result.jStream ? entry("Memory", `${trafficText(result.jStream, result.design)} (derived)`) : []),
    ...(result.ring ? entry("Ring", `${ringText(result.ring, result.design)} (derived)`) : []),
    ...entry(
      "Upload",
      `${result.ring ? "to each card, " : ""}${transferText(transfers.upload, result.design)} (derived)`,
    ),
    ...energyEntry(result),
    ...block(latencyHeading(result.design), latencyLines(latency)),
    ...(result.assumptions.length > 0
      ? block(
          "Assumed inputs, and the latency as each alone varies",
          assumptionLines(result.assumptions, latency.totalMs),
        )
      : []),
    ...block("Where that time goes", shareLines(bottleneck, latency.totalMs)),
    ...block("Bottleneck", [verdictText(bottleneck)]),
    ...(result.throughput ? ["", ...streamBlocks(result.throughput)] : []),
  ].join("\n");
}
