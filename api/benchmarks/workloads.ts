/**
 * What `npm run bench` times through the public API. Each workload runs in a process of its own, so that its peak
 * memory is its own: `node workloads.js '<Workload as JSON>'` prints a `Measurement`.
 */
import type { Measurement, Workload } from "../../testbench/benchmarks/workload.js";
import { openMachine, type Problem, solveBatch, type SolveResult } from "../index.js";
import { marketGraph } from "./market.js";
import { denseProblem, sparseGraph } from "./random-problems.js";

async function problemFor({ problem, spins }: Workload): Promise<Problem> {
  if (problem === "real") return denseProblem(spins);
  if (problem === "sparse") return sparseGraph(spins);
  return marketGraph(problem);
}

async function measure(workload: Workload): Promise<Measurement> {
  const { engine, spins, runs, workers, repeats, batch, replace } = workload;
  const problem = await problemFor(workload);
  const options = { engine, workers, design: { spins, ...workload.design }, replace };
  const machine = batch ? undefined : await openMachine(options);
  const jobs = Array.from({ length: batch ?? 0 }, (_, seed) => ({ problem, runs, seed }));

  const callMs: number[] = [];
  let results: SolveResult[] = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const started = performance.now();
    results = machine ? [await machine.solve(problem, { runs })] : await solveBatch(jobs, options);
    callMs.push(performance.now() - started);
  }
  await machine?.close();
  return {
    callMs,
    cycles: results.reduce((sum, result) => sum + result.cycles.total, 0),
    cardMs: results[0].latency.totalMs,
    peakMB: (process.resourceUsage().maxRSS * 1024) / 1e6,
    outcome: JSON.stringify(
      results.map(({ runs: all, cycles, latency }) => [all, cycles, latency.parts.map((part) => part.ms)]),
    ),
  };
}

console.log(JSON.stringify(await measure(JSON.parse(process.argv[2]) as Workload)));
