/** The machine beside published figures, and what each format and algorithm does to quality. */
import { join } from "node:path";
import { mean, std } from "mathjs";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { CUTS, K2000 } from "../../testbench/benchmarks/data.js";
import type { Figure } from "../../testbench/benchmarks/figures.js";
import { type DesignSettings, loadProblem, maxcut, type Problem, solve, type SolveOptions } from "../index.js";
import { marketGraph } from "./market.js";

const K2000_BEST = CUTS[K2000];
/** 0.5 / (rms J x √N), and for GbSB 1 / λmax. */
const [TEXTBOOK_ETA, GBSB_ETA] = [0.5 / Math.sqrt(2000), 1 / 88.813];

/** Mean cuts at Δt = 1 from a separate fp32 program: its mean, standard deviation and number of runs. */
const K2000_MEANS = [
  { algorithm: "bsb", steps: 100, cut: 32_883, deviation: 146, runs: 32 },
  { algorithm: "bsb", steps: 1000, cut: 33_208, deviation: 36, runs: 32 },
  { algorithm: "bsb", steps: 10_000, cut: 33_209, deviation: 0, runs: 8 },
  { algorithm: "dsb", steps: 100, cut: 32_402, deviation: 201, runs: 32 },
  { algorithm: "dsb", steps: 1000, cut: 33_106, deviation: 100, runs: 32 },
  { algorithm: "dsb", steps: 10_000, cut: 33_233, deviation: 26, runs: 8 },
] as const;

const CHOICES: readonly DesignSettings[] = [
  {},
  ...(["fp16", "bf16"] as const).map((format) => ({ format })),
  ...[16, 12, 8, 6].map((xBits) => ({ format: "fixed" as const, xBits, jBits: 1 })),
  ...(["dsb", "heated-bsb", "heated-dsb", "gbsb", "asb"] as const).map((algorithm) => ({ algorithm })),
];

async function validValues(problem: Problem, options: SolveOptions): Promise<number[]> {
  const { runs } = await solve(problem, { engine: "fast", ...options });
  return runs.filter((run) => run.valid).map((run) => run.value);
}

async function* fpl2019(): AsyncGenerator<Figure> {
  for (const [size, published] of [
    [4096, 2226],
    [2048, 2.239 * 269],
  ]) {
    const problem = maxcut({ nodes: size, edges: [[0, 1]] });
    const { perStep } = (await solve(problem, { design: "fpl2019", runs: 1, steps: 2 })).cycles;
    yield {
      ...{
        name: `fpl2019, ${size} spins, cycles a step`,
        value: 100 * Math.abs(perStep / published - 1),
        unit: "% off",
      },
      ...{ atMost: size === 4096 ? 3 : undefined, detail: `${perStep} clocked, ${Math.round(published)} published` },
    };
  }
}

async function* ring2024(): AsyncGenerator<Figure> {
  const problem = maxcut({ nodes: 32_768, edges: [[0, 1]] });
  const { perStep } = (await solve(problem, { design: "ring2024", engine: "fast", runs: 1, steps: 2 })).cycles;
  const efficiency = (100 * 32_768 ** 2) / (8 * 16_384 * perStep);
  yield {
    ...{ name: "ring2024, 32768 spins, efficiency", value: Math.abs(efficiency - 97.9), unit: "points off", atMost: 2 },
    detail: `${efficiency.toFixed(1)}% at ${perStep} cycles a step, 97.9% published`,
  };
}

async function* k2000(problem: Problem): AsyncGenerator<Figure> {
  for (const { algorithm, steps, cut, deviation, runs } of K2000_MEANS) {
    const cuts = await validValues(problem, { design: { algorithm }, steps, runs: 32, dt: 1, eta: TEXTBOOK_ETA });
    const [average, spread] = [mean(cuts), Number(std(cuts))];
    const standardError = Math.sqrt(spread ** 2 / cuts.length + deviation ** 2 / runs);
    yield {
      ...{
        name: `K2000, ${algorithm}, ${steps} steps`,
        value: Math.abs(average - cut) / standardError || 0,
        atMost: 3,
      },
      ...{
        unit: "standard errors",
        detail: `${average.toFixed(0)} ± ${spread.toFixed(0)} beside ${cut} ± ${deviation}`,
      },
    };
  }
  const cuts = await validValues(problem, {
    design: { algorithm: "gbsb" },
    steps: 21_400,
    runs: 16,
    dt: 1.25,
    eta: GBSB_ETA,
  });
  const reached = cuts.filter((value) => value === K2000_BEST).length;
  yield { name: `K2000, gbsb, runs that reach ${K2000_BEST}`, value: reached, unit: `of ${cuts.length}`, atLeast: 1 };
}

async function* choices(name: string, problem: Problem): AsyncGenerator<Figure> {
  for (const design of CHOICES) {
    const values = await validValues(problem, { design, runs: 16 });
    const detail = values.length ? `best ${Math.max(...values)}, mean ${mean(values).toFixed(1)}` : undefined;
    yield {
      name: `${name}, ${Object.values(design).join(" ") || "paper"}`,
      value: values.length,
      unit: "of 16 valid",
      detail,
    };
  }
}

await runApiSection(async function* ({ part, data, market }) {
  if (part === "K2000") {
    const { problem } = await loadProblem(join(data!, K2000));
    yield* k2000(problem);
    yield* choices("K2000", problem);
  } else {
    yield* fpl2019();
    yield* ring2024();
    yield* choices(`${market.name} graph`, await marketGraph(market));
  }
});
