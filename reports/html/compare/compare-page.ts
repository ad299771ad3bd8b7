import { ALGORITHM_PARAMETER_NAMES } from "../../../rtl-model/spec/design/algorithms.js";
import { compareCommand } from "../../compare/command.js";
import { SOLVER_NAMES } from "../../compare/names.js";
import type { ComparedGraph, Comparison, GraphGroup, Rival } from "../../compare/result.js";
import { methodLines, solverRows, timeText } from "../../compare/rows.js";
import { describeMachine } from "../../text/machine.js";
import {
  amount,
  type Column,
  type Content,
  duration,
  howMade,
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
import { relativeSizeFigure, timeFigure } from "./figures.js";

const HEADINGS: Readonly<Record<string, string>> = {
  dt: "Δt",
  eta: "η",
  penalty: "penalty A / B",
  validRuns: "valid runs",
};

export function comparePage(result: Comparison, { origin, warnings, input }: Provenance): string {
  const { design, host, request, settings } = result;
  const { dt, eta, auto, engine = request && "fast" } = request ?? {};
  const { runs, steps, seed, trials, timeLimit, searchTime } = settings;
  const chosen = request && "for each graph, as above";
  return page({
    title: "The SBM beside conventional solvers",
    subtitle: [origin, describeMachine(result.design, result.replaced)],
    summary: [...warnings, ...result.warnings.map(withoutFolders)].map((warning) => note(warning, "warning")),
    sections: [
      section("Time and size", sideBySide(timeFigure(result), relativeSizeFigure(result))),
      section(
        "Who wins",
        result.groups.map((group) => groupTable(group, result.settings)),
      ),
      section("Every graph", graphTables(result)),
      section(
        "Methods",
        methodLines(result).map(([name, text]) =>
          paragraph(markup`<strong>${name}</strong>: ${withoutFolders(text)}.`),
        ),
        paragraph("Every set was checked on its graph."),
        paragraph("Measured times differ from run to run, as may the sets of solvers that are stopped by the clock."),
      ),
      howMade(compareCommand(result, input), {
        "The SBM's job": { runs, steps, seed, dt: dt ?? chosen, eta: eta ?? chosen, auto, tuneTrials: trials, engine },
        "Conventional solvers": { solvers: Object.keys(result.methods), timeLimit, searchTime },
        Design: design,
        Host: host,
      }),
    ],
  });
}

/** What is said of NetworkX may name its Python, or one of that Python's files. */
function withoutFolders(text: string): string {
  return text.replace(/(?<=^|[\s"'(])\/(?:[^/;"'\n]+\/)+/g, "");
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
      { heading: "time", text: (row) => timeText(row) ?? "–", sortBy: ({ meanMs }) => meanMs },
      { heading: "kind of time", text: (row) => (row.solver === "sbm" ? unmapped : row.note) },
      { heading: "exact", text: ({ optimal }) => optimal || "–" },
    ]),
  ];
}

type Field = Column<ComparedGraph>;

function timeColumn(heading: string, ms: (solvers: ComparedGraph["solvers"]) => number | null | undefined): Field {
  return { heading, number: ({ solvers }) => ms(solvers), format: duration };
}

function rivalTimeColumn(rival: Rival): Field {
  const sortBy = ({ solvers }: ComparedGraph): number | null => solvers[rival]!.bestAtMs ?? solvers[rival]!.wallMs;
  const text = (graph: ComparedGraph): string =>
    timeText({ meanMs: sortBy(graph), isLowerBound: graph.solvers[rival]!.status === "time limit" }) ?? "skipped";
  return { heading: SOLVER_NAMES[rival], text, sortBy };
}

function graphTables({ graphs, methods }: Comparison): Content {
  const rivals = Object.keys(methods) as Rival[];
  const sizes: Field[] = [
    { heading: "nodes", number: ({ nodes }) => nodes },
    { heading: "edges", number: ({ edges }) => edges },
    ...(["sbm", ...rivals] as const).map((solver): Field => {
      return { heading: SOLVER_NAMES[solver], number: ({ solvers }) => solvers[solver]!.size };
    }),
    { heading: "optimum", text: ({ solvers }) => (solvers.exact?.status === "proved" ? "proved" : "not proved") },
  ];
  const times = [
    timeColumn("SBM", ({ sbm }) => sbm.projectedMs),
    ...rivals.map(rivalTimeColumn),
    ...(methods.ils ? [timeColumn("local search to the SBM's size", ({ ils }) => ils!.matchedSbmAtMs)] : []),
    timeColumn("simulating the SBM", ({ sbm }) => sbm.simulationWallMs),
  ];
  const parameters = (["dt", "eta", "penalty", ...ALGORITHM_PARAMETER_NAMES, "validRuns"] as const)
    .filter((key) => graphs[0].solvers.sbm[key] !== undefined)
    .map((key): Field => ({ heading: HEADINGS[key] ?? key, number: ({ solvers }) => solvers.sbm[key] }));
  const tableOf = (fields: Field[]): Content =>
    table(graphs, [{ heading: "graph", text: ({ name }) => name }, ...fields], { compact: true });
  return [
    markup`<h3>Sizes of the sets</h3>`,
    tableOf(sizes),
    markup`<h3>Times: the SBM's projected, the rest measured on this computer</h3>`,
    tableOf(times),
    markup`<h3>What the SBM ran with</h3>`,
    tableOf(parameters),
  ];
}
