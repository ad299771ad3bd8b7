/** Each bench's result, and each failure in full. */
import { type Command, commandLine } from "../../../reports/command/rerun.js";
import {
  commandBox,
  type Content,
  figure,
  folded,
  markup,
  paragraph,
  type Section,
  section,
  table,
} from "../../../reports/html/kit/index.js";
import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import type { BenchResult } from "../../../testbench/runner/verify.js";
import { messageBox } from "./messages.js";
import type { VerifyResult } from "./result.js";
import { waveformDrawing } from "./waveform.js";

/** One fault often fails dozens of benches, and the first few tell most. */
const OPEN_FAILURES = 3;

export const BENCH_STYLE = `
.failure > summary, .failed { font-weight: 600; }
.failure { padding-bottom: 8px; border-bottom: 1px solid var(--rule); }
.benches details { margin: 0; }
.benches summary { color: inherit; }
.benches td:nth-child(2) { width: 100%; }
@media (max-width: 760px) {
  .benches tr { display: grid; grid-template-columns: repeat(3, 1fr); border-bottom: 1px solid var(--rule); }
  .benches tr > :nth-child(2) { grid-column: 1 / -1; order: -1; }
  .benches .table th, .benches .table td { position: static; border: 0; }
}
`;

export type CommandFor = (bench: BenchResult) => Command;

function aloneBox(bench: BenchResult, commandFor: CommandFor): Content {
  const command = commandFor(bench);
  if (commandLine(command) !== undefined) return commandBox(command);
  return messageBox(`await verify({ ...options, bench: ${JSON.stringify(bench.name)} })`);
}

function marksOf({ item, checks, exercises = [] }: BenchResult): string {
  return [item, checks, ...exercises.map((name) => `your ${name}`)].join(" · ");
}

const anchorOf = ({ benches }: VerifyResult, bench: BenchResult): string => `failure-${benches.indexOf(bench) + 1}`;

export function failuresSection(result: VerifyResult, commandFor: CommandFor): Section | false {
  const failure = (bench: BenchResult, place: number): Content => {
    const { name, failure: text = "", diagnosis } = bench;
    const waveform =
      diagnosis &&
      figure(
        {
          title: `Around cycle ${grouped(diagnosis.cycle)}`,
          basis: "simulated",
          caption: "The shaded cycle failed. For more signals and cycles, add --vcd FILE to the command.",
        },
        waveformDrawing(diagnosis.waveform),
      );
    return markup`<details class="failure"${place < OPEN_FAILURES && markup` open`}><summary>${name}</summary>
<div id="${anchorOf(result, bench)}"><small>${marksOf(bench)}</small>${messageBox(diagnosis?.message ?? text)}${aloneBox(bench, commandFor)}${waveform}</div></details>`;
  };
  const failed = result.benches.filter(({ passed }) => !passed);
  return failed.length > 0 && section("Failures", failed.map(failure));
}

export function benchesSection(result: VerifyResult, commandFor: CommandFor): Section {
  const rows = result.benches.toSorted((a, b) => Number(a.passed) - Number(b.passed));
  return section(
    "Benches",
    paragraph("Open a bench for the command that runs it alone."),
    markup`<div class="benches">${table(rows, [
      {
        heading: "Result",
        text: (bench) =>
          bench.passed ? "pass" : markup`<a class="failed" href="#${anchorOf(result, bench)}">FAIL</a>`,
      },
      {
        heading: "Bench",
        text: (bench) => [folded(bench.name, aloneBox(bench, commandFor)), markup`<small>${marksOf(bench)}</small>`],
      },
      { heading: "Cycles", basis: "simulated", number: ({ cycles }) => cycles, format: grouped },
      { heading: "Seed", number: () => result.seed, format: String },
    ])}</div>`,
  );
}

export function modulesSection({ modules }: VerifyResult): Section | false {
  const passes = (count: number, failed: number): string => (count + failed > 0 ? `${count} passed` : "not checked");
  return (
    modules.length > 0 &&
    section(
      "Your modules",
      paragraph("Only the benches that give a module work and check the outcome count for it."),
      table(modules, [
        { heading: "In place of", text: ({ name }) => name },
        { heading: "Contract", text: ({ contract, failed }) => passes(contract, failed) },
        { heading: "Stock function", text: (module) => passes(module.function, module.failed) },
        { heading: "Failed", number: ({ failed }) => failed },
      ]),
    )
  );
}
