/** What a ring costs to simulate, beside one card with the work that each of its cards has; and its largest estimates. */
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { type Figure, rounded } from "../../testbench/benchmarks/figures.js";
import { createDesign, type DesignSettings, type Engine, estimate, openMachine, type Problem } from "../index.js";
import { processorMs } from "./processor-time.js";
import { denseProblem } from "./random-problems.js";

const REPEATS = 3;
const JOBS = { rtl: { runs: 1, steps: 400 }, fast: { runs: 10, steps: 200 } };
const PROBLEMS = {
  "real J": (size: number): Problem => denseProblem(size),
  "±1 J": (size: number): Problem => denseProblem(size, (uniform) => (uniform < 0 ? -1 : 1)),
};

/** A card of the ring has spins² / fpgas couplings. One card alone has as nearly that many as whole tiles allow. */
const RINGS = [
  { fpgas: 2, spins: 1408, alone: 1024 },
  { fpgas: 4, spins: 2048, alone: 1024 },
  { fpgas: 8, spins: 3072, alone: 1088 },
];

async function ringCost(
  engine: Extract<Engine, keyof typeof JOBS>,
  kind: keyof typeof PROBLEMS,
  { fpgas, spins, alone }: (typeof RINGS)[number],
): Promise<Figure> {
  const sides = [];
  for (const design of [{ spins, fpgas }, { spins: alone }]) {
    const machine = await openMachine({ engine, workers: 1, design: { ...design, overlap: true } });
    sides.push({ machine, problem: PROBLEMS[kind](design.spins), ms: Infinity });
  }
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const side of sides) {
      side.ms = Math.min(side.ms, await processorMs(() => side.machine.solve(side.problem, JOBS[engine])));
    }
  }
  for (const { machine } of sides) await machine.close();
  const [ring, one] = sides.map(({ ms }) => ms);
  return {
    name: `${engine}, ring of ${fpgas}, ${kind}`,
    value: ring / spins ** 2 / (one / alone ** 2),
    unit: `x ${fpgas} cards`,
    atMost: 1.2,
    detail: `${rounded(ring)} ms for ${spins} spins; one card ${rounded(one)} ms for ${alone}`,
  };
}

const LARGEST: Readonly<Record<string, DesignSettings>> = {
  ring2024: {},
  "ring2024, two clocks": { dmaClockMHz: 250 },
  "ring2024, J in DDR4": { jMemory: "ddr4" },
};

await runApiSection(async function* () {
  for (const [name, changes] of Object.entries(LARGEST)) {
    const design = createDesign("ring2024", { ...changes, spins: 131_072, fpgas: 128 });
    const ms = await processorMs(() => estimate({ design }));
    yield { name: `estimate, 128 cards of ${name}`, value: ms / 1000, unit: "s", atMost: 2, detail: "131,072 spins" };
  }
  for (const ring of RINGS) {
    yield await ringCost("fast", "real J", ring);
    yield await ringCost("fast", "±1 J", ring);
    yield await ringCost("rtl", "real J", ring);
  }
});
