/** Runs the package from outside, as its users do. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Market } from "./market.js";

export const THIS_CHECKOUT = dirname(createRequire(import.meta.url).resolve("sbm-sim/package.json"));

export interface Workload {
  readonly engine: "rtl" | "fast";
  /** A dense real-valued J, a graph of mean degree 20, or a market's graph. */
  readonly problem: "real" | "sparse" | Market;
  readonly spins: number;
  /** Other design keys. */
  readonly design?: Readonly<Record<string, string | number>>;
  readonly runs: number;
  readonly workers: number;
  readonly repeats: number;
  /** That many jobs with different seeds, instead of one. */
  readonly batch?: number;
  /** Files of modules, by the names of those that they replace. */
  readonly replace?: Readonly<Record<string, string>>;
}

export interface Measurement {
  /** Each repeat's whole call: mapping, upload, compute, download and checking. */
  readonly callMs: readonly number[];
  /** Core cycles in one call. */
  readonly cycles: number;
  /** The projected latency of one job. */
  readonly cardMs: number;
  readonly peakMB: number;
  /** Every run's result and hash, the counters and the latency, as text to compare. */
  readonly outcome: string;
}

function runNode(script: string, ...args: string[]): string {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return execFileSync(process.execPath, [path, ...args], { encoding: "utf8", maxBuffer: 2 ** 28 });
}

/** On this build, or on that in the `dist` of another checkout. */
export function measure(workload: Workload, checkout?: string): Measurement {
  const dist = checkout === undefined ? "../.." : pathToFileURL(join(checkout, "dist")).href;
  return JSON.parse(runNode(`${dist}/api/benchmarks/workloads.js`, JSON.stringify(workload))) as Measurement;
}

/** The median time of `sbm solve` on a ring of 6 nodes, from starting Node to its exit. */
export function coldStartMs(tries = 7): number {
  const folder = mkdtempSync(join(tmpdir(), "sbm-bench-"));
  try {
    const file = join(folder, "ring.dimacs");
    writeFileSync(file, "p edge 6 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 6\ne 6 1\n");
    const times = Array.from({ length: tries }, () => {
      const started = performance.now();
      runNode("../../api/cli/main.js", "solve", file);
      return performance.now() - started;
    });
    return times.sort((a, b) => a - b)[tries >> 1];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
