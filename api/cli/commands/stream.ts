import { defineCommand } from "../command.js";
import { TOGGLE_RATE_OPTION } from "../options/energy.js";
import { JOB_OPTIONS } from "../options/job.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { DEMO_OPTION, PROBLEM_OPTIONS } from "../options/problem.js";
import { VCD_OPTIONS } from "../options/vcd.js";
import { FAULT_OPTIONS } from "../solve/options.js";
import { STREAM_MACHINE_OPTIONS, STREAM_OPTIONS } from "../stream/options.js";

export const streamCommand = defineCommand({
  usage: "stream [files..]",
  summary: "Solve a batch of jobs on one card, and give jobs a second, queueing and what limits them",
  groups: {
    "Stream:": STREAM_OPTIONS,
    "Problems:": { ...DEMO_OPTION, ...PROBLEM_OPTIONS },
    "Prices:": { ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS },
    "Each job:": JOB_OPTIONS,
    "Machine:": STREAM_MACHINE_OPTIONS,
    "Faults in each job, and the host:": FAULT_OPTIONS,
    "Energy:": TOGGLE_RATE_OPTION,
    "Output:": OUTPUT_OPTIONS,
    "Waveforms, with --engine rtl:": VCD_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("files", { type: "string", array: true, describe: "Problems, as solve reads them" })
      .epilogue(
        [
          "Examples:",
          "  sbm stream --demo --jobs 3 --runs 1",
          "  sbm stream a.clq b.clq c.clq --set spins=1024 --set jBanks=2 --html stream.html",
          "  sbm stream graph.clq --jobs 50 --rate 400 --json",
          "",
          "Exit status: 0 done; 1 a job has no valid run, or a device fault; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../stream/run.js")).runStreamCommand(args),
});
