/** J in the board's memory, as a user meets it. */
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { boardFile } from "../../../hal/test-support/boards.js";
import { JPrefetcher } from "../../../rtl-model/circuit/index.js";
import { bit, bits, busOut, counter, defineModule } from "../../../rtl-model/index.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { scratchFolder } from "../../cli/test-support/sbm.js";
import { estimate, htmlReport, mis, solve } from "../../index.js";

const folder = scratchFolder();
const ringOf = (nodes: number) => mis({ nodes, edges: Array.from({ length: nodes }, (_, k) => [k, (k + 1) % nodes]) });
const SMALL = { spins: 40, pr: 4, pc: 8, pb: 2, jMemory: "ddr4" };
const hashesOf = ({ runs }) => runs.map(({ positionsHash }) => positionsHash);

test.for([
  ["the D5005's DDR4", { jMemory: "ddr4", spins: 192, pr: 8, pc: 8, pb: 4 }, 4, 19.2, 18.18],
  ["the U280's HBM", { jMemory: "hbm2", device: "alveo-u280", spins: 256, pr: 16, pc: 32, pb: 4 }, 32, 14.4, 13.27],
])(
  "the clocked circuit reads %s within 2 points of its measured rate",
  async ([, design, channels, peak, measured]) => {
    const steps = design.jMemory === "ddr4" ? 50 : 30;
    const { cycles } = await solve(ringOf(design.spins), { design, runs: 1, steps, host: "ideal" });
    const perChannel = (steps * 4 * design.spins ** 2) / channels / (cycles.total / 0.239);
    expect(Math.abs(perChannel - measured) / peak).toBeLessThan(0.02);
  },
);

test.for([
  ["rtl", {}],
  ["rtl", { dmaClockMHz: 900, clockMHz: 20, jBits: 3 }],
  ["fast", {}],
])(
  "on %s with %j a bit that flips in the board's memory is found, and the job is run again",
  async ([engine, keys]) => {
    const job = { design: { ...SMALL, ...keys }, engine, runs: 2, steps: 5, host: "ideal" };
    const [clean, struck] = [
      await solve(ringOf(37), job),
      await solve(ringOf(37), { ...job, inject: ["flipped-memory"] }),
    ];
    expect(struck.faults.detected.map(({ reason }) => reason)).toEqual([
      expect.stringContaining("J in the card's memory"),
    ]);
    expect(hashesOf(struck)).toEqual(hashesOf(clean));
  },
);

test("a user's prefetcher gives the same bits on the circuit, and the models of the stock one refuse it", async () => {
  const hesitant = defineModule("hesitant", { inputs: JPrefetcher.inputs }, (m, design, inputs) => {
    const clocks_q = counter(m, "clocks_q", bits(7), { increment: m.constant(bit, 1), clear: inputs.start_i });
    const drained_i = inputs.drained_i.and(clocks_q.eq(100));
    return busOut(m, m.instance("inner", JPrefetcher, design, { ...inputs, drained_i }));
  });
  const job = { design: SMALL, runs: 2, steps: 3, host: "ideal" };
  const replace = { j_prefetcher: hesitant };
  const [stock, own] = [await solve(ringOf(37), job), await solve(ringOf(37), { ...job, replace })];
  expect(hashesOf(own)).toEqual(hashesOf(stock));
  expect(own.cycles.memoryStalled).toBeGreaterThan(stock.cycles.memoryStalled);
  await expect(solve(ringOf(37), { ...job, replace, engine: "fast" })).rejects.toThrow(/j_prefetcher/);
  await expect(estimate({ ...job, replace })).rejects.toThrow(/does not hold for your j_prefetcher/);
});

test.for([
  [{ jMemory: "hbm2" }, /jMemory=hbm2 needs that memory .* choose the device alveo-u280/],
  [{ jMemory: "ddr4", device: "agilex7-agf027" }, /jMemory=ddr4 needs that memory/],
  [
    { jMemory: "ddr4", device: boardFile(folder, { mebibytes: 1 }) },
    /J takes 16 MiB, and the ddr4 of Board holds 2 MiB/,
  ],
  [
    { jMemory: "ddr4", device: boardFile(folder, { channels: 3 }) },
    /json:\d+: memories.ddr4.channels.count must be a power/,
  ],
  [{ jMemory: "ddr4", device: boardFile(folder, { tRFC: 800 }) }, /tRP \+ tRFC \+ tRCD at most half of tREFI/],
  [{ jMemory: "ddr4", device: boardFile(folder, { portBytes: 128, rowBytes: 1024 }) }, /rows hold 16 beats/],
])("case %# is refused with its reason", async ([design, reason]) => {
  await expect(estimate({ design })).rejects.toThrow(reason);
  await expect(solve(ringOf(5), { design, engine: "fast" })).rejects.toThrow(reason);
});

thoroughTest("4,096 float32 spins fit, and the estimate says what the memory costs", async () => {
  const result = await estimate({ design: { spins: 4096, jMemory: "ddr4" } });
  const { cycles, stalls, step, bottleneck, energy, latency, jStream, warnings, assumptions } = result;
  expect([result.fits, warnings, bottleneck.name]).toEqual([true, [], "memory"]);
  expect(cycles.macActive + sum(Object.values(stalls))).toBe(cycles.total);
  expect([stalls.memory, stalls.seeding]).toEqual([cycles.memoryStalled, 10 * (64 * 8 + 14 + 64 + 8 + 2)]);
  expect(step.cycles * 10_000).toBeCloseTo(cycles.total, -5);
  expect(sum(bottleneck.shares.map(({ ms }) => ms))).toBeCloseTo(latency.totalMs, 6);
  expect(jStream.bytes).toBe(10_000 * 2 ** 26);

  // J is also written once, and read back once.
  expect(energy.parts.at(-1)).toMatchObject({ name: "board memory", mJ: expect.closeTo(10_002 * 2 ** 29 * 15e-9, 6) });
  for (const list of [energy.parts, energy.phases]) {
    expect(sum(list.map(({ mJ }) => mJ))).toBeCloseTo(energy.totalMJ, 3);
  }

  const { rangeMs } = assumptions.find(({ key }) => key === "memoryRate");
  expect((rangeMs[1] - rangeMs[0]) / latency.parts[2].ms).toBeCloseTo(1 / 0.92 - 1, 3);
  expect(await htmlReport(result)).toMatch(/wait: memory[^]*board memory/);
});

test("replicas share the stream until the MACs of a run are the limit", async () => {
  const design = { spins: 1024, jMemory: "ddr4", pr: 8, pc: 4, pb: 4 };
  const [one, five, narrow] = await Promise.all(
    [{}, { replicas: 5 }, { pc: 2 }].map((keys) => estimate({ design: { ...design, ...keys }, steps: 100 })),
  );
  expect(one.cycles.total / five.cycles.total).toBeCloseTo(5, 2);
  // At 512 bytes a clock, stalls are only 40% of the time, but quicker MACs would gain nothing.
  expect([one.bottleneck.name, narrow.bottleneck.name]).toEqual(["memory", "MACs"]);
  expect(narrow.cycles.memoryStalled / narrow.cycles.total).toBeLessThan(1e-4);
});
