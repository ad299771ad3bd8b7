import { expect, test } from "vitest";
import { someOf } from "../../../testbench/test-support/effort.js";
import { ALGORITHMS } from "../../../rtl-model/spec/design/algorithms.js";
import { DESIGN_KEYS, FORMATS } from "../../../rtl-model/spec/design/design.js";
import { createDesign, estimate, ising, solve } from "../../index.js";

/** Fixed point, where the widths are free, with copies of several packets and more runs than one start holds. */
const BASE = {
  spins: 64,
  pr: 4,
  pc: 8,
  pb: 2,
  tePipelines: 4,
  format: "fixed",
  xBits: 10,
  jBits: 8,
  resultRuns: 48,
  tags: 2,
  pcieGeneration: 2,
  pcieLanes: 4,
  maxPayload: 128,
};
const JOB = { runs: 60, steps: 4, host: "ideal" };
const SIZE = 48;

const NAMED_VALUES = {
  format: FORMATS,
  algorithm: ALGORITHMS,
  device: ["stratix10-sx2800", "alveo-u250"],
  dmaClockMHz: [null, 125, 250],
  accumulator: ["single", "interleaved"],
  jMemory: ["onchip", "ddr4"],
  generatorLatency: [10, 26, 52],
};

/** A key added to the design is varied without being listed here, unless its values are names. */
function variants(key: string) {
  const value = createDesign(BASE)[key];
  if (key in NAMED_VALUES) return NAMED_VALUES[key];
  return [value, typeof value === "boolean" ? !value : 2 * value];
}

const problem = ising({
  J: Array.from({ length: SIZE }, (_, i) =>
    Array.from({ length: SIZE }, (_, j) => (i === j ? 0 : Math.sin(i * j + i + j))),
  ),
});

/** Figures only: the design itself, the device's name and the notes repeat what was asked for. */
async function figures(design) {
  const { cycles, latency, resources } = await estimate({ ...JOB, size: SIZE, design });
  const { runs } = await solve(problem, { ...JOB, design, engine: "fast", workers: 1 });
  return JSON.stringify([cycles, latency.totalMs, resources, runs.map((run) => run.positionsHash)]);
}

const known = new Map<string, Promise<string>>();

function figuresOnce(design) {
  const text = JSON.stringify(design);
  if (!known.has(text)) known.set(text, figures(design));
  return known.get(text);
}

test.for(someOf(DESIGN_KEYS.filter((key) => key !== "version")))(
  "each value of %s gives other figures",
  async (key) => {
    // Fixed-point sums have no order to interleave.
    const base =
      key === "accumulator"
        ? createDesign(BASE, { format: "fp16" })
        : key.startsWith("ring")
          ? // With words too wide for a link to take one a clock.
            createDesign(BASE, { fpgas: 3, pc: 64, spins: 192 })
          : BASE;
    const all = [];
    for (const value of variants(key)) all.push(await figuresOnce(createDesign(base, { [key]: value })));
    expect(new Set(all).size).toBe(all.length);
  },
);
