import { briefEnergy } from "../../../reports/energy/energy-text.js";
import { latencyHeading, latencyLines } from "../../../reports/latency/latency-text.js";
import { ringText, ringTrafficOf } from "../../../reports/latency/ring-traffic.js";
import { harmless } from "../../../reports/text/harmless.js";
import { wrapWords } from "../../../reports/text/layout.js";
import { percent } from "../../../reports/text/numbers.js";
import { grouped, sum } from "../../../rtl-model/support/basics/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { ActivityReport, Precision, SolveResult } from "../../solving/solver/result.js";
import { energyBlocks, energyEntry } from "../terminal/energy-blocks.js";
import { block, describeDesign, entry, screenWidth } from "../terminal/entries.js";
import { colors } from "../terminal/output.js";
import { extraLines } from "./extras.js";
import { faultLines } from "./fault-lines.js";
import { problemLines, selectionHeading, type Source } from "./problem-lines.js";
import { jTrafficOf, trafficText } from "../../../reports/latency/j-traffic.js";

/** A selection that needs more lines is cut short. */
const SELECTION_LINES = 3;

/** The selection comes first, so that even if it `isFull`, the figures are what stays on the screen. */
export function summarize(result: SolveResult, source: Source, isFull = false): string {
  const { engine, parameters, best, cycles, latency, precision, simulation, vcd, activity } = result;
  const { runs, steps, seed, ...dynamics } = parameters;
  const coefficients = Object.entries(dynamics).map(([name, value]) => `${name} ${value}`);
  const [solution, ...rest] = problemLines(result, source);

  return [
    ...selectionLines(selectionHeading(result), best?.selected, isFull),
    ...selectionLines(`${selectionHeading(result)} after polishing on the host`, result.polished?.selected, isFull),
    ...[solution, ...extraLines(result), ...rest].flatMap(([heading, text]) => entry(heading, text)),
    ...entry("Job", `${count(runs, "run")} of ${count(steps, "step")}, ${coefficients.join(", ")}, seed ${seed}`),
    ...entry("Design", describeDesign(result)),
    ...(precision ? entry("Precision", describePrecision(precision)) : []),
    ...entry(
      "Engine",
      `${engine}, which took ${(simulation.wallMs / 1000).toFixed(2)} s on this computer${result.tuning ? " with the trials" : ""}${engineNote(result)}`,
    ),
    ...entry("Cycles", `${grouped(cycles.perStep)} per step, ${grouped(cycles.total)} in all (simulated)`),
    ...entry("MACs", `${percent(cycles.macUtilization)} utilisation (derived)`),
    ...memoryEntry(result),
    ...ringEntry(result),
    ...(activity ? energyEntry(result) : entry("Energy", briefEnergy(result))),
    ...(vcd?.cycles
      ? entry("Waveform", `${harmless(vcd.file)}: ${count(vcd.cycles, "cycle")} from cycle ${vcd.from}`)
      : []),
    ...(activity ? [...entry("Activity", describeActivity(activity)), ...energyBlocks(result)] : []),
    ...(result.faults ? block("Faults", faultLines(result.faults)) : []),
    ...block(latencyHeading(result.design), latencyLines(latency)),
  ].join("\n");
}

function selectionLines(heading: string, selected: readonly string[] | undefined, isFull: boolean): string[] {
  if (!selected?.length) return [];
  const words = selected.map(asWord);
  const lines = wrapWords(words, screenWidth());
  return [colors.bold(heading), ...(isFull || lines.length <= SELECTION_LINES ? lines : firstWords(words)), ""];
}

/** One line of the words, and how to see the others. */
function firstWords(words: readonly string[]): string[] {
  let shown = 1;
  while (words.slice(0, shown + 1).join(" ").length <= screenWidth()) shown++;
  const rest = `and ${grouped(words.length - shown)} more; --full prints them all, and --json or --out FILE has them`;
  return [words.slice(0, shown).join(" "), ...wrapWords(rest.split(" "), screenWidth())];
}

function describePrecision({ couplingError, fieldError, saturations, saturatedShare }: Precision): string {
  const error = (name: string, share: number): string => `${name} ${share ? `off by ${percent(share)} rms` : "exact"}`;
  const saturated = saturations
    ? `${count(saturations, "update")} saturated, ${percent(saturatedShare)}`
    : "no saturation";
  return `${error("J", couplingError)}, ${error("h", fieldError)} (derived); ${saturated} (simulated)`;
}

function describeActivity({ bits, phases, saif }: ActivityReport): string {
  const total = (key: "cycles" | "sampledCycles"): string => grouped(sum(phases.map((phase) => phase[key])));
  const written = saif === undefined ? "" : `, written to ${harmless(saif)}`;
  return `toggles of ${count(bits, "bit")} in ${total("sampledCycles")} of ${total("cycles")} cycles (simulated)${written}`;
}

function engineNote({ engine, crossChecked }: SolveResult): string {
  if (engine !== "fast") return "";
  return crossChecked ? "; rtl gave the same" : "; its core is timed by a formula tested equal to rtl";
}

/** Quoted where it would not read as one word. */
function asWord(label: string): string {
  return harmless(/^[^\s"]+$/.test(label) ? label : JSON.stringify(label));
}

function memoryEntry({ design, problem, parameters, cycles }: SolveResult): string[] {
  const traffic = jTrafficOf(design, { ...parameters, size: problem.size }, cycles.total);
  if (!traffic) return [];
  const stalls = `MM waited ${count(cycles.memoryStalled!, "cycle")} for J (simulated)`;
  return entry("Memory", `${stalls}; ${trafficText(traffic, design)} (derived)`);
}

function ringEntry({ design, problem, parameters, cycles }: SolveResult): string[] {
  const traffic = ringTrafficOf(design, { ...parameters, size: problem.size }, cycles.total);
  if (!traffic) return [];
  const stalls = `MM waited ${count(cycles.ringStalled!, "cycle")} for its turns (simulated)`;
  return entry("Ring", `${stalls}; ${ringText(traffic, design)} (derived)`);
}
