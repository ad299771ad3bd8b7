import { defineCommand } from "../command.js";
import { GRAPH_OUTPUT_OPTIONS, SOURCE_OPTIONS } from "../graph/options.js";
import { PRICE_FILE_OPTIONS } from "../options/prices.js";

export const graphCommand = defineCommand({
  usage: "graph [prices]",
  summary: "Build the market graph of a price table and write it as DIMACS",
  groups: {
    "Graph:": SOURCE_OPTIONS,
    "Reading prices:": PRICE_FILE_OPTIONS,
    "Output (a name that ends in .gz is compressed):": GRAPH_OUTPUT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("prices", { type: "string", describe: "A price file, workbook or folder; - for standard input" })
      .epilogue(
        [
          "Examples:",
          "  sbm graph --demo",
          "  sbm graph prices.csv.gz --theta 0.25 --from 2015-06 --to 2018-05 --out market.dimacs",
          "  sbm graph quotes/ --date-order dmy --correlations matrix.csv --json",
          "  sbm graph prices.xlsx --out - | sbm solve -",
          "",
          "Exit status: 0 done; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../graph/run.js")).runGraph(args),
});
