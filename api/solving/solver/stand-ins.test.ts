/** Modules with logic of their own in the card, through the built API, which has the threads' files. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Controller, FW, STOCK_MODULES } from "../../../dist/rtl-model/circuit/index.js";
import { bits, counter, defineModule, mux, portsOf } from "../../../dist/rtl-model/index.js";
import { scratchFolder } from "../../cli/test-support/sbm.js";
import { estimate, maxcut, solve, solveBatch, sweep } from "../../../dist/api/index.js";
import { isThorough, someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { boardKeysFor } from "../../../testbench/test-support/board-keys.js";

const design = { spins: 12, pr: 2, pc: 4, pb: 2, tePipelines: 2, format: "fixed" };
const HOMES = { detuning: "gbsb", chaos_ramp: "gbsb", sub_step: "asb" };
const pairs = Array.from({ length: 144 }, (_, k) => [Math.floor(k / 12), k % 12]);
const problem = maxcut({ nodes: 12, edges: pairs.filter(([i, j]) => i < j && (i * j) % 5 < 3) });
const JOB = { runs: 2, steps: 12 };
const outcomeOf = ({ runs, cycles, latency }) => [runs, cycles, latency.totalMs];

/** The stock module as an instance within another, port for port. It does not hand on streams. */
const wrapped = (stock) =>
  defineModule(`around_${stock.name}`, (m, parameters) => {
    const inputs = Object.entries(portsOf(stock, parameters).inputs).map(([name, type]) => [name, m.input(name, type)]);
    const outputs = m.instance("inner", stock, parameters, Object.fromEntries(inputs));
    return Object.fromEntries(
      Object.entries(outputs).map(([key, signal]) => [key, m.output(signal.node.name.replace(/^inner\./, ""), signal)]),
    );
  });

const WRAPPABLE = Object.keys(STOCK_MODULES).filter((name) => name !== "fifo");

test.for(someOf(WRAPPABLE, (name) => ["controller", "mm", "fw", "dma_engine"].includes(name)))(
  "a wrapper round %s changes nothing",
  async (name) => {
    const job = { ...JOB, design: { ...design, algorithm: HOMES[name] ?? "bsb", ...boardKeysFor(name) } };
    const stock = outcomeOf(await solve(problem, { ...job, engine: "fast" }));
    const replace = { [name]: wrapped(STOCK_MODULES[name]) };
    expect(outcomeOf(await solve(problem, { ...job, replace, engine: "fast" }))).toEqual(stock);
    if (["core", "mmte", "controller", "x_mem"].includes(name)) {
      expect(outcomeOf(await solve(problem, { ...job, replace }))).toEqual(stock);
    }
  },
);

/** Every other step it takes a clock more. */
const Moody = defineModule("moody", { inputs: FW.inputs }, (m, design, inputs) => {
  const { valid_o, x_o, p_o } = m.instance("inner", FW, design, inputs);
  const idle_q = m.register("idle_q", bits(3));
  idle_q.next(mux(valid_o, 0, idle_q.addWrap(1)), valid_o.or(idle_q.ne(7)));
  const slow = counter(m, "slow_q", bits(1), { increment: idle_q.eq(6).and(valid_o.not()) });
  const late = (signal) => mux(slow, signal.delay(1, { reset: true }), signal);
  return {
    valid_o: m.output("valid_o", late(valid_o)),
    x_o: m.output("x_o", late(x_o)),
    p_o: m.output("p_o", late(p_o)),
  };
});

test("a wall whose latency varies runs on rtl, and is refused where a latency is needed", async () => {
  const options = { ...JOB, design, replace: { fw: Moody } };
  const [stock, moody] = [await solve(problem, { ...JOB, design }), await solve(problem, options)];
  expect(moody.runs).toEqual(stock.runs);
  expect(moody.cycles.total - stock.cycles.total).toBe((JOB.runs * JOB.steps) / 2);
  await expect(estimate(options)).rejects.toThrow(
    /an estimate needs every latency, but .* moody \(\S+stand-ins\.test\.ts:\d+\)/,
  );
  await expect(solve(problem, { ...options, engine: "fast" })).rejects.toThrow(/use the rtl engine/);
});

test("an estimate clocks control with other logic, and refuses it if the formula fails", async () => {
  const controller = (changes) => defineModule("other", (m, given) => Controller.body(m, { ...given, ...changes }));
  const job = { ...JOB, design: { spins: 32, pr: 2, pc: 4, pb: 2, tePipelines: 2, overlap: true } };
  const roomier = await estimate({ ...job, replace: { controller: controller({ resultRuns: 17 }) } });
  expect(roomier.cycles).toEqual((await estimate(job)).cycles);
  await expect(estimate({ ...job, replace: { controller: controller({ overlap: false }) } })).rejects.toThrow(
    /the cycle formula does not hold for your controller: a short job takes [\d,]+ cycles/,
  );
});

const folder = scratchFolder({});

thoroughTest("a batch and a sweep give what solve gives, from a file or a module in memory", async () => {
  const file = join(folder, "wall.mts");
  const wall = ({ defineModule }, { FW }) =>
    defineModule("keeps_x", { inputs: FW.inputs }, (m, design, inputs) => {
      const { valid_o, p_o } = m.instance("inner", FW, design, inputs);
      const x_o = m.output("x_o", inputs.x_i.delay(1));
      return { valid_o: m.output("valid_o", valid_o), x_o, p_o: m.output("p_o", p_o) };
    });
  writeFileSync(
    file,
    `import * as hdl from "sbm-sim/hdl";\nimport * as circuit from "sbm-sim/circuit";\nexport default (${wall})(hdl, circuit);`,
  );
  const inMemory = wall({ defineModule }, { FW });
  const jobs = [0, 1, 2].map((seed) => ({ problem, ...JOB, seed }));
  const alone = (replace) => Promise.all(jobs.map(({ seed }) => solve(problem, { ...JOB, seed, design, replace })));
  const expected = (await alone({ fw: inMemory })).map(outcomeOf);
  expect(expected).not.toEqual((await alone({})).map(outcomeOf));
  for (const fw of [file, inMemory]) {
    const batch = await solveBatch(jobs, { design, replace: { fw }, engine: "fast", workers: isThorough ? 2 : 1 });
    expect(batch.map(outcomeOf)).toEqual(expected);
    const { points } = await sweep({ problem, ...JOB, design, vary: { "replace.fw": [fw] } });
    expect([points[0].cycles, points[0].quality.best]).toEqual([
      expected[0][1],
      Math.max(...expected[0][0].map(({ value }) => value)),
    ]);
  }
});
