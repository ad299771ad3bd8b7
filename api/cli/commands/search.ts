import { defineCommand } from "../command.js";
import { FAST_MACHINE_OPTIONS } from "../options/machine.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { DEMO_OPTION, PROBLEM_OPTIONS } from "../options/problem.js";
import { LIKE_JOB_OPTIONS } from "../options/stream.js";
import { STUDY_OPTIONS } from "../options/study.js";
import { SEARCH_OPTIONS, SEARCH_OUTPUT_OPTIONS, SEARCHED_JOB_OPTIONS } from "../search/options.js";

export const searchCommand = defineCommand({
  usage: "search [files..]",
  summary: "Find the best design and job parameters that meet a specification",
  groups: {
    "Search:": SEARCH_OPTIONS,
    "Job:": SEARCHED_JOB_OPTIONS,
    "Stream (of 1,000 jobs if only its other options or figures are named):": LIKE_JOB_OPTIONS,
    "Machine:": FAST_MACHINE_OPTIONS,
    "Problem:": { ...DEMO_OPTION, ...PROBLEM_OPTIONS },
    "Prices:": { ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS },
    "Running:": STUDY_OPTIONS,
    "Output:": SEARCH_OUTPUT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("files", { type: "string", array: true, describe: "Problems that the winner must all solve" })
      .epilogue(
        [
          "The arithmetic, the circuit's shape, runs, steps, dt, eta and the penalty are searched, except",
          "those that are given. --vary lists a key's values, or adds a key.",
          "",
          "Examples:",
          "  sbm search graph.clq --target 34 --where 'latencyMs < 1' --objective min:logic",
          "  sbm search G1.txt G43.txt --target 11600,6640 --objective 'latencyMs * logic' --set clockMHz=max",
          "  sbm search G22.txt --target 13300 --vary algorithm=dsb,gbsb --vary jMemory=onchip,ddr4 --budget 1000",
          "  sbm search graph.clq --target 34 --vary replace.fw=stock,my-wall.ts --save-design card.json",
          "",
          "Exit status: 0 done; 1 nothing qualifies, or a Slurm task failed; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../search/run.js")).runSearch(args),
});
