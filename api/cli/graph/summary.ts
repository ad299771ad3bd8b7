import { harmless } from "../../../reports/text/harmless.js";
import { alignColumns } from "../../../reports/text/layout.js";
import { percent } from "../../../reports/text/numbers.js";
import { grouped, sum } from "../../../rtl-model/support/basics/numbers.js";
import type { GraphStatistics, Spread } from "../../inputs/market/graph-statistics.js";
import type { LeftOut } from "../../inputs/market/left-out.js";
import type { MarketGraph } from "../../inputs/market/market-graph.js";
import type { UniverseRule } from "../../inputs/market/universe.js";
import { count } from "../../../rtl-model/support/basics/wording.js";
import { block, entry } from "../terminal/entries.js";

/** What `sbm graph --json` prints. */
export interface GraphReport extends GraphStatistics, Pick<MarketGraph, "theta" | "from" | "to" | "returns"> {
  readonly version: 1;
  readonly universe: UniverseRule;
  readonly leftOut: readonly LeftOut[];
  readonly source: { readonly file: string | null; readonly notes: string[]; readonly warnings: string[] };
  readonly written: { readonly graph: string | null; readonly correlations: string | null };
}

const STOCKS_NAMED = 5;

export function summarize(report: GraphReport, sourceName: string): string {
  const { size, edges, density, theta, from, to, returns, degree, correlation, source, written } = report;
  const leftOut = sum(report.leftOut.filter(({ what }) => what === "stock").map((group) => group.count));
  const ranked = report.stocks.toSorted((a, b) => b.degree - a.degree);
  const named = (stocks: GraphReport["stocks"]): string =>
    stocks
      .slice(0, STOCKS_NAMED)
      .map((stock) => `${harmless(stock.ticker)} (${grouped(stock.degree)})`)
      .join(", ");
  const files = Object.entries(written).flatMap(([what, path]) =>
    path === null ? [] : `${what} to ${harmless(path)}`,
  );
  const table = [
    ["", "min", "median", "mean", "max", "SD"],
    spreadRow("Degree", degree, 1),
    ...(correlation ? [spreadRow("Correlation", correlation, 3)] : []),
  ];
  return [
    ...entry(
      "Graph",
      `${count(size, "stock")}, ${count(edges, "edge")}, density ${percent(density)} at theta ${theta}`,
    ),
    ...entry("Window", `${from} to ${to}, ${count(returns, "return")}`),
    ...entry("Universe", `${report.universe}, ${count(leftOut, "stock")} left out`),
    ...entry("Source", harmless(`${sourceName}: ${source.notes.join("; ")}`)),
    ...entry("Written", files.join(", ") || "nothing; --out FILE writes the graph"),
    ...block("Statistics (derived)", [
      ...alignColumns(table, [1, 2, 3, 4, 5]),
      `Most edges:   ${named(ranked)}`,
      `Fewest edges: ${named(ranked.toReversed())}`,
      `No edge:      ${count(degree.isolated, "stock")}`,
    ]),
  ].join("\n");
}

function spreadRow(name: string, { min, median, mean, max, sd }: Spread, decimals: number): string[] {
  return [name, ...[min, median, mean, max, sd].map((value) => grouped(Number(value.toFixed(decimals))))];
}
