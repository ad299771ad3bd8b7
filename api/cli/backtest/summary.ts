import { basename } from "node:path";
import type { Input } from "../../../reports/command/rerun.js";
import { totalText } from "../../../reports/energy/energy-text.js";
import { cardLines, comparisonLines, difrLines, thresholdLines } from "../../../reports/portfolio/portfolio-text.js";
import type { BacktestResult } from "../../../reports/portfolio/result.js";
import {
  BENCHMARK_CAVEAT,
  describeChoice,
  describeExecutions,
  describeParameters,
  describePeriod,
  describeUniverse,
  DIFR_MEANING,
  strategyName,
} from "../../../reports/portfolio/wording.js";
import { harmless } from "../../../reports/text/harmless.js";
import { wrapWords } from "../../../reports/text/layout.js";
import { block, describeDesign, entry, screenWidth } from "../terminal/entries.js";

export interface Source {
  readonly file: string | null;
  readonly description: string;
  /** Only of the demo: a result knows its own files. */
  readonly input?: Input;
}

function remark(text: string): string[] {
  return wrapWords(text.split(" "), screenWidth() - 2);
}

export function summarize(result: BacktestResult, { file, description }: Source): string {
  const { strategies, featured, benchmarks, difr, notes } = result;
  const origin = (file === null ? "" : `${basename(file)}: `) + description;
  const name = strategyName(strategies[featured]);
  const parts = [
    [
      ...entry("Prices", harmless([origin, ...notes].join("; "))),
      ...entry("Period", describePeriod(result)),
      ...entry("Stocks", describeUniverse(result)),
      ...entry("Jobs", describeParameters(result)),
      ...entry("Design", describeDesign(result)),
    ],
    block("Thresholds (set sizes simulated, all else derived)", thresholdLines(result)),
    entry("Best", describeChoice(result)),
    block("Performance (derived; return, risk and turnover a year)", [
      ...comparisonLines(result),
      ...(benchmarks.length > 0 ? remark(BENCHMARK_CAVEAT) : []),
    ]),
    difr &&
      block(`DIFR of ${name}, ${difr.from} to ${difr.to} (derived)`, [...difrLines(difr), ...remark(DIFR_MEANING)]),
    [
      ...block("SBM executions (simulated)", remark(describeExecutions(result))),
      ...block("Projected time of a real card", cardLines(result.card)),
      ...(result.card.energy ? block("Energy of that card (assumed)", [totalText(result.card.energy)]) : []),
    ],
  ];
  return parts.flatMap((lines) => (lines ? lines.join("\n") : [])).join("\n\n");
}
