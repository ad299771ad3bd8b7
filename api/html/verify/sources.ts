/** Coverage and surviving faults, on the lines of the source. */
import {
  basisLabel,
  type Content,
  markup,
  note,
  paragraph,
  type Section,
  section,
} from "../../../reports/html/kit/index.js";
import { grouped, sum } from "../../../rtl-model/support/basics/numbers.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { append } from "../../../rtl-model/toolchain/netlist/graph.js";
import type { AnnotatedSource, SourceGoal } from "../../../testbench/coverage/annotate.js";
import type { CoverageKind } from "../../../testbench/coverage/goals.js";
import type { VerifyResult } from "./result.js";

/** Of a longer file, only the lines near a goal are shown. */
const MOST_WHOLE_LINES = 1000;
const CONTEXT_LINES = 2;
const MOST_LINE_LETTERS = 400;
const MOST_GOALS_ON_A_LINE = 12;

export const SOURCE_STYLE = `
details.file { margin: 4px 0; }
.file > summary { overflow-wrap: anywhere; }
.file > summary small { display: inline-block; margin-left: 14px; }
.source { margin: 6px 0 16px; padding: 4px 0 4px 6ch; border: 1px solid var(--rule); border-radius: 6px;
  font: 12px/1.45 ui-monospace, Menlo, Consolas, monospace; tab-size: 4; }
.source li { min-height: 1.45em; padding: 0 6px; border-left: 3px solid transparent; overflow-wrap: anywhere; }
.source li::marker { color: var(--faint); }
.source code { font: inherit; white-space: pre-wrap; }
.source p { margin: 0 0 2px 2ch; font: 11px/1.5 system-ui, sans-serif; }
.source p > * { margin-right: 12px; }
.source .hit { border-color: var(--green); background: var(--green-wash); }
.source .part { border-color: var(--orange); background: var(--orange-wash); }
.source .miss { border-color: var(--red); background: var(--red-wash); }
.source .gap { list-style: none; color: var(--faint); }
.source :target { outline: 2px solid var(--ink); }
.key span { padding: 1px 6px; border-radius: 3px; }
`;

const PREFIXES: Partial<Record<CoverageKind, string>> = { points: "cover ", assertions: "assert ", states: "state " };

const isReached = ({ hit, total }: SourceGoal): boolean => hit === total;

export function lineAnchor(fileIndex: number, line: number): string {
  return `file-${fileIndex + 1}-line-${line}`;
}

function byLine<Item extends { readonly line: number }>(items: readonly Item[]): Map<number, Item[]> {
  const lines = new Map<number, Item[]>();
  for (const item of items) append(lines, item.line, item);
  return lines;
}

function goalNote(goal: SourceGoal, namesModule: boolean): Content {
  const { kind, module, name, hit, total, count: times = 0 } = goal;
  const what = `${PREFIXES[kind] ?? ""}${name}${namesModule ? ` in ${module}` : ""}`;
  const reached =
    kind === "toggles"
      ? `${grouped(hit)} of ${count(total, "bit")} toggled`
      : times > 0
        ? `${grouped(times)}×`
        : "never";
  return isReached(goal) ? markup`<span>✓ ${what} (${reached})</span>` : markup`<b>✗ ${what} (${reached})</b>`;
}

function notesOf(goals: readonly SourceGoal[]): Content {
  const namesModule = goals.some(({ module }) => module !== goals[0].module);
  const rest = goals.length - MOST_GOALS_ON_A_LINE;
  const shown = rest > 0 ? goals.toSorted((a, b) => Number(isReached(a)) - Number(isReached(b))) : goals;
  return [
    shown.slice(0, MOST_GOALS_ON_A_LINE).map((goal) => [goalNote(goal, namesModule), " "]),
    rest > 0 && markup`<span>and ${grouped(rest)} more</span>`,
  ];
}

