/** Peak memory of whole processes that solve 32,768 spins, and the time of the largest estimates. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { type Figure, rounded } from "../../testbench/benchmarks/figures.js";
import { MAX_SPINS } from "../../rtl-model/spec/design/design.js";
import { sbmOf } from "../../testbench/benchmarks/workload.js";
import { DESIGN, JOB, writeHalfDenseGraph, writeSparseGraph } from "./planted.js";

const THROUGH_API = fileURLToPath(new URL("./size-api.js", import.meta.url));
const USAGE_AT_EXIT = `data:text/javascript,import{writeSync}from"node:fs";import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>writeSync(3,JSON.stringify(process.resourceUsage())))`;

interface Finished {
  readonly output: { best?: { value: number } | null; planted?: number };
  readonly peakMB: number;
  readonly cpuSeconds: number;
}

function run(...words: string[]): Finished {
  const { output } = spawnSync(process.execPath, ["--import", USAGE_AT_EXIT, ...words], {
    stdio: ["ignore", "pipe", "ignore", "pipe"],
    maxBuffer: 2 ** 28,
  });
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(String(output[3])) as NodeJS.ResourceUsage;
  return {
    output: JSON.parse(String(output[1])) as Finished["output"],
    peakMB: (maxRSS * 1024) / 1e6,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
  };
}

function* solved(name: string, { output, peakMB, cpuSeconds }: Finished, planted = output.planted!): Generator<Figure> {
  const [value, detail] = [output.best?.value ?? 0, `${rounded(cpuSeconds)} s of processor time`];
  yield { name: `size, ${name}: peak memory`, value: peakMB, unit: "MB", atMost: 2000, detail };
  yield { name: `size, ${name}: shortfall`, value: planted - value, unit: "", atMost: 0, detail: `planted ${planted}` };
}

const settings = (design: object): string[] => Object.entries(design).flatMap((pair) => ["--set", pair.join("=")]);

await runApiSection(async function* () {
  for (const preset of ["paper", "gbsb2025"]) {
    const { cpuSeconds } = run(sbmOf(), "estimate", "--design", preset, ...settings({ spins: MAX_SPINS }), "--json");
    yield { name: `size, estimate of 131,072 spins on ${preset}`, value: cpuSeconds, unit: "s", atMost: 2 };
  }
  const folder = mkdtempSync(join(tmpdir(), "sbm-size-"));
  const job = [...settings(DESIGN), ...Object.entries(JOB).flatMap(([key, value]) => [`--${key}`, String(value)])];
  const solve = (file: string, ...more: string[]): Finished => run(sbmOf(), "solve", file, ...job, ...more, "--json");
  try {
    const [sparse, dense] = ["sparse.txt", "dense.b"].map((name) => join(folder, name));
    const [sparseCut, denseCut] = [writeSparseGraph(sparse), writeHalfDenseGraph(dense)];
    yield* solved("sparse cut", solve(sparse, "--steps", "200"), sparseCut);
    yield* solved("half-dense cut", solve(dense, "--steps", "40", "--problem", "maxcut"), denseCut);
  } finally {
    rmSync(folder, { recursive: true });
  }
  yield* solved("complete ±1, API", run(THROUGH_API));
});
