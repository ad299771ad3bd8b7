/** A report as text. */
import { grouped } from "../../rtl-model/support/basics/numbers.js";
import { type CoverageKind, KINDS } from "./goals.js";
import type { CoverageCounts, CoverageReport } from "./report.js";
import { percentOf, percentText } from "./threshold.js";

export interface SummaryOptions {
  /** Lists all that was missed, and not only the first few. */
  readonly missed?: boolean;
}

export const KIND_WORDS: Record<CoverageKind, readonly [row: string, miss: string]> = {
  points: ["cover points", "missed"],
  assertions: ["assertions applied", "never applied"],
  states: ["states", "missed"],
  branches: ["branches taken", "not taken"],
  statements: ["statements run", "not run"],
  bins: ["bins", "missed"],
  toggles: ["bits toggled", "not toggled"],
};
/** The misses of the other kinds are many, and are listed only on request. */
const ALWAYS_LISTED: readonly CoverageKind[] = ["points", "assertions", "states", "bins"];
const FEW = 4;

function tableOf(report: CoverageReport, labels: Partial<Record<CoverageKind, string>>): string[] {
  const cells = (counts: CoverageCounts, kind: CoverageKind | "overall"): string[] => [
    kind === "overall" ? "" : `${grouped(counts[kind].hit)} of ${grouped(counts[kind].total)}`,
    percentText(percentOf(counts, kind) ?? 0),
  ];
  const rows = [
    ["", "by module", "", "by instance", ""],
    ...[...KINDS.filter((kind) => report[kind].total > 0), "overall" as const].map((kind) => [
      kind === "overall" ? "overall (mean)" : (labels[kind] ?? KIND_WORDS[kind][0]),
      ...cells(report, kind),
      ...cells(report.instances, kind),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column] + (column % 2 ? 4 : 2));
  return rows.map((row) => row.map(pad).join("").trimEnd());
}

export function summaryLines(
  report: CoverageReport,
  { missed: listsAll = false }: SummaryOptions,
  labels: Partial<Record<CoverageKind, string>> = {},
): string[] {
  const notes = report.notes.map((note) => `note: ${note}`);
  if (percentOf(report, "overall") === undefined) return ["there is nothing to cover", ...notes];
  const listed = (word: string, names: readonly string[]): string[] => {
    const shown = listsAll ? names : names.slice(0, FEW);
    const rest = names.length - shown.length;
    return shown.map((name, k) => `${word} ${name}${rest > 0 && k === FEW - 1 ? `, and ${grouped(rest)} more` : ""}`);
  };
  const kinds = listsAll ? KINDS : ALWAYS_LISTED;
  const byModule = kinds.flatMap((kind) => listed(KIND_WORDS[kind][1], report[kind].missed));
  const byInstance = kinds.flatMap((kind) => {
    const own = new Set(report[kind].missed);
    return listed(
      KIND_WORDS[kind][1],
      report.instances[kind].missed.filter((name) => !own.has(name)),
    );
  });
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
  return [
    ...tableOf(report, labels),
    ...section("By module:", byModule),
    ...section("By instance:", [...listed("dead", report.instances.dead), ...byInstance]),
    ...notes,
  ];
}
