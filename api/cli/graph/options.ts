import type { InferredOptionTypes } from "yargs";
import { textOption } from "../options/kinds.js";
import { JSON_OPTION } from "../options/output.js";
import { MARKET_OPTIONS, type PriceFileArguments } from "../options/prices.js";

export const SOURCE_OPTIONS = {
  demo: { type: "boolean", describe: "Use a synthetic market instead of a file" },
  ...MARKET_OPTIONS,
} as const;

export const GRAPH_OUTPUT_OPTIONS = {
  out: textOption("Write the graph to this file as DIMACS, with the tickers"),
  correlations: textOption("Write the correlation matrix to this file as CSV"),
  ...JSON_OPTION,
};

export type GraphArguments = { readonly prices?: string } & PriceFileArguments &
  InferredOptionTypes<typeof SOURCE_OPTIONS & typeof GRAPH_OUTPUT_OPTIONS>;
