import { defineCommand } from "../command.js";
import { BENCH_OPTIONS, CARD_COVERAGE_OPTIONS, MUTATION_OPTIONS, REPORT_OPTIONS } from "../verify/options.js";

export const verifyCommand = defineCommand({
  usage: "verify [benches..]",
  summary: "Run the SBM's benches on a design",
  groups: {
    "Benches:": BENCH_OPTIONS,
    "Mutation:": MUTATION_OPTIONS,
    "Coverage:": CARD_COVERAGE_OPTIONS,
    "Output:": REPORT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("benches", {
        type: "string",
        array: true,
        describe: "Only the benches whose name or test-plan item holds one of these words",
      })
      .epilogue(
        [
          "Examples:",
          "  sbm verify --set spins=256 --set pb=4 --junit results.xml",
          "  sbm verify wall --seed 7 --vcd wall.vcd",
          "  sbm verify --design tiny --replace fw=wall.sv --only-replaced --mutate --html wall.html",
          "  sbm verify --cosim verilator",
          "  sbm verify --mutate --sample 20",
          "",
          "Exit status: 0 passed; 1 a bench failed, or too few faults caught or goals covered; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../verify/run.js")).runVerify(args),
});
