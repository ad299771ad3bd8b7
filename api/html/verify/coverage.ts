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
    return markup`${percentText(percent)} <small>${of}</small>`;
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
  const holes = (title: string, names: readonly string[]): Content =>
    names.length > 0 && folded(`${title} (${grouped(names.length)})`, listOf(names));
  const missed = (kind: CoverageKind): Content => {
    const byModule = new Set(coverage[kind].missed);
    const title = `${kind[0].toUpperCase()}${kind.slice(1)} missed`;
    const inSome = coverage.instances[kind].missed.filter((name) => !byModule.has(name));
    return [holes(`${title} by module`, [...byModule]), holes(`${title} by instance`, inSome)];
  };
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
    holes("Instances in which no register ever changed", coverage.instances.dead),
    kinds.filter((kind) => kind !== "bins").map(missed),
    coverage.binCounts.length > 0 && groupsTable(coverage.binCounts),
  );
}
