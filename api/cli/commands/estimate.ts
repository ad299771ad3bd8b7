import { defineCommand } from "../command.js";
import { TIMING_OPTIONS } from "../estimate/options.js";
import { TOGGLE_RATE_OPTION } from "../options/energy.js";
import { SIZED_JOB_OPTIONS } from "../options/job.js";
import { MACHINE_OPTIONS } from "../options/machine.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import { LIKE_JOB_OPTIONS } from "../options/stream.js";

export const estimateCommand = defineCommand({
  usage: "estimate",
  summary: "Give a design's cycles, latency, bottleneck, resources and energy without simulating it",
  groups: {
    "Job:": SIZED_JOB_OPTIONS,
    "Stream:": LIKE_JOB_OPTIONS,
    "Machine:": MACHINE_OPTIONS,
    "Energy:": TOGGLE_RATE_OPTION,
    "Output:": { ...TIMING_OPTIONS, ...OUTPUT_OPTIONS },
  },
  options: (parser) =>
    parser.epilogue(
      [
        "Examples:",
        "  sbm estimate --size 2026 --html report.html",
        "  sbm estimate --jobs 1000 --set spins=1024 --set jBanks=2 --rate 50",
        "  sbm estimate --set clockMHz=max --paths 5",
        "  sbm estimate --size 4096 --design fpl2019 --runs 1 --host ideal",
        "  sbm estimate --size 8192 --set spins=8192 --set format=fixed --set jBits=2 --json",
        "",
        "Exit status: 0 done, whether or not the design fits; 2 bad input or usage.",
      ].join("\n"),
    ),
  run: async (args) => (await import("../estimate/run.js")).runEstimate(args),
});
