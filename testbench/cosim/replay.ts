/** Builds emitted SystemVerilog with an outside simulator, and replays a recording in it. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { EmittedDesign } from "../../rtl-model/systemverilog/emit.js";
import { HARNESS, harness, ICARUS_BENCH, icarusBench, VERILATOR_BENCH } from "./benches.js";
import type { Recorder } from "./recorder.js";
import { type CosimTool, run, writeFiles } from "./tools.js";

export interface Replay {
  /** The cycles compared: all, or up to the first difference. */
  readonly cycles: number;
  /** Spent on the timed cycles. */
  readonly seconds: number;
  readonly mismatch?: string;
}

/** A check is short, so the time to build counts most. */
const QUICK_BUILD = ["--assert", "--unroll-stmts", "1", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"];

const FAILED_ASSERTION: Record<CosimTool, RegExp> = {
  verilator: /^\[(?<time>\d+)\] .*assertion (?<name>\w+) failed/m,
  icarus: /assertion (?<name>\w+) failed\s+Time: (?<time>\d+)/,
};

function sourcesOf(design: EmittedDesign, recorder: Recorder): Map<string, string> {
  return new Map([...design.files, ["cosim-harness.sv", harness(design, recorder)]]);
}

export function verilatorSources(design: EmittedDesign, recorder: Recorder): Map<string, string> {
  return sourcesOf(design, recorder).set("cosim-bench.cpp", VERILATOR_BENCH);
}

/** Returns the path of the program. */
export async function buildWithVerilator(
  folder: string,
  sources: Map<string, string>,
  options: readonly string[],
): Promise<string> {
  await writeFiles(folder, sources);
  const build = ["--cc", "--exe", "--build", "-j", String(availableParallelism()), "--prefix", "Vharness"];
  await run(
    "verilator",
    [...build, "-Wno-lint", "-Wno-fatal", "--top-module", HARNESS, ...options, ...sources.keys()],
    folder,
  );
  return join(folder, "obj_dir", "Vharness");
}

async function runIcarus(folder: string, design: EmittedDesign, recorder: Recorder): Promise<string> {
  const sources = sourcesOf(design, recorder).set("cosim-bench.sv", icarusBench(recorder));
  await writeFiles(folder, sources);
  await run("iverilog", ["-g2012", "-s", ICARUS_BENCH, "-o", "bench.vvp", ...sources.keys()], folder);
  return run("vvp", ["-n", "bench.vvp"], folder);
}

/** The recording must be closed, and lie in the folder. */
export async function replay(
  tool: CosimTool,
  folder: string,
  design: EmittedDesign,
  recorder: Recorder,
): Promise<Replay> {
  if (tool === "icarus") return readReport(tool, await runIcarus(folder, design, recorder), recorder);
  const program = await buildWithVerilator(folder, verilatorSources(design, recorder), QUICK_BUILD);
  return readReport(tool, await run(program, [], folder), recorder);
}

export function readReport(tool: CosimTool, printed: string, { response, cycles: recorded }: Recorder): Replay {
  const failure = FAILED_ASSERTION[tool].exec(printed)?.groups;
  if (failure) {
    const cycle = Math.floor(Number(failure.time) / 2);
    return {
      cycles: cycle + 1,
      seconds: 0,
      mismatch: `assertion ${failure.name} fails in ${tool} alone, in cycle ${cycle}`,
    };
  }
  const [, verdict, count, seconds] = /^replay (equal|differs) (\d+) ?(.*)$/m.exec(printed) ?? [];
  const cycles = Number(count);
  if (verdict === "differs") {
    const words = [...printed.matchAll(/^word (\w+) (\w+)$/gm)];
    const [wanted, found] = [1, 2].map((column) => words.map((word) => word[column]).join(""));
    const { signal, expected, actual } = response.firstDifference(wanted, found);
    const mismatch = `${signal} differs in cycle ${cycles}: expected ${expected}, but ${tool} gives ${actual}`;
    return { cycles: cycles + 1, seconds: 0, mismatch };
  }
  if (cycles !== recorded) throw new Error(`${tool} did not replay all ${recorded} cycles:\n${printed}`);
  return { cycles, seconds: Number(seconds) };
}
