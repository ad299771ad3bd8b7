import { defineCommand } from "../command.js";
import { COMPARE_MACHINE_OPTIONS, DRAW_OPTIONS, GRAPH_OPTIONS, SOLVER_OPTIONS } from "../compare/options.js";
import { JOB_OPTIONS, TUNE_OPTIONS } from "../options/job.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import { PRICE_FILE_OPTIONS } from "../options/prices.js";

export const compareCommand = defineCommand({
  usage: "compare [files..]",
  summary: "Set the SBM beside conventional solvers of the maximum independent set",
  groups: {
    "Graphs:": GRAPH_OPTIONS,
    "Prices:": { ...DRAW_OPTIONS, ...PRICE_FILE_OPTIONS },
    "Conventional solvers:": SOLVER_OPTIONS,
    "The SBM's job:": { ...JOB_OPTIONS, ...TUNE_OPTIONS },
    "Machine:": COMPARE_MACHINE_OPTIONS,
    "Output:": OUTPUT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("files", { type: "string", array: true, describe: "Graphs, or one price table to draw graphs from" })
      .epilogue(
        [
          "Examples:",
          "  sbm compare --demo --sizes 50,100 --graphs 3 --html comparison.html",
          "  sbm compare prices.csv.gz --sizes 99,222 --theta 0.25 --json",
          "  sbm compare keller4.clq C125.9.clq --problem clique --tune --time-limit 60",
          "  sbm compare graph.mis --solvers ils,networkx --python /usr/bin/python3",
          "",
          "Exit status: 0 done, whoever wins; 1 a device fault; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../compare/run.js")).runCompare(args),
});
