/** Runs the package from outside, as its users do. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { median } from "../../rtl-model/support/basics/numbers.js";
import type { Market } from "./market.js";

export const THIS_CHECKOUT = dirname(createRequire(import.meta.url).resolve("sbm-sim/package.json"));

const COLD_STARTS = 7;

/** The script of the `sbm` command. */
export function sbmOf(checkout = THIS_CHECKOUT): string {
  return join(checkout, "dist/api/cli/main.js");
}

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

/** On this build, or on that in the `dist` of another checkout. */
export function measure(workload: Workload, checkout = THIS_CHECKOUT): Measurement {
  const words = [join(checkout, "dist/api/benchmarks/workloads.js"), JSON.stringify(workload)];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8", maxBuffer: 2 ** 28 })) as Measurement;
}

/** The median time of `sbm solve` on a ring of 6 nodes, from starting Node to its exit. */
export function coldStartMs(): number {
  const folder = mkdtempSync(join(tmpdir(), "sbm-bench-"));
  try {
    const file = join(folder, "ring.dimacs");
    writeFileSync(file, "p edge 6 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 6\ne 6 1\n");
    const times = Array.from({ length: COLD_STARTS }, () => {
      const started = performance.now();
      execFileSync(process.execPath, [sbmOf(), "solve", file]);
      return performance.now() - started;
    });
    return median(times);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
