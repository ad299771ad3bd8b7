import { dirname, resolve } from "node:path";
import { withShownPaths } from "../../reports/command/paths.js";
import {
  amount,
  type Column,
  type Content,
  folded,
  type KeyFigure,
  keyFigures,
  paragraph,
  percent,
  type Provenance,
  section,
  table,
} from "../../reports/html/kit/index.js";
import { pathsFigure } from "../../reports/html/solution/paths.js";
import { resourceWarnings } from "../../reports/resources/resources-text.js";
import { describeMachine } from "../../reports/text/machine.js";
import type { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import { reportResources } from "../../rtl-model/engines/resources/card-resources.js";
import { numericsOf } from "../../rtl-model/spec/design/numerics.js";
import { filesOf, type ReplaceOption } from "../inputs/modules/replace.js";
import { PROBLEM_NAMES, valueName } from "../inputs/problems/describe.js";
import { isSetKind } from "../inputs/problems/problem.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import type { Precision, Run, SolveResult } from "../solving/solver/result.js";
import { polishSection, tuningSection } from "./extras.js";
import { faultsNote, faultsSection } from "./faults.js";
import { jobPage } from "./job-page.js";
import { solveMade } from "./made.js";

const VALUE_DIGITS = 12;
const MOST_RUNS = 1000;
const MOST_RUNS_UNFOLDED = 10;

export function solvePage(result: SolveResult, source: Provenance, modules: CardModules): Promise<string> {
  const { engine, design, problem, parameters, best, paths, precision } = result;
  const leftOut = modules.leftOut(design);
  const hardware = leftOut ? undefined : reportResources(design, modules);
  // What is said of a black box names its file, which lies in or under the folder of a replacement.
  const folders = filesOf(source.replace as ReplaceOption | undefined).map((file) => dirname(resolve(file)));
  const shown = (text: string): string =>
    withShownPaths(
      text,
      folders.filter((folder) => folder !== dirname(folder)),
    );
  const job = `${count(parameters.runs, "run")} of ${count(parameters.steps, "step")} on ${describeMachine(design, result.replaced)}; ${engine} engine`;
  return jobPage(
    {
      ...result,
      energyLeftOut: result.energyLeftOut && shown(result.energyLeftOut),
      size: problem.size,
      basis: "simulated",
      hardware,
      modules,
    },
    {
      title: `Solve: ${PROBLEM_NAMES[problem.kind]}, ${count(problem.size, "spin")}`,
      subtitle: [source.origin, job],
      headline: valueHeadline(result),
      notes: faultsNote([result]),
      made: solveMade(result, source),
      warnings: [
        ...source.warnings,
        ...(result.warnings ?? []),
        ...(best || result.warnings?.length ? [] : ["no run is valid"]),
        ...(hardware ? resourceWarnings(hardware) : [shown(leftOut!)]),
      ],
      sections: [
        section(
          "Solution",
          paths && pathsFigure(paths, problem.size, numericsOf(design).hasWalls),
          runTable(result),
          best &&
            folded(`Selected in the best run: ${amount(best.selected.length)}`, paragraph(best.selected.join(", "))),
        ),
        faultsSection([result]),
        polishSection(result, formatValue),
        tuningSection(result, formatValue),
        precision && section("Quantisation", precisionFigures(precision)),
      ],
    },
  );
}

function valueHeadline({ problem: { kind, goal, penalty }, best, runs, polished }: SolveResult): KeyFigure {
  const name = `Best ${valueName(kind)}`;
  const valid = `${amount(runs.filter((run) => run.valid).length)} of ${count(runs.length, "run")} valid`;
  const note =
    penalty === undefined
      ? `the ${goal === "maximize" ? "highest" : "lowest"} found; ${valid}`
      : `${valid} at penalty ${amount(penalty)}`;
  if (!best && polished) {
    return {
      name: `${name}, polished`,
      value: formatValue(polished.value),
      basis: "derived",
      note: `repaired on the host; ${note}`,
    };
  }
  const after = polished ? `; ${formatValue(polished.value)} after polishing on the host` : "";
  return { name, value: best ? formatValue(best.value) : "none", basis: "simulated", note: note + after };
}

function formatValue(value: number): string {
  return amount(value, VALUE_DIGITS);
}

function runTable({ runs, best, problem }: SolveResult): Content {
  const rows = runs
    .map((run, index) => ({ ...run, index }))
    .filter(({ index }) => index < MOST_RUNS || index === best?.run);
  const checks: Column<Run>[] = [
    { heading: "constraints broken", basis: "simulated", number: ({ violations }) => violations },
    { heading: "valid", text: ({ valid }) => (valid ? "yes" : "no") },
  ];
  const all = table(
    rows,
    [
      { heading: "run", number: ({ index }) => index },
      { heading: valueName(problem.kind), basis: "simulated", number: ({ value }) => value, format: formatValue },
      ...(isSetKind(problem.kind) ? checks : []),
      { heading: "hash of the final positions", text: ({ positionsHash }) => positionsHash },
    ],
    { highlight: ({ index }) => index === best?.run },
  );
  if (runs.length <= MOST_RUNS_UNFOLDED) return all;
  return folded(
    runs.length > MOST_RUNS ? `The first ${amount(MOST_RUNS)} runs, and the best` : `All ${amount(runs.length)} runs`,
    all,
  );
}

function precisionFigures({ couplingError, fieldError, saturations, saturatedShare }: Precision): Content {
  const error = "the change on storing it, relative RMS";
  return [
    keyFigures([
      { name: "Error in J", value: percent(couplingError), basis: "derived", note: error },
      { name: "Error in h", value: percent(fieldError), basis: "derived", note: error },
      {
        name: "Saturations",
        value: amount(saturations),
        basis: "simulated",
        note: `${percent(saturatedShare)} of all updates were clamped`,
      },
    ]),
    paragraph("Every run's value is worked out on the original problem, not on the stored one."),
  ];
}
