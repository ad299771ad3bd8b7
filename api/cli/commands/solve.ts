import { defineCommand } from "../command.js";
import { VCD_OPTIONS } from "../options/vcd.js";
import { JOB_OPTIONS, MACHINE_OPTIONS, OUTPUT_OPTIONS, PROBLEM_OPTIONS } from "../solve/options.js";

export const solveCommand = defineCommand({
  usage: "solve [file]",
  summary: "Solve a DIMACS graph, or the market graph of a price table",
  options: (parser) =>
    parser
      .positional("file", { type: "string", describe: "A DIMACS graph or a wide price table, plain or gzip" })
      .options({ ...PROBLEM_OPTIONS, ...JOB_OPTIONS, ...MACHINE_OPTIONS, ...OUTPUT_OPTIONS, ...VCD_OPTIONS })
      .group(Object.keys(PROBLEM_OPTIONS), "Problem:")
      .group(Object.keys(JOB_OPTIONS), "Job:")
      .group(Object.keys(MACHINE_OPTIONS), "Machine:")
      .group(Object.keys(OUTPUT_OPTIONS), "Output:")
      .group(
        Object.keys(VCD_OPTIONS),
        "Waveforms (by default the controller and TE, for the core's first 10,000 cycles):",
      )
      .epilogue(
        [
          "Examples:",
          "  sbm solve --demo --runs 1",
          "  sbm solve graph.clq --seed 7 --json",
          "  sbm solve prices.csv.gz --theta 0.25 --from 2015-06 --to 2018-05",
          "  sbm solve graph.clq --set spins=256 --set pb=4 --host ideal --out result.json",
          "  sbm solve graph.clq --vcd dma.vcd --vcd-signals 'dma.*' --vcd-from 0",
          "",
          "Exit status: 0 done; 1 no valid run, or a device fault; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../solve/run.js")).runSolve(args),
});
