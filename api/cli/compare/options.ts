import type { InferredOptionTypes } from "yargs";
import { RIVALS } from "../../../reports/compare/result.js";
import type { JOB_OPTIONS, TUNE_OPTIONS } from "../options/job.js";
import { listOption, numberOption, repeatedOption, textOption } from "../options/kinds.js";
import { FAST_MACHINE_OPTIONS, FAST_WORKERS_OPTION } from "../options/machine.js";
import type { OUTPUT_OPTIONS } from "../options/output.js";
import { MARKET_OPTIONS, type PriceFileArguments } from "../options/prices.js";
import { PROBLEM_OPTIONS } from "../options/problem.js";
import { parseValues } from "../options/ranges.js";

const { format, header, penalty, reward } = PROBLEM_OPTIONS;

export const GRAPH_OPTIONS = { problem: textOption("mis (default) or clique"), format, header, penalty, reward };

export const DRAW_OPTIONS = {
  demo: { type: "boolean", describe: "Draw from a synthetic market instead of a file" },
  sizes: repeatedOption("Stocks in a graph (default: 99,222,952,2026)", (texts) =>
    parseValues("sizes", texts.join(",")),
  ),
  graphs: numberOption("graphs", "Graphs of each size (default: 10)"),
  ...MARKET_OPTIONS,
  from: textOption("First month of any window, YYYY-MM (default: the file's first)"),
  to: textOption("Last month of any window, YYYY-MM (default: the file's last)"),
} as const;

export const SOLVER_OPTIONS = {
  solvers: listOption(`Some of ${RIVALS.join(",")} (default: all)`),
  "time-limit": numberOption("time-limit", "Seconds a graph for exact and networkx (default: 10)"),
  "search-time": numberOption("search-time", "Seconds a graph for ils, the local search (default: 1)"),
  python: textOption("A Python that has networkx (default: the first such on the PATH)"),
};

export const COMPARE_MACHINE_OPTIONS = { ...FAST_MACHINE_OPTIONS, ...FAST_WORKERS_OPTION };

export type CompareArguments = { readonly files?: string[] } & PriceFileArguments &
  InferredOptionTypes<
    typeof GRAPH_OPTIONS &
      typeof DRAW_OPTIONS &
      typeof SOLVER_OPTIONS &
      typeof JOB_OPTIONS &
      typeof TUNE_OPTIONS &
      typeof COMPARE_MACHINE_OPTIONS &
      typeof OUTPUT_OPTIONS
  >;
