import { defineCommand } from "../command.js";
import { FAST_MACHINE_OPTIONS } from "../options/machine.js";
import { MARKET_OPTIONS, PRICE_FILE_OPTIONS } from "../options/prices.js";
import { DEMO_OPTION, FILE_POSITIONAL, PROBLEM_OPTIONS } from "../options/problem.js";
import { LIKE_JOB_OPTIONS } from "../options/stream.js";
import { STUDY_OPTIONS } from "../options/study.js";
import { GRID_OPTIONS, SWEEP_OUTPUT_OPTIONS, SWEPT_JOB_OPTIONS } from "../sweep/options.js";

export const sweepCommand = defineCommand({
  usage: "sweep [file]",
  summary: "Compare many designs and mark their Pareto front; with a file, their solutions too",
  groups: {
    "Sweep:": GRID_OPTIONS,
    "Job:": SWEPT_JOB_OPTIONS,
    "Stream (of 1,000 jobs if only its other options or figures are named):": LIKE_JOB_OPTIONS,
    "Machine:": FAST_MACHINE_OPTIONS,
    "Problem:": { ...DEMO_OPTION, ...PROBLEM_OPTIONS },
    "Prices:": { ...MARKET_OPTIONS, ...PRICE_FILE_OPTIONS },
    "Running:": STUDY_OPTIONS,
    "Output:": SWEEP_OUTPUT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("file", FILE_POSITIONAL)
      .epilogue(
        [
          "Any design or host key can be varied, as can the job's options, design and host.",
          "",
          "Examples:",
          "  sbm sweep --vary pc=16:128:x2 --vary pb=4,8 --html front.html",
          "  sbm sweep --vary pr=1:64:x2 --vary pc=8:512:x2 --where 'macs == 4096 and fits' --csv splits.csv",
          "  sbm sweep --set spins=1024 --vary jBanks=1,2 --vary pb=4,8 --objectives jobsPerSecond,ramBlocks",
          "  sbm sweep --demo --set format=fixed --vary xBits=8,12,16 --vary algorithm=bsb,dsb",
          "  sbm sweep --demo --vary replace.fw=stock,wall.ts --columns mean,cyclesPerStep,logic,plausibleMHz",
          "  sbm sweep G22.txt --vary steps=100:10000:x10 --runs 100 --target 13359 --objectives ttsMs",
          "  sbm sweep graph.clq --vary penalty=1.5,2,4 --vary pc=16,64 --auto --objectives 'ttsMs * logic'",
          "  sbm sweep G22.txt --vary dt=0.25:1.25:0.25 --checkpoint dt.checkpoint",
          "  sbm sweep G22.txt --vary seed=1:200 --executor slurm --sbatch partition=short --sbatch time=30",
          "",
          "Exit status: 0 done; 1 no point is left, or a Slurm task failed; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../sweep/run.js")).runSweep(args),
});
