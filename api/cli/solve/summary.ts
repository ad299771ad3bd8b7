import { basename } from "node:path";
import { latencyLines } from "../../../reports/latency/latency-text.js";
import { harmless } from "../../../reports/text/harmless.js";
import { wrapWords } from "../../../reports/text/layout.js";
import { count } from "../../problems/wording.js";
import type { LoadedProblem } from "../../readers/load-problem.js";
import type { SolveResult } from "../../solver/result.js";
import { colors } from "../terminal/output.js";

interface Source extends Pick<LoadedProblem, "format" | "description"> {
  readonly file: string | null;
}

const HEADING_WIDTH = 10;
const PLAIN_WIDTH = 80;

/** The whole selection comes first, so that however long it is, the figures are what stays on the screen. */
export function summarize(result: SolveResult, source: Source): string {
  const { engine, design, problem, parameters, best, cycles, latency, simulation, vcd } = result;
  const { runs, steps, dt, eta, seed } = parameters;
  const width = process.stdout.columns || PLAIN_WIDTH;
  const entry = (heading: string, text: string): string[] =>
    wrapWords(text.split(" "), width - HEADING_WIDTH).map(
      (line, index) => colors.bold((index === 0 ? heading : "").padEnd(HEADING_WIDTH)) + line,
    );
  const noun = source.format === "dimacs" ? "node" : "stock";
  const macs = `${grouped(design.pb * design.pr * design.pc)} MACs (pb ${design.pb} x pr ${design.pr} x pc ${design.pc})`;
  const origin = source.file === null ? "" : `${harmless(basename(source.file))}: `;

  return [
    ...(best?.selected.length ? [colors.bold("Selected"), ...wrapWords(best.selected.map(asWord), width), ""] : []),
    ...entry("Solution", best ? `an independent set of ${count(best.value, noun)}` : "none: no run is valid"),
    ...entry("Runs", describeRuns(result)),
    ...entry("Problem", `${count(problem.size, noun)}, ${count(problem.edges, "edge")}`),
    ...entry("Source", origin + source.description),
    ...entry("Job", `${count(runs, "run")} of ${count(steps, "step")}, dt ${dt}, eta ${eta}, seed ${seed}`),
    ...entry("Design", `${count(design.spins, "spin")}, ${macs}, ${design.clockMHz} MHz`),
    ...entry(
      "Engine",
      `${engine}, which took ${(simulation.wallMs / 1000).toFixed(2)} s on this computer${engineNote(result)}`,
    ),
    ...entry("Cycles", `${grouped(cycles.perStep)} per step, ${grouped(cycles.total)} in all (simulated)`),
    ...entry("MACs", `${Number((100 * cycles.macUtilization).toPrecision(3))}% utilisation (derived)`),
    ...(vcd?.cycles
      ? entry("Waveform", `${harmless(vcd.file)}: ${count(vcd.cycles, "cycle")} from cycle ${vcd.from}`)
      : []),
    colors.bold("Projected latency of a real card"),
    ...latencyLines(latency).map((line) => `  ${line}`),
  ].join("\n");
}

function engineNote({ engine, crossChecked }: SolveResult): string {
  if (engine === "rtl") return "";
  return crossChecked ? "; rtl gave the same" : "; its core is timed by a formula tested equal to rtl";
}

function grouped(amount: number): string {
  return amount.toLocaleString("en-US");
}

/** Quoted where it would not read as one word. */
function asWord(label: string): string {
  return harmless(/^[^\s"]+$/.test(label) ? label : JSON.stringify(label));
}

function describeRuns({ runs }: SolveResult): string {
  const valid = runs.filter((run) => run.valid);
  const detail = valid.length
    ? `size ${range(valid.map((run) => run.value))}`
    : `edges inside the set: ${range(runs.map((run) => run.violations))}`;
  const distinct = new Set(runs.map((run) => run.positionsHash)).size;
  return `${grouped(valid.length)} of ${grouped(runs.length)} valid, ${detail}; ${count(distinct, "distinct end state")}`;
}

function range(values: number[]): string {
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return least === most ? grouped(least) : `${grouped(least)} to ${grouped(most)}`;
}
