import {
  BACKTEST_MACHINE_OPTIONS,
  BACKTEST_OUTPUT_OPTIONS,
  BENCHMARK_OPTIONS,
  STRATEGY_OPTIONS,
} from "../backtest/options.js";
import { defineCommand } from "../command.js";
import { JOB_OPTIONS } from "../options/job.js";
import { PRICE_FILE_OPTIONS } from "../options/prices.js";
import { STUDY_OPTIONS } from "../options/study.js";

export const backtestCommand = defineCommand({
  usage: "backtest [prices]",
  summary: "Simulate the portfolio that holds each month's largest independent set",
  groups: {
    "Strategy:": STRATEGY_OPTIONS,
    "Benchmarks:": BENCHMARK_OPTIONS,
    "Job:": JOB_OPTIONS,
    "Machine:": BACKTEST_MACHINE_OPTIONS,
    "Prices:": PRICE_FILE_OPTIONS,
    "Running:": STUDY_OPTIONS,
    "Output:": BACKTEST_OUTPUT_OPTIONS,
  },
  options: (parser) =>
    parser
      .positional("prices", { type: "string", describe: "A price file, workbook or folder; - for standard input" })
      .epilogue(
        [
          "A checkpoint holds the chosen stocks, so weights, cost, benchmarks and output may change on resuming.",
          "",
          "Examples:",
          "  sbm backtest --demo --html demo.html",
          "  sbm backtest prices.csv --from 2013-04 --to 2023-03 --theta 0.23 --weights ew,ivw",
          "  sbm backtest prices.csv --theta 0.18:0.36:0.01 --index topix.csv --checkpoint study.checkpoint",
          "  sbm backtest prices.csv --caps caps.csv --caps-date 2025-02-01 --difr 2023-01:2024-04",
          "  sbm backtest prices/ --window 12 --rebalance 3 --cost 0.25% --trades-csv trades.csv",
          "",
          "Exit status: 0 done; 1 no stock was ever chosen, or a Slurm task failed; 2 bad input or usage.",
        ].join("\n"),
      ),
  run: async (args) => (await import("../backtest/run.js")).runBacktest(args),
});
