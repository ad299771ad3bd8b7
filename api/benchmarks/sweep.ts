/** `sbm sweep` without a problem, from starting Node to its exit. */
import { execFileSync } from "node:child_process";
import type { SweepResult } from "../../reports/sweep/result.js";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import type { Figure } from "../../testbench/benchmarks/figures.js";
import { sbmOf } from "../../testbench/benchmarks/workload.js";

const POINTS = 1000;

/** Every point is another circuit, so none can borrow another's count. */
const GRID = ["pc=8:128:x2", "pr=2:32:x2", "pb=2:16:x2", "format=fp32,fixed", "addLatency=1:5"];

function timeSweep(name: string, words: readonly string[], atMost?: number): Figure {
  const started = performance.now();
  const command = [sbmOf(), "sweep", ...GRID.flatMap((axis) => ["--vary", axis]), ...words, "--json"];
  const output = execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 28 });
  const value = (performance.now() - started) / 1000;
  const { points } = JSON.parse(output) as SweepResult;
  if (points.length !== POINTS) throw new Error(`the sweep measured ${points.length} points, not ${POINTS}`);
  return { name, value, unit: "s", atMost };
}

await runApiSection(async function* () {
  yield timeSweep("sweep, 1,000 designs", [], 10);
  yield timeSweep("sweep, 1,000 designs on one thread", ["--workers", "1"]);
});
