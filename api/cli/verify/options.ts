import type { InferredOptionTypes } from "yargs";
import { COVERAGE_OPTIONS } from "../options/coverage.js";
import { DESIGN_OPTIONS } from "../options/design.js";
import { numberOption, textOption } from "../options/kinds.js";
import { OUTPUT_OPTIONS } from "../options/output.js";
import { VCD_OPTIONS } from "../options/vcd.js";

export const BENCH_OPTIONS = {
  ...DESIGN_OPTIONS,
  design: textOption("A design's name or JSON file (default: paper; with --cosim or --mutate, a small one)"),
  seed: numberOption("seed", "Seed of all stimulus (default: 0)"),
  bench: textOption("Only the bench of exactly this name, even if it exercises no replaced module"),
  contract: {
    type: "boolean",
    describe: "Only the benches of ports, valid bits and reset, for a module that differs on purpose",
  },
  "only-replaced": { type: "boolean", describe: "Only the benches that exercise a replaced module" },
  list: { type: "boolean", describe: "List the benches, or with --mutate the faults, and run nothing" },
  cosim: textOption("Also replay a solve on the emitted SystemVerilog: verilator or icarus"),
} as const;

export const MUTATION_OPTIONS = {
  mutate: {
    type: "boolean",
    describe: "Plant faults in the circuit, or in your modules, and list those that no bench catches",
  },
  "all-faults": { type: "boolean", describe: "With --replace, plant faults in the stock modules too" },
  fault: textOption("Only the faults whose names hold this text"),
  sample: numberOption("sample", "Only this many faults, drawn by the seed"),
  prove: { type: "boolean", describe: "Prove each survivor equivalent, or find inputs that show it (needs Yosys)" },
  workers: numberOption("workers", "Threads (default: one a core, at most 8)"),
} as const;

export const CARD_COVERAGE_OPTIONS = {
  ...COVERAGE_OPTIONS,
  coverage: textOption("Also write a coverage file, which sbm coverage merges with others"),
  branches: {
    type: "boolean",
    describe: "Count branches too (default: with --replace, --cover, --min, --lcov, --coverage or --html)",
  },
} as const;

export const REPORT_OPTIONS = {
  ...OUTPUT_OPTIONS,
  junit: textOption("Also write the results to this file as JUnit XML"),
  ...VCD_OPTIONS,
  vcd: textOption("Write waveforms of the first bench that fails, or else of the first bench"),
} as const;

export type VerifyArguments = { readonly benches?: string[] } & InferredOptionTypes<
  typeof BENCH_OPTIONS & typeof MUTATION_OPTIONS & typeof CARD_COVERAGE_OPTIONS & typeof REPORT_OPTIONS
>;
