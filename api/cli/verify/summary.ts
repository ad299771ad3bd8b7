/** What `sbm verify` prints for people. */
import { harmless, harmlessLines } from "../../../reports/text/harmless.js";
import { alignColumns, wrapWords } from "../../../reports/text/layout.js";
import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import type { CoverageCount, CoverageReport } from "../../../testbench/coverage/coverage.js";
import type { Mutant } from "../../../testbench/mutation/mutate.js";
import { LEAST_CAUGHT, type MutationReport } from "../../../testbench/mutation/score.js";
import type { BenchResult } from "../../../testbench/runner/verify.js";
import { colors } from "../terminal/output.js";
import type { Waveform } from "./waveform.js";

/** A bench that does not apply to the design. */
export interface LeftOut {
  readonly item: string;
  readonly name: string;
  readonly needs: string;
}

const HEADING_KEYS = [
  "spins",
  "pr",
  "pc",
  "pb",
  "tePipelines",
  "format",
  "xBits",
  "jBits",
  "algorithm",
  "overlap",
] as const;
const REASON_WIDTH = 94;
/** More gaps than this mean that only some benches ran, and are listed only on request. */
const FEW_GAPS = 4;

function indented(lines: readonly string[], by: number): string[] {
  return lines.map((line) => (" ".repeat(by) + line).trimEnd());
}

/** Rounded down, so that only all is 100%. */
function share(part: number, whole: number): string {
  return `${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%`;
}

export function heading(design: Design, seed: number): string {
  return `Design: ${HEADING_KEYS.map((key) => `${key}=${design[key]}`).join(" ")}; seed ${seed}\n`;
}

export function leftOutText({ item, name, needs }: LeftOut): string {
  return colors.dim(`skip  ${item}: ${name} (needs ${needs})`);
}

export function resultText({ name, item, cycles, failure }: BenchResult): string {
  const verdict = failure === undefined ? colors.green("pass") : colors.red("FAIL");
  const line = `${verdict}  ${item}: ${name} ${colors.dim(`(${grouped(cycles)} cycles)`)}`;
  return failure === undefined ? line : [line, ...indented(harmlessLines(failure).split("\n"), 6), ""].join("\n");
}

export function coverageText({ points, states, toggles }: CoverageReport, listsAll: boolean): string {
  const row = (name: string, { hit, total }: CoverageCount): string[] => [
    name,
    grouped(hit),
    "of",
    grouped(total),
    share(hit, total),
  ];
  const rows = [row("cover points", points), row("states", states), row("register bits toggled", toggles)];
  const gaps = [...points.missed, ...states.missed];
  const missed = listsAll ? [...gaps, ...toggles.missed] : gaps.length <= FEW_GAPS ? gaps : [];
  const lines = [...alignColumns(rows, [1, 3, 4]), ...missed.map((name) => `missed ${harmless(name)}`)];
  return [`\n${colors.bold("Coverage")} (simulated)`, ...indented(lines, 2)].join("\n");
}

export function waveformText({ file, from, cycles, bench }: Waveform): string {
  return `${harmless(file)}: ${grouped(cycles)} cycles${from === null ? "" : ` from cycle ${from}`} of "${bench}"`;
}

function survivorLines({ id, source, explanation }: Mutant): string[] {
  const reason = explanation
    ? wrapWords(explanation.split(" "), REASON_WIDTH)
    : [colors.yellow("Unexplained: a gap in the benches, or logic with no effect in this design.")];
  return [id, ...indented([colors.dim(harmless(source)), ...reason], 4)];
}

export function mutationText({ planted, caught, unexplained, passed, survivors, mutants }: MutationReport): string {
  const rows = [...new Set(mutants.map(({ kind }) => kind))].sort().map((kind) => {
    const ofKind = mutants.filter((mutant) => mutant.kind === kind);
    return [kind, grouped(ofKind.filter(({ caughtBy }) => caughtBy).length), "of", grouped(ofKind.length)];
  });
  const total = `${grouped(caught)} of ${grouped(planted)} faults caught (${share(caught, planted)})`;
  const shortfall = passed ? "" : colors.red(`; at least ${100 * LEAST_CAUGHT}% must be`);
  return [
    `\n${colors.bold("Faults caught")} (simulated)`,
    ...indented(alignColumns(rows, [1, 3]), 2),
    ...(survivors.length > 0
      ? [`\n${colors.bold("Survivors")}`, ...indented(survivors.flatMap(survivorLines), 2)]
      : []),
    `\n${total}${shortfall}; ${survivors.length} survived, ${unexplained} unexplained`,
  ].join("\n");
}
