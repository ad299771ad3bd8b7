import type { Comparison, GraphGroup } from "../../../reports/compare/result.js";
import { methodLines, solverRows, timeText } from "../../../reports/compare/rows.js";
import { harmless } from "../../../reports/text/harmless.js";
import { alignColumns } from "../../../reports/text/layout.js";
import { amount, duration, percent } from "../../../reports/text/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { block, describeDesign, describeSource, entry, hanging } from "../terminal/entries.js";
import type { LoadedGraphs } from "./load.js";

export function summarize(result: Comparison, { file, description }: Omit<LoadedGraphs, "graphs">): string {
  const methods = methodLines(result).flatMap(([name, text]) => hanging(`${name}: ${harmless(text)}`));
  return [
    ...entry("Source", describeSource(file, description)),
    ...entry("Design", describeDesign(result)),
    ...block("Methods", methods),
    ...result.groups.flatMap((group) => ["", ...groupLines(group, result.settings)]),
  ].join("\n");
}

function groupLines(group: GraphGroup, settings: Comparison["settings"]): string[] {
  const [sbm, ...rivals] = solverRows(group, settings).map((row) => [
    row.name,
    row.meanSize === null ? "-" : amount(row.meanSize, 5),
    row.relativeSize === null ? "-" : percent(row.relativeSize),
    row.optimal || "-",
    timeText(row) ?? "-",
    row.note,
  ]);
  const rows = [
    ["solver", "size", "relative", "exact", "time", ""],
    sbm,
    ["  no mapping", "", "", "", duration(group.projectedWithoutMappingMs), "projected"],
    ...rivals,
  ];
  const extent = group.graphs === 1 ? count(group.nodes, "node") : `means of ${count(group.graphs, "graph")}`;
  const simulation = `Simulating the SBM took this computer ${duration(group.simulationWallMs)}, which is not compared.`;
  return block(`${harmless(group.name)}: ${extent}`, [
    ...alignColumns(rows, [1, 2, 3, 4]),
    ...[...group.findings, simulation].flatMap(hanging),
  ]);
}
