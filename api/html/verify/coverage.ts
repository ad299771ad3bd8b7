/** The counts of coverage, its holes, and the cover groups. */
import {
  type Column,
  type Content,
  folded,
  markup,
  note,
  paragraph,
  type Section,
  section,
  table,
} from "../../../reports/html/kit/index.js";
import { grouped } from "../../../rtl-model/support/basics/numbers.js";
import { append } from "../../../rtl-model/toolchain/netlist/graph.js";
import { type CoverageKind, KINDS } from "../../../testbench/coverage/goals.js";
import type { CoverageCounts, CoverageReport } from "../../../testbench/coverage/report.js";
import { KIND_WORDS } from "../../../testbench/coverage/summary.js";
import { percentOf, percentText } from "../../../testbench/coverage/threshold.js";
import { CARD_CREDIT, CARD_LABELS } from "../../../testbench/runner/verify.js";
import { withShownPlaces } from "./messages.js";
import type { VerifyResult } from "./result.js";

const MOST_LISTED = 200;

type Row = CoverageKind | "overall";
type Bin = CoverageReport["binCounts"][number];

function listOf(names: readonly string[]): Content {
  const rest = names.length - MOST_LISTED;
  const items = names.slice(0, MOST_LISTED).map((name) => markup`<li><code>${withShownPlaces(name)}</code></li>`);
  return markup`<ul class="holes">${items}${rest > 0 && markup`<li>and ${grouped(rest)} more, which the JSON lists</li>`}</ul>`;
}

function countsColumn(heading: string, counts: CoverageCounts): Column<Row> {
  const text = (kind: Row): Content => {
    const percent = percentOf(counts, kind);
    if (percent === undefined) return "–";
    const of = kind !== "overall" && `${grouped(counts[kind].hit)} of ${grouped(counts[kind].total)}`;
    return markup`${percentText(percent)} <small class="of">${of}</small>`;
  };
  return { heading, basis: "simulated", text, sortBy: (kind) => percentOf(counts, kind) ?? 0 };
}

function groupsTable(bins: readonly Bin[]): Content {
  const points = new Map<string, Bin[]>();
  for (const bin of bins) append(points, JSON.stringify([bin.group, bin.of]), bin);
  const holesOf = (own: readonly Bin[]): Bin[] => own.filter(({ count, atLeast }) => count < atLeast);
  const describe = ({ bin, count, atLeast }: Bin): string =>
    atLeast > 1 ? `${bin} (${count} of ${atLeast} hits)` : bin;
  return [
    markup`<h3>Cover groups</h3>`,
    table(
      [...points.values()],
      [
        { heading: "Coverpoint or cross", text: ([{ group, of }]) => markup`<code>${group}.${of}</code>` },
        {
          heading: "Bins hit",
          basis: "simulated",
          text: (own) => `${grouped(own.length - holesOf(own).length)} of ${grouped(own.length)}`,
          sortBy: (own) => 1 - holesOf(own).length / own.length,
        },
        { heading: "Holes", text: (own) => (holesOf(own).length > 0 ? listOf(holesOf(own).map(describe)) : "none") },
      ],
    ),
  ];
}

export function coverageSection({ coverage, choice }: VerifyResult): Section {
  const kinds = KINDS.filter((kind) => coverage[kind].total > 0);
  // The program's own Coverage may count every signal's bits.
  const labels: Partial<Record<CoverageKind, string>> = choice.branches === undefined ? {} : CARD_LABELS;
  const nameOf = (kind: Row): string => (kind === "overall" ? "overall (mean)" : (labels[kind] ?? KIND_WORDS[kind][0]));
  const holes = (title: string, counts: CoverageCounts): Content => {
    const open = kinds.filter((kind) => counts[kind].missed.length > 0);
    const lists = open.map((kind) => [markup`<h3>${kind}</h3>`, listOf(counts[kind].missed)]);
    return open.length > 0 && folded(title, lists);
  };
  const { dead } = coverage.instances;
  if (kinds.length === 0) return section("Coverage", note("There is nothing to cover."));
  return section(
    "Coverage",
    paragraph(`A bench that fails counts for nothing. ${CARD_CREDIT}`),
    table<Row>(
      [...kinds, "overall"],
      [
        { heading: "Kind", text: nameOf },
        countsColumn("By module", coverage),
        countsColumn("By instance", coverage.instances),
      ],
    ),
    holes("What was missed, by module", coverage),
    holes("What was missed, by instance", coverage.instances),
    dead.length > 0 && folded(`Instances in which nothing ever changed (${grouped(dead.length)})`, listOf(dead)),
    coverage.binCounts.length > 0 && groupsTable(coverage.binCounts),
  );
}
