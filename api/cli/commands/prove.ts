import { defineCommand } from "../command.js";
import { PROOF_OPTIONS, REPORT_OPTIONS, SUBJECT_OPTIONS } from "../prove/options.js";

export const proveCommand = defineCommand({
  usage: "prove",
  summary: "Prove a design's stock properties, a replacement, or a module of your own",
  groups: {
    "What to prove:": SUBJECT_OPTIONS,
    "The proof:": PROOF_OPTIONS,
    "Output:": REPORT_OPTIONS,
  },
  options: (parser) =>
    parser.epilogue(
      [
        "Examples:",
        "  sbm prove --set format=fixed",
        "  sbm prove --replace fw=wall.sv --vcd wall.vcd",
        "  sbm prove --module arbiter.sv --parameter PORTS=4 --covers --depth 40",
        "  sbm prove --module new.sv --equals old.sv",
        "",
        "Exit status: 0 all proved; 1 a property failed or is unknown; 2 bad input or usage.",
      ].join("\n"),
    ),
  run: async (args) => (await import("../prove/run.js")).runProve(args),
});
