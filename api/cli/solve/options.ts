import type { InferredOptionTypes } from "yargs";
import type { EnergyArguments } from "../options/energy.js";
import type { JOB_OPTIONS, TUNE_OPTIONS } from "../options/job.js";
import { listOption, numberOption, textOption } from "../options/kinds.js";
import { CROSS_CHECK_OPTION, FAST_WORKERS_OPTION, MACHINE_OPTIONS } from "../options/machine.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import type { ProblemSource } from "../options/problem.js";
import type { VcdArguments } from "../options/vcd.js";

export const POLISH_OPTION = {
  polish: { type: "boolean", describe: "Also repair and improve the result on the host, and show both" },
} as const;

export const SOLVE_MACHINE_OPTIONS = {
  ...MACHINE_OPTIONS,
  engine: textOption("rtl (default) clocks the circuit; fast gives the same sooner; verilator runs its SystemVerilog"),
  ...FAST_WORKERS_OPTION,
  ...CROSS_CHECK_OPTION,
};

export const FAULT_OPTIONS = {
  inject: listOption("Inject a fault, placed by --seed: a KIND below; repeatable, or with commas"),
  retries: numberOption("retries", "Times to start over after a fault (default: 3)"),
  "trace-host": { type: "boolean", describe: "Log each driver call and packet to standard error" },
  "trace-file": textOption("Write that log to this file instead"),
} as const;

export const SOLVE_OUTPUT_OPTIONS = {
  full: { type: "boolean", describe: "Print the whole selection, however long" },
  ...OUTPUT_OPTIONS,
} as const;

export type SolveArguments = ProblemSource &
  VcdArguments &
  EnergyArguments &
  InferredOptionTypes<typeof TUNE_OPTIONS & typeof POLISH_OPTION & typeof FAULT_OPTIONS> &
  InferredOptionTypes<typeof JOB_OPTIONS & typeof SOLVE_MACHINE_OPTIONS & typeof SOLVE_OUTPUT_OPTIONS>;
