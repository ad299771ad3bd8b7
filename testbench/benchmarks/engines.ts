/** The engines' speeds. Each is a ratio to something else timed beside it. */
import { fileURLToPath } from "node:url";
import { timeBaseline } from "./baseline.js";
import { type Figure, rounded } from "./figures.js";
import type { Inputs } from "./inputs.js";
import { atTokyoSize, onTokyo } from "./market.js";
import { coldStartMs, measure, type Measurement, type Workload } from "./workload.js";

const ONE_JOB = { spins: 2048, runs: 10, workers: 1, repeats: 1 };
const WALL = fileURLToPath(new URL("../../../examples/tutorial/wall.ts", import.meta.url));

function bestMs({ callMs }: Measurement): number {
  return Math.min(...callMs);
}

/** The faster of the baselines before and after is used, which can only lower the ratio. */
function against(name: string, workload: Workload, atLeast?: number): [Figure, Measurement] {
  const before = timeBaseline();
  const measured = measure(workload);
  const baseline = Math.max(before, timeBaseline());
  const speed = (1000 * measured.cycles) / bestMs(measured);
  const first = workload.repeats > 1 ? `, first call ${rounded(measured.callMs[0])} ms` : "";
  const detail = `${rounded(bestMs(measured))} ms${first}; baseline ${rounded(baseline)} cycles/s`;
  return [{ name, value: speed / baseline, unit: "x baseline", atLeast, detail }, measured];
}

export function* engines({ market }: Inputs): Generator<Figure> {
  const graph = { ...ONE_JOB, problem: market };
  const [rtlSpeed, rtl] = against(`rtl, ${market.name} graph`, { ...graph, engine: "rtl" }, atTokyoSize(market, 20));
  yield rtlSpeed;
  yield {
    name: `rtl, ${market.name} graph, peak memory`,
    value: rtl.peakMB,
    unit: "MB",
    atMost: onTokyo(market, 500),
    detail: "with making the graph",
  };
  yield against("rtl, real-valued J", { ...ONE_JOB, engine: "rtl", problem: "real" })[0];
  yield { name: "rtl, 6 nodes from a cold start", value: coldStartMs(), unit: "ms", atMost: 1000 };

  const [fastSpeed, fast] = against(
    `fast, ${market.name} graph`,
    { ...graph, engine: "fast", repeats: 5 },
    onTokyo(market, 375),
  );
  if (fast.outcome !== rtl.outcome) throw new Error(`the engines disagree on the ${market.name} graph`);
  yield { ...fastSpeed, detail: `${fastSpeed.detail}; bits, cycles and latency equal rtl's` };
  yield {
    name: `fast, ${market.name} graph, against the card`,
    value: bestMs(fast) / fast.cardMs,
    unit: "x its time",
    detail: `projected ${rounded(fast.cardMs)} ms`,
  };
  const walled: Workload = { ...graph, engine: "fast", repeats: 5, replace: { fw: WALL } };
  yield against(`fast, ${market.name} graph with the tutorial's wall`, walled, onTokyo(market, 100))[0];
  yield against("fast, real-valued J", { ...ONE_JOB, engine: "fast", problem: "real", repeats: 2 }, 30)[0];
  yield against("fast, sparse graph", { ...ONE_JOB, engine: "fast", problem: "sparse", repeats: 5 })[0];
}

/** Each is also compared with `rtl`, on one run to save time. */
export function* formats({ market }: Inputs): Generator<Figure> {
  const oneBit = { format: "fixed", jBits: 1 };
  for (const [name, design, atLeast] of [
    ["fixed point, 1-bit J", oneBit, 600],
    ["fixed point, 1-bit J, dSB", { ...oneBit, algorithm: "dsb" }, 600],
    ["fp16", { format: "fp16" }, 250],
    ["bf16", { format: "bf16" }, 250],
    ["GbSB", { algorithm: "gbsb" }, 250],
  ] as const) {
    const graph: Workload = { ...ONE_JOB, engine: "fast", problem: market, design };
    const [fast, rtl] = (["fast", "rtl"] as const).map((engine) => measure({ ...graph, engine, runs: 1 }).outcome);
    if (fast !== rtl) throw new Error(`the engines disagree on the ${market.name} graph in ${name}`);
    yield against(`fast, ${market.name} graph, ${name}`, { ...graph, repeats: 8 }, onTokyo(market, atLeast))[0];
  }
}

export function* threads({ market }: Inputs): Generator<Figure> {
  const speedUp = (name: string, workload: Workload, atLeast?: number): Figure => {
    // In turns and twice over, since a shared host's speed drifts.
    const tries = [1, 2, 1, 2].map((workers) => measure({ ...workload, workers }));
    const [one, two] = [0, 1].map((k) => (bestMs(tries[k]) <= bestMs(tries[k + 2]) ? tries[k] : tries[k + 2]));
    if (one.outcome !== two.outcome) throw new Error(`${name}: the results depend on the number of workers`);
    const detail = `${rounded(bestMs(one))} ms and ${rounded(bestMs(two))} ms`;
    return { name, value: bestMs(one) / bestMs(two), unit: "x one worker", atLeast, detail };
  };
  yield speedUp(
    `fast, 40 ${market.name} jobs on two workers`,
    { ...ONE_JOB, engine: "fast", problem: market, batch: 40 },
    atTokyoSize(market, 1.7),
  );
  yield speedUp(
    `fast, one ${market.name} job on two workers`,
    { ...ONE_JOB, engine: "fast", problem: market, repeats: 20 },
    onTokyo(market, 1.4),
  );
  yield speedUp("fast, one real-valued job on two workers", {
    ...ONE_JOB,
    engine: "fast",
    problem: "real",
    repeats: 2,
  });
}

export function* scaling(): Generator<Figure> {
  const [small, large] = [2048, 8192].map((spins) => measure({ ...ONE_JOB, engine: "fast", problem: "real", spins }));
  const detail = `${rounded(bestMs(large))} ms and ${rounded(bestMs(small))} ms`;
  yield {
    name: "fast, 8,192 real-valued spins",
    value: bestMs(large) / bestMs(small),
    unit: "x 2,048",
    atMost: 20,
    detail,
  };
  yield {
    name: "fast, 8,192 real-valued spins, peak memory",
    value: large.peakMB,
    unit: "MB",
    atMost: 1500,
    detail: "with the caller's J",
  };
}

/** The default design uses no ring, board memory or replica, and must not pay for them. */
export function* slowdown({ release }: Inputs): Generator<Figure> {
  for (const [engine, problem, runs] of [
    ["rtl", "real", 1],
    ["fast", "real", 10],
    ["fast", "sparse", 10],
  ] as const) {
    const workload = { ...ONE_JOB, engine, problem, runs, repeats: 3 };
    const tries = [undefined, release, undefined, release].map((checkout) => bestMs(measure(workload, checkout)));
    const [now, before] = [0, 1].map((k) => Math.min(tries[k], tries[k + 2]));
    const detail = `${rounded(now)} ms and ${rounded(before)} ms`;
    yield { name: `${engine}, ${problem} J`, value: now / before, unit: "x the earlier build", atMost: 1.05, detail };
  }
}
