import { defineCommand } from "../command.js";
import { BENCH_OPTIONS, CARD_JOB_OPTIONS, EMIT_OPTIONS } from "../emit/options.js";
import { FILE_POSITIONAL } from "../options/problem.js";

export const emitCommand = defineCommand({
  usage: "emit [file]",
  summary: "Write the card, or a module of your own, as SystemVerilog",
  groups: {
    "Self-checking bench:": BENCH_OPTIONS,
    "The job that it replays:": CARD_JOB_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("file", { ...FILE_POSITIONAL, describe: "With --testbench, the problem that the card solves" })
      .options(EMIT_OPTIONS)
      .epilogue(
        [
          "Examples:",
          "  sbm emit --out rtl",
          "  sbm emit --out rtl --set spins=256 --floats dpi",
          "  sbm emit --out rtl --module filter.mjs --parameter taps=8",
          "  sbm emit --out rtl --design tiny --testbench",
          "  sbm emit graph.clq --out rtl --design tiny --testbench --steps 100",
          "  sbm emit --out rtl --testbench --module wall.sv --bench wall-bench.mjs",
          "",
          "Exit status: 0 done; 1 the bench to export fails; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../emit/run.js")).runEmit(args),
});
