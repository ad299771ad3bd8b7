import { defineCommand } from "../command.js";
import { GRAPH_OUTPUT_OPTIONS, SOURCE_OPTIONS } from "../graph/options.js";
import { PRICE_FILE_OPTIONS } from "../options/prices.js";

export const graphCommand = defineCommand({
  usage: "graph [prices]",
  summary: "Build the market graph of a price table and write it as DIMACS",
  options: (parser) =>
    parser
      .positional("prices", { type: "string", describe: "A price file, workbook or folder; - for standard input" })
      .options({ ...SOURCE_OPTIONS, ...PRICE_FILE_OPTIONS, ...GRAPH_OUTPUT_OPTIONS })
      .group(Object.keys(SOURCE_OPTIONS), "Graph:")
      .group(Object.keys(PRICE_FILE_OPTIONS), "Reading prices:")
      .group(Object.keys(GRAPH_OUTPUT_OPTIONS), "Output (a name that ends in .gz is compressed):")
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
