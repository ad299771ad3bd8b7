/** What a stream of jobs costs to estimate and to solve. */
import { execFileSync } from "node:child_process";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import type { Figure } from "../../testbench/benchmarks/figures.js";
import { sbmOf } from "../../testbench/benchmarks/workload.js";
import { demoProblem, openMachine } from "../index.js";

const ESTIMATES = {
  paper: "",
  "two banks, just over full load": "--set jBanks=2 --rate 21.43",
  "two clocks": "--design gbsb2025 --set jBanks=2",
  "a ring of 8": "--set spins=4096 --set fpgas=8 --set jBanks=2 --rate 20",
};

/** From starting Node to its exit. */
function timeEstimate(name: string, words: string): Figure {
  const started = performance.now();
  execFileSync(process.execPath, [sbmOf(), "estimate", "--jobs", "1e12", ...words.split(" ").filter(Boolean)], {
    stdio: "ignore",
  });
  return { name: `estimate of 10¹² jobs, ${name}`, value: (performance.now() - started) / 1000, unit: "s", atMost: 2 };
}

async function streamOverSolves(): Promise<Figure> {
  const problems = await Promise.all(
    [0.2, 0.25, 0.3].map(async (theta) => (await demoProblem({ theta, stocks: 1024 })).problem),
  );
  const jobs = [...problems, ...problems, ...problems].map((problem, seed) => ({ problem, seed, runs: 4 }));
  const machine = await openMachine({ design: { spins: 1024, jBanks: 2 }, engine: "fast", workers: 1 });
  const times: number[] = [];
  // The first round warms both up.
  for (let round = 0; round < 2; round++) {
    const started = performance.now();
    await machine.solveStream(jobs);
    const streamed = performance.now();
    for (const { problem, ...parameters } of jobs) await machine.solve(problem, parameters);
    times[round] = (streamed - started) / (performance.now() - streamed);
  }
  await machine.close();
  return { name: "fast, a stream of synthetic graphs", value: times[1], unit: "x its jobs alone", atMost: 1.2 };
}

await runApiSection(async function* () {
  for (const [name, words] of Object.entries(ESTIMATES)) yield timeEstimate(name, words);
  yield await streamOverSolves();
});
