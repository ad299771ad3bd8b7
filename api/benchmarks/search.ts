/** `search` on real problems, each winner tried again on other seeds, and against a sweep of a whole grid. */
import { join } from "node:path";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { SEARCHED } from "../../testbench/benchmarks/data.js";
import { type Figure, rounded } from "../../testbench/benchmarks/figures.js";
import { type Market, onTokyo } from "../../testbench/benchmarks/market.js";
import { describeChanges } from "../../reports/search/wording.js";
import { type Candidate, loadProblem, openMachine, type Problem, search, solve, sweep } from "../index.js";
import { marketGraph } from "./market.js";

const CONFIDENCE = 0.9;
const FRESH_JOBS = 100;
/** A job that is just good enough succeeds less often than this in 100 tries one time in 100. */
const LEAST_SUCCESSES = 83;

async function freshSuccesses(problem: Problem, { design, parameters }: Candidate, target: number): Promise<number> {
  const machine = await openMachine({ design, engine: "fast" });
  let successes = 0;
  for (let seed = 0; seed < FRESH_JOBS; seed++) {
    const { best } = await machine.solve(problem, { ...parameters, seed });
    if (best && best.value >= target) successes++;
  }
  await machine.close();
  return successes;
}

async function* cheapest(
  name: string,
  problem: Problem,
  target: number,
  limitMs: number,
  most?: number,
): AsyncGenerator<Figure> {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const { best, solves } = await search({ problem, target, where: [`latencyMs < ${limitMs}`], workers: 2 });
  const [seconds, { user, system }] = [(performance.now() - started) / 1000, process.cpuUsage(before)];
  if (!best) throw new Error(`the search found nothing for ${name}`);
  const detail = describeChanges({}, { ...best.settings, ...best.parameters });
  yield {
    name: `search, ${name}, ${target} in ${limitMs} ms`,
    value: best.resources.logic,
    unit: "ALM",
    atMost: most,
    detail,
  };
  const effort = `${solves} solves, ${rounded((user + system) / 1e6)} s of processor time`;
  yield { name: `search, ${name}, on two workers`, value: seconds, unit: "s", atMost: most && 300, detail: effort };
  const value = await freshSuccesses(problem, best, target);
  yield { name: `search, ${name}, on other seeds`, value, unit: `of ${FRESH_JOBS} jobs`, atLeast: LEAST_SUCCESSES };
}

const GRID = {
  set: { spins: 125, format: "fixed", jBits: 1, pb: 1, tePipelines: 1 },
  target: 34,
  where: ["latencyMs < 1"],
  arithmetic: { xBits: [6, 8, 10, 12], steps: [25, 50, 100, 200, 400] },
  dynamics: { dt: [0.1, 0.15, 0.22, 0.33, 0.5, 0.75], eta: [0.1, 0.16, 0.25, 0.4, 0.64, 1] },
  shapes: { pr: [1, 4, 16], pc: [4, 16, 64], runs: [1, 2, 4, 8, 16] },
} as const;
const RUNS_AT_A_POINT = 128;
const SEARCHES = 10;

/** The sweep is given the same saving as the search: one solve for all the shapes and numbers of runs. */
async function* wholeGrid(problem: Problem): AsyncGenerator<Figure> {
  const { set, target, where, arithmetic, dynamics, shapes } = GRID;
  const solved = await sweep({
    problem,
    set: { ...set, pr: 16 },
    target,
    runs: RUNS_AT_A_POINT,
    vary: { ...arithmetic, ...dynamics },
  });
  const costs = await sweep({
    size: problem.size,
    edges: problem.edges,
    set,
    where,
    vary: { ...arithmetic, ...shapes },
  });
  const good = costs.points.filter(({ eligible, design, parameters: { steps, runs } }) =>
    solved.points.some(
      ({ settings, quality }) =>
        eligible &&
        settings.xBits === design.xBits &&
        settings.steps === steps &&
        1 - (1 - quality!.successRate) ** runs >= CONFIDENCE,
    ),
  );
  const optimum = Math.min(...good.map(({ resources }) => resources.logic));
  const all = solved.points.length + solved.impossible.length;
  const budget = Math.floor(all / 10);
  const found: number[] = [];
  for (let seed = 0; seed < SEARCHES; seed++) {
    const vary = { ...arithmetic, ...dynamics, ...shapes };
    const { best } = await search({ problem, set, target, where, vary, defaultSpace: false, budget, seed, workers: 1 });
    found.push(best?.resources.logic ?? Infinity);
  }
  const effort = `${optimum} ALM by ${all} solves; by ${budget} or fewer`;
  yield {
    name: "search, C125.9, a whole grid",
    value: found[0] / optimum,
    unit: "x the optimum",
    atLeast: 1,
    atMost: 1,
    detail: `${effort}, ${found[0]}`,
  };
  const value = found.filter((logic) => logic === optimum).length;
  yield {
    name: "search, C125.9, that optimum from other seeds",
    value,
    unit: `of ${SEARCHES} searches`,
    detail: found.join(", "),
  };
}

/** The target is 99% of what the paper's design and parameters find: 381 on the Tokyo graph. */
async function* onMarket(market: Market): AsyncGenerator<Figure> {
  const problem = await marketGraph(market);
  const { best } = await solve(problem, { engine: "fast" });
  if (!best) throw new Error(`the paper's parameters find no independent set of the ${market.name} graph`);
  yield* cheapest(`${market.name} graph`, problem, Math.ceil(0.99 * best.value), 10, onTokyo(market, 25_000));
}

await runApiSection(async function* ({ part, data, market }) {
  if (part !== "instances") return yield* onMarket(market);
  const load = async (file: string, options = {}): Promise<Problem> =>
    (await loadProblem(join(data!, file), options)).problem;
  yield* wholeGrid(await load(SEARCHED.small, { problem: "clique" }));
  yield* cheapest("C500.9", await load(SEARCHED.clique, { problem: "clique" }), 54, 5);
  yield* cheapest("G1", await load(SEARCHED.cut), 11_580, 5);
});
