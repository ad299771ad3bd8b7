import { wrapWords } from "../../../reports/text/layout.js";
import { FAULT_KINDS, RING_FAULT_KINDS } from "../../../rtl-model/board/faults/plan.js";
import { defineCommand } from "../command.js";
import { ENERGY_OPTIONS } from "../options/energy.js";
import { JOB_OPTIONS, TUNE_OPTIONS } from "../options/job.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { DEMO_OPTION, FILE_POSITIONAL, PROBLEM_OPTIONS } from "../options/problem.js";
import { VCD_OPTIONS } from "../options/vcd.js";
import { FAULT_OPTIONS, POLISH_OPTION, SOLVE_MACHINE_OPTIONS, SOLVE_OUTPUT_OPTIONS } from "../solve/options.js";

export const solveCommand = defineCommand({
  usage: "solve [file]",
  summary: "Solve a problem file, or the market graph of a price table",
  groups: {
    "Problem:": { ...DEMO_OPTION, ...PROBLEM_OPTIONS },
    "Prices:": { ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS },
    "Job:": { ...JOB_OPTIONS, ...TUNE_OPTIONS, ...POLISH_OPTION },
    "Machine:": SOLVE_MACHINE_OPTIONS,
    "Faults and the host:": FAULT_OPTIONS,
    "Energy:": ENERGY_OPTIONS,
    "Output:": SOLVE_OUTPUT_OPTIONS,
    "Waveforms (by default the controller and TE, for the core's first 10,000 cycles):": VCD_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("file", FILE_POSITIONAL)
      .epilogue(
        [
          "Kinds of fault:",
          ...wrapWords([...FAULT_KINDS, "random"], 76).map((line) => `  ${line}`),
          `  and with fpgas above 1: ${RING_FAULT_KINDS.join(", ")}`,
          "",
          "Examples:",
          "  sbm solve --demo --runs 1 --html report.html",
          "  sbm solve graph.clq --problem clique --seed 7 --json",
          "  sbm solve MANN_a27.clq --problem clique --tune --polish",
          "  sbm solve G22.txt --engine fast --set algorithm=dsb",
          "  cat matrix.csv | sbm solve - --problem qubo --maximize",
          "  sbm solve prices.csv.gz --theta 0.25 --from 2015-06 --to 2018-05",
          "  sbm solve graph.clq --set spins=256 --set pb=4 --host ideal --out result.json",
          "  sbm solve graph.clq --vcd dma.vcd --vcd-signals 'dma.*' --vcd-from 0",
          "  sbm solve graph.clq --activity --saif card.saif",
          "  sbm solve graph.clq --inject flipped-memory --inject random --trace-host",
          "",
          "Exit status: 0 done; 1 no valid run, or a device fault; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../solve/run.js")).runSolve(args),
});