function toneOf(goals: readonly SourceGoal[], hasSurvivor: boolean): string {
  if (goals.length > 0 && goals.every(({ hit }) => hit === 0)) return "miss";
  return goals.every(isReached) && !hasSurvivor ? "hit" : "part";
}

function listing({ text, goals, survivors }: AnnotatedSource, fileIndex: number): Content {
  const lines = text.replace(/\n$/, "").split("\n");
  const [goalsOn, survivorsOn] = [byLine(goals), byLine(survivors)];
  const isNoted = (line: number): boolean => goalsOn.has(line) || survivorsOn.has(line);
  const isShown = (line: number): boolean =>
    lines.length <= MOST_WHOLE_LINES ||
    Array.from({ length: 2 * CONTEXT_LINES + 1 }, (_, k) => line + k - CONTEXT_LINES).some(isNoted);
  const item = (whole: string, index: number): Content => {
    const line = index + 1;
    if (!isShown(line)) return (line === 1 || isShown(line - 1)) && markup`<li class="gap">⋮`;
    const number = !isShown(line - 1) && markup` value="${line}"`;
    const code = markup`<code>${whole.length > MOST_LINE_LETTERS ? `${whole.slice(0, MOST_LINE_LETTERS)}…` : whole}</code>`;
    if (!isNoted(line)) return markup`<li${number}>${code}`;
    const [own, faults] = [goalsOn.get(line) ?? [], survivorsOn.get(line) ?? []];
    const anchor = faults.length > 0 && markup` id="${lineAnchor(fileIndex, line)}"`;
    const survived = faults.map(({ id }) => markup`<p><b>⚠ survived: ${id}</b></p>`);
    return markup`<li${number}${anchor} class="${toneOf(own, faults.length > 0)}">${code}<p>${notesOf(own)}</p>${survived}`;
  };
  return markup`<ol class="source">${lines.map(item)}</ol>`;
}

function tallyOf({ goals, survivors }: AnnotatedSource): string {
  const share = (noun: string, hit: number, total: number): string | false =>
    total > 0 && `${noun} ${grouped(hit)} of ${grouped(total)}`;
  const ofKind = (noun: string, wanted: CoverageKind): string | false => {
    const own = goals.filter(({ kind }) => kind === wanted);
    return share(noun, sum(own.map(({ hit }) => hit)), sum(own.map(({ total }) => total)));
  };
  const lines = [...byLine(goals).values()];
  return [
    share("lines complete", lines.filter((own) => own.every(isReached)).length, lines.length),
    ofKind("branches", "branches"),
    ofKind("bits", "toggles"),
    survivors.length > 0 && count(survivors.length, "survivor"),
  ]
    .filter(Boolean)
    .join(" · ");
}

export function sourcesSection({ sources }: VerifyResult): Section {
  if (!sources) {
    return section("Source", note("This result holds no source. Give verify() sources: true, or sbm verify --html."));
  }
  const files = (heading: string, isStock: boolean): Content => {
    const own = [...sources.entries()].filter(([, source]) => source.isStock === isStock);
    const file = ([index, source]: (typeof own)[number]): Content =>
      markup`<details class="file"${!isStock && markup` open`}><summary><code>${source.file.replace(/^sbm-sim\/rtl-model\//, "")}</code> <small>${tallyOf(source)}</small></summary>${listing(source, index)}</details>\n`;
    return own.length > 0 && [markup`<h3>${heading}${basisLabel("simulated")}</h3>`, own.map(file)];
  };
  const key = (wash: string, text: string): Content =>
    markup`<span style="background:var(--${wash}-wash)">${text}</span>`;
  return section(
    "Source",
    paragraph(
      markup`<span class="key">Of what a line holds, ${key("green", "all")}, ${key("orange", "part")} or ${key("red", "nothing")} was reached.</span> `,
      "Counts are clock edges, over all instances of a module. A bit has toggled once it has both risen and fallen.",
    ),
    files("Your files", false),
    files("The stock circuit", true),
  );
}
