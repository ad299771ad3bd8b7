/** The page of `sbm verify`. */
import type { Replacements } from "../../../reports/command/rerun.js";
import {
  type Content,
  howMade,
  type KeyFigure,
  keyFigures,
  markup,
  page,
  type Section,
  section,
  table,
} from "../../../reports/html/kit/index.js";
import { grouped, sum } from "../../../rtl-model/support/basics/numbers.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { percentOf, percentText } from "../../../testbench/coverage/threshold.js";
import { LEAST_CAUGHT } from "../../../testbench/mutation/score.js";
import { BENCH_STYLE, benchesSection, type CommandFor, failuresSection, modulesSection } from "./benches.js";
import { benchCommand, runCommand } from "./commands.js";
import { coverageSection } from "./coverage.js";
import { withShownPlaces } from "./messages.js";
import { mutationSection } from "./mutation.js";
import type { VerifyResult } from "./result.js";
import { SOURCE_STYLE, sourcesSection } from "./sources.js";
import { WAVEFORM_STYLE } from "./waveform.js";

const STYLE = `
.verdict { margin: 12px 0; padding: 10px 14px; border-left: 5px solid var(--green); background: var(--green-wash); }
.verdict.bad { border-color: var(--red); background: var(--red-wash); }
.verdict strong { display: block; font-size: 21px; }
.verdict p { margin: 0; }
.message { margin: 8px 0; padding: 8px 12px; background: var(--wash); font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
main .table td:not(.number) { white-space: normal; }
td code, td small, td summary, .holes { overflow-wrap: anywhere; }
.of { white-space: nowrap; }
.holes { margin: 4px 0; padding-left: 18px; font-size: 12px; }
${BENCH_STYLE}${WAVEFORM_STYLE}${SOURCE_STYLE}`;

const benchesText = (amount: number): string => `${grouped(amount)} ${amount === 1 ? "bench" : "benches"}`;

/** It is red exactly where the command's status is 1. */
function verdict({ benches, failed, coverage, mutation }: VerifyResult): Content {
  const faults = [
    failed > 0 && `${grouped(failed)} of ${benchesText(benches.length)} failed.`,
    ...(coverage.shortfalls ?? []).map((text) => `Too little coverage: ${text}.`),
    mutation?.passed === false &&
      `The benches caught under ${100 * LEAST_CAUGHT}% of the faults, with ${count(mutation.unexplained, "survivor")} unexplained.`,
  ].filter(Boolean);
  const lines = [failed === 0 && `${benchesText(benches.length)} passed, and none failed.`, ...faults];
  return markup`<div class="verdict${faults.length > 0 && " bad"}"><strong>${faults.length > 0 ? "Failed" : "Passed"}</strong>${lines.map((line) => line && markup`<p>${line}</p>`)}</div>`;
}

function headlines({ benches, passed, leftOut, coverage, mutation, choice }: VerifyResult): KeyFigure[] {
  const [byModule, byInstance] = [coverage, coverage.instances].map((counts) => percentOf(counts, "overall"));
  const figures = [
    {
      name: "Benches passed",
      value: `${grouped(passed)} of ${grouped(benches.length)}`,
      note: leftOut.length > 0 ? `${grouped(leftOut.length)} more left out` : undefined,
    },
    { name: "Cycles", value: grouped(sum(benches.map(({ cycles }) => cycles))), note: "over all benches" },
    byModule !== undefined && {
      name: `Coverage of ${choice.cover?.join(", ") ?? "the card"}`,
      value: percentText(byModule),
      note: `by module; ${percentText(byInstance ?? 0)} by instance`,
    },
    mutation && {
      name: "Faults caught",
      value: `${grouped(mutation.caught)} of ${grouped(mutation.planted)}`,
      note: `${mutation.survivors.length} survived, ${mutation.unexplained} unexplained`,
    },
  ];
  return figures.flatMap((figure) => (figure ? { ...figure, basis: "simulated" } : []));
}

/** All that narrows what the verdict stands for. */
function waiversSection({ choice, leftOut, modules, coverage, mutation }: VerifyResult): Section {
  const { words = [], bench, contract, onlyReplaced, branches, cover, fault, sample } = choice;
  const explained = mutation ? mutation.survivors.length - mutation.unexplained : 0;
  const idle = modules.filter((module) => module.contract + module.function + module.failed === 0);
  const waivers = [
    bench !== undefined && "Only one bench was run.",
    words.length > 0 && `Only the benches that match ${words.map((word) => `“${word}”`).join(" or ")} were run.`,
    contract && "Only the contract benches were run, so the stock function is not checked.",
    onlyReplaced && "Only the benches that exercise a replaced module were run.",
    ...idle.map(({ name }) => `No bench exercised your ${name}.`),
    cover && `Coverage counts only ${cover.join(", ")}.`,
    branches === false && "Branches and statements were not counted.",
    coverage.binCounts.length > 0 && "Values that a cover group ignores count in no bin.",
    ...coverage.notes.map((text) => `${withShownPlaces(text)}.`),
    fault !== undefined && `Only the faults that match “${fault}” were planted.`,
    sample !== undefined && `The seed drew a sample of at most ${count(sample, "fault")}.`,
    explained > 0 &&
      `Mutation gives a reason for ${count(explained, "survivor")}; only those without one can fail a run.`,
    leftOut.length > 0 && `The counts leave out ${benchesText(leftOut.length)} that cannot run on this design:`,
  ].filter(Boolean);
  return section(
    "Waivers",
    waivers.length > 0 ? markup`<ul>${waivers.map((text) => markup`<li>${text}</li>`)}</ul>` : markup`<p>None.</p>`,
    leftOut.length > 0 &&
      table(leftOut, [
        { heading: "Bench left out", text: ({ name, item }) => markup`${name}<br><small>${item}</small>` },
        { heading: "Needs", text: ({ needs }) => needs },
      ]),
  );
}

export function verifyPage(result: VerifyResult, replace: Replacements = {}): string {
  const { design, seed, modules, choice } = result;
  const stray = Object.keys(replace).find((stock) => !modules.some(({ name }) => name === stock));
  if (stray !== undefined) throw new InputError(`replace has ${show(stray)}, which this run did not replace`);
  const commandFor: CommandFor = (bench) => benchCommand(result, replace, bench);
  const replaced = modules.map(({ name }) => name).join(", ");
  return page({
    title: `Verification of ${replaced ? `your ${replaced}` : "the stock card"}`,
    subtitle: `${grouped(design.spins)} spins, ${design.format}, ${design.algorithm}; seed ${seed}`,
    summary: [verdict(result), keyFigures(headlines(result))],
    style: STYLE,
    sections: [
      failuresSection(result, commandFor),
      modulesSection(result),
      benchesSection(result, commandFor),
      coverageSection(result),
      mutationSection(result),
      waiversSection(result),
      sourcesSection(result),
      howMade(runCommand(result, replace), { Run: { seed, ...choice }, Design: design }),
    ],
  });
}
