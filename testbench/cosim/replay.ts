/** Builds emitted SystemVerilog with an outside simulator, and replays a recording in it. */
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { EmittedDesign } from "../../rtl-model/toolchain/systemverilog/emit.js";
import { loopOptions } from "../../rtl-model/toolchain/verilator/loops.js";
import { HARNESS, harness, ICARUS_BENCH, icarusBench, VERILATOR_BENCH } from "./benches.js";
import type { Recorder } from "./recorder.js";
import { type CosimTool } from "./tools.js";
import { run, writeFiles } from "../../rtl-model/support/programs/run.js";

export interface Replay {
  /** The cycles compared: all, or up to the first difference. */
  readonly cycles: number;
  /** Spent on the timed cycles. */
  readonly seconds: number;
  readonly mismatch?: string;
}

/** A check is short, so the time to build counts most. Each C++ file spends a second on headers, so there are few. */
const QUICK_BUILD = [
  ...["--assert", "--x-assign", "0", "--output-split", "200000", "--output-split-cfuncs", "20000"],
  ...["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"],
];
const OBJECT_FOLDER = "obj_dir";

/** Verilator's own library by file name, as this process first built it. It takes longer than a small design does. */
const libraryObjects = new Map<string, Buffer>();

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
  signal?: AbortSignal,
): Promise<string> {
  await writeFiles(folder, sources);
  const build = ["--cc", "--exe", "--build", "-j", String(availableParallelism()), "--prefix", "Vharness"];
  await run(
    "verilator",
    [...build, "-Wno-lint", "-Wno-fatal", "--top-module", HARNESS, ...options, ...sources.keys()],
    folder,
    signal,
  );
  return join(folder, OBJECT_FOLDER, "Vharness");
}

async function runVerilator(
  folder: string,
  design: EmittedDesign,
  recorder: Recorder,
  signal?: AbortSignal,
): Promise<string> {
  const objects = join(folder, OBJECT_FOLDER);
  const reused = [...libraryObjects];
  await mkdir(objects);
  for (const [name, bytes] of reused) await writeFile(join(objects, name), bytes);
  const asBuilt = reused.flatMap(([name]) => ["-MAKEFLAGS", `--assume-old=${name}`]);
  const program = await buildWithVerilator(
    folder,
    verilatorSources(design, recorder),
    [...QUICK_BUILD, ...loopOptions(design), ...asBuilt],
    signal,
  );
  for (const name of await readdir(objects)) {
    if (/^verilated\w*\.o$/.test(name)) libraryObjects.set(name, await readFile(join(objects, name)));
  }
  return run(program, [], folder, signal);
}

async function runIcarus(
  folder: string,
  design: EmittedDesign,
  recorder: Recorder,
  signal?: AbortSignal,
): Promise<string> {
  const sources = sourcesOf(design, recorder).set("cosim-bench.sv", icarusBench(design, recorder));
  await writeFiles(folder, sources);
  await run("iverilog", ["-g2012", "-s", ICARUS_BENCH, "-o", "bench.vvp", ...sources.keys()], folder, signal);
  return run("vvp", ["-n", "bench.vvp"], folder, signal);
}

/** The recording must be closed, and lie in the folder. */
export async function replay(
  tool: CosimTool,
  folder: string,
  design: EmittedDesign,
  recorder: Recorder,
  signal?: AbortSignal,
): Promise<Replay> {
  await writeFiles(folder, design.headers);
  const runTool = tool === "icarus" ? runIcarus : runVerilator;
  return readReport(tool, await runTool(folder, design, recorder, signal), recorder);
}

export function readReport(tool: CosimTool, printed: string, recorder: Recorder): Replay {
  const { response, cycles: recorded } = recorder;
  const failure = FAILED_ASSERTION[tool].exec(printed)?.groups;
  if (failure) {
    // A `timescale in a user's file changes the unit in which Icarus prints.
    const unit = Number(/^time unit (\d+)$/m.exec(printed)?.[1] ?? 1);
    const cycle = recorder.cycleAt(Math.floor(Number(failure.time) / unit / 2));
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
