/**
 * What `npm run bench` times through the public API. Each workload runs in a process of its own, so that its peak
 * memory is its own: `node workloads.js '<Workload as JSON>'` prints a `Measurement`.
 */
import type { Measurement, Workload } from "../../testbench/benchmarks/workload.js";
import { ising, loadProblem, mis, openMachine, type Problem, solveBatch, type SolveResult } from "../index.js";

function uniformNumbers(): () => number {
  let state = 1;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
}

function denseRealProblem(size: number): Problem {
  const next = uniformNumbers();
  const J = Array.from({ length: size }, () => new Float32Array(size));
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) J[i][j] = J[j][i] = next();
  return ising({ J });
}

function sparseGraph(size: number): Problem {
  const next = uniformNumbers();
  const node = (): number => Math.floor(((next() + 1) / 2) * size);
  const pairs = Array.from({ length: 10 * size }, (): [number, number] => [node(), node()]);
  return mis({ nodes: size, edges: pairs.filter(([a, b]) => a !== b) });
}

async function problemFor({ problem, spins }: Workload): Promise<Problem> {
  if (problem === "real") return denseRealProblem(spins);
  if (problem === "sparse") return sparseGraph(spins);
  return (await loadProblem(problem.prices, { theta: 0.25, from: "2015-06", to: "2018-05" })).problem;
}

async function measure(workload: Workload): Promise<Measurement> {
  const { engine, spins, runs, workers, repeats, batch, replace } = workload;
  const problem = await problemFor(workload);
  const options = { engine, workers, design: { spins }, replace };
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
