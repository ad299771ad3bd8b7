import { SOLVER_NAMES } from "../../compare/names.js";
import type { ComparedGraph, Comparison, GraphGroup, Rival } from "../../compare/result.js";
import { methodLines, solverRows } from "../../compare/rows.js";
import { describeMachine } from "../../text/machine.js";
import {
  amount,
  type Column,
  type Content,
  duration,
  markup,
  note,
  page,
  paragraph,
  percent,
  type Provenance,
  section,
  sideBySide,
  table,
} from "../kit/index.js";
import { relativeSizeFigure, timeFigure } from "./plots.js";

export function comparePage(result: Comparison, { origin, warnings }: Provenance): string {
  return page({
    title: "The SBM beside conventional solvers",
    subtitle: [origin, describeMachine(result.design, result.replaced)],
    summary: [...warnings, ...result.warnings].map((warning) => note(warning, "warning")),
    sections: [
      section("Time and size", sideBySide(timeFigure(result), relativeSizeFigure(result))),
      section(
        "Who wins",
        result.groups.map((group) => groupTable(group, result.settings)),
      ),
      section("Every graph", graphTables(result)),
      section(
        "Methods",
        methodLines(result).map(([name, text]) => paragraph(markup`<strong>${name}</strong>: ${text}.`)),
        paragraph("Every set was checked on its graph."),
      ),
    ],
  });
}

function groupTable(group: GraphGroup, settings: Comparison["settings"]): Content {
  const unmapped = `projected; ${duration(group.projectedWithoutMappingMs)} without mapping`;
  const extent = group.graphs === 1 ? `${amount(group.nodes)} nodes` : `means of ${group.graphs} graphs`;
  return [
    markup`<h3>${group.name}: ${extent}</h3>`,
    paragraph(group.findings.join(" ")),
    table(solverRows(group, settings), [
      { heading: "solver", text: ({ name }) => name },
      { heading: "size", number: ({ meanSize }) => meanSize, format: (size) => amount(size, 5) },
      { heading: "relative size", number: ({ relativeSize }) => relativeSize, format: percent },
      { heading: "time", number: ({ meanMs }) => meanMs, format: duration },
      { heading: "kind of time", text: (row) => (row.solver === "sbm" ? unmapped : row.note) },
      { heading: "exact", text: ({ optimal }) => optimal || "–" },
    ]),
  ];
}

function graphTables({ graphs, methods }: Comparison): Content {
  type Field = Column<ComparedGraph>;
  const rivals = Object.keys(methods) as Rival[];
  const time = (heading: string, ms: (solvers: ComparedGraph["solvers"]) => number | null | undefined): Field => {
    return { heading, number: ({ solvers }) => ms(solvers), format: duration };
  };
  const sizes: Field[] = [
    { heading: "nodes", number: ({ nodes }) => nodes },
    { heading: "edges", number: ({ edges }) => edges },
    ...(["sbm", ...rivals] as const).map((solver): Field => {
      return { heading: SOLVER_NAMES[solver], number: ({ solvers }) => solvers[solver]!.size };
    }),
    { heading: "optimum", text: ({ solvers }) => (solvers.exact?.status === "proved" ? "proved" : "not proved") },
  ];
  const times = [
    time("SBM", ({ sbm }) => sbm.projectedMs),
    ...rivals.map((rival) => time(SOLVER_NAMES[rival], (all) => all[rival]!.bestAtMs ?? all[rival]!.wallMs)),
    ...(methods.ils ? [time("local search to the SBM's size", ({ ils }) => ils!.matchedSbmAtMs)] : []),
    time("simulating the SBM", ({ sbm }) => sbm.simulationWallMs),
  ];
  const tableOf = (fields: Field[]): Content =>
    table(graphs, [{ heading: "graph", text: ({ name }) => name }, ...fields], { compact: true });
  return [
    markup`<h3>Sizes of the sets</h3>`,
    tableOf(sizes),
    markup`<h3>Times: the SBM's projected, the rest measured on this computer</h3>`,
    tableOf(times),
  ];
}
