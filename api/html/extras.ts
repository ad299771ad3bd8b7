/** The sections of a solve's page that tuning and polishing add. */
import {
  amount,
  type Column,
  duration,
  folded,
  paragraph,
  type Section,
  section,
  table,
} from "../../reports/html/kit/index.js";
import { valueName } from "../inputs/problems/describe.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import type { SolveResult } from "../solving/solver/result.js";
import type { Trial } from "../solving/tuning/trial.js";

type Format = (value: number) => string;

export function polishSection({ polished, best, problem }: SolveResult, format: Format): Section | undefined {
  if (!polished) return undefined;
  const { value, method, run, changed, wallMs, selected } = polished;
  const rows = [
    { source: "the machine", value: best?.value },
    { source: `after ${method} on the host`, value },
  ];
  return section(
    "Polished",
    table(rows, [
      { heading: "result", text: ({ source }) => source },
      { heading: valueName(problem.kind), number: (row) => row.value, format },
    ]),
    paragraph(
      `The host changed ${count(changed, "spin")} of run ${run}. That took ${duration(wallMs)}, measured on the `,
      "computer that ran the simulation, which is no part of the projected latency.",
    ),
    folded(`Selected after polishing: ${amount(selected.length)}`, paragraph(selected.join(", "))),
  );
}

export function tuningSection({ tuning, problem }: SolveResult, format: Format): Section | undefined {
  if (!tuning) return undefined;
  const { trials, varied, chosen } = tuning;
  const rows = trials.map((trial, index) => ({ ...trial, index }));
  const columns: Column<Trial & { index: number }>[] = [
    { heading: "trial", number: ({ index }) => index },
    ...varied.map((name) => ({ heading: name, number: (trial: Trial) => trial[name] })),
    { heading: `best ${valueName(problem.kind)}`, basis: "simulated", number: ({ best }) => best, format },
    { heading: "valid runs", basis: "simulated", number: ({ validRuns }) => validRuns },
    { heading: "latency", basis: "derived", number: ({ ms }) => ms, format: duration },
  ];
  const settings = varied.map((name) => `${name} ${chosen[name]}`).join(", ");
  return section(
    "Tuning",
    paragraph(`Trial ${chosen.trial} was chosen and run again: ${settings}. Trial 0 is the untuned job.`),
    folded(
      `${count(trials.length, "trial")}, all charged to the latency`,
      table(rows, columns, { highlight: ({ index }) => index === chosen.trial }),
    ),
  );
}
