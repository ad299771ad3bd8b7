import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { simulate } from "../../../testbench/index.js";
import * as hdl from "../../index.js";

const { AsyncFifo, bit, bits, clockDomain, defineModule, elaborate, latencyOf, mainClock, onClock, portsOf } = hdl;

const [slow, fast] = [clockDomain("slow", { ratio: 0.25 }), clockDomain("fast", { ratio: 3, phase: 0.5 })];
const lines = readFileSync(import.meta.filename, "utf8").split("\n");
const ram = (m) => m.memory("ram", { word: bit, depth: 2, readLatency: 1 });
const Flop = defineModule("flop", (m) => ({ q: m.output("q", m.input("d", bit).delay(1)) })); // sink

// `a` is a register on the main clock, and `b` an input on the slow one, within whose domain these run.
test.for([
  ["a register", (m, a) => m.register("q", a)], // sink
  ["logic", (m, a, b) => m.register("q", a.xor(b).not())], // sink
  ["an enable", (m, a, b) => m.register("q", b, { enable: a })], // sink
  ["a delay line", (_, a) => a.delay(3)], // sink
  ["an instance", (m, d) => m.instance("flop", Flop, undefined, { d })],
  ["a write address", (m, a, b) => ram(m).write(a, b, b)], // sink
  ["write data", (m, a, b) => ram(m).write(b, a, b)], // sink
  ["a write enable", (m, a, b) => ram(m).write(b, b, a)], // sink
  ["a read address", (m, a) => ram(m).read(a)], // sink
  ["a memory's words", (m, a, b, r = ram(m)) => [m.inDomain(mainClock, () => r.write(a, a, a)), r.read(b)]], // sink
  ["an output", (m, a, b) => m.output("y", a.and(b))], // sink
])("a crossing through %s is refused with both clocks and the author's line", ([, build]) => {
  const Top = defineModule("top", (m) => {
    const a = m.register("a_q", m.input("a", bit));
    m.inDomain(slow, () => build(m, a, m.input("b", bit)));
    return {};
  });
  const refusal =
    /^\S*domains\.test\.ts:(\d+): .* on the clock "(\w+)", reaches .* on the clock "(\w+)", without a synchroniser/;
  let message = "";
  try {
    elaborate(Top);
  } catch (error) {
    message = error.message;
  }
  expect(message).toMatch(refusal);
  const [, line, ...clocks] = refusal.exec(message);
  expect(clocks.sort()).toEqual(["main", "slow"]);
  expect(lines[line - 1]).toMatch(/sink$/);
});

const countBy = (step) =>
  defineModule("ticker", (m) => {
    const count = m.register("count_q", bits(8));
    return { count: m.output("count_o", count.next(count.addWrap(step))) };
  });
const Ticker = countBy(1);
const Tickers = defineModule("tickers", (m) => {
  for (const clock of [mainClock, slow, fast]) {
    m.output(`${clock.name}_o`, m.inDomain(clock, () => m.instance(clock.name, Ticker, undefined, {})).count);
  }
  return {};
});

test.for([1, 2])("one module runs on each clock that it is placed in, and so does its replacement", async (step) => {
  const replace = step === 1 ? {} : { ticker: countBy(step) };
  await simulate(Tickers, undefined, { maxCycles: 20, replace }, async ({ dut, clock }) => {
    await clock.tick(12);
    expect([dut.main_o.get(), dut.slow_o.get(), dut.fast_o.get()]).toEqual([12 * step, 3 * step, 35 * step]);
  });
});

test("portsOf gives an input's clock however it was stated, and latencyOf counts within a domain", () => {
  const Two = defineModule("two", { inputs: () => ({ a_i: onClock(slow, bit) }) }, (m, _, { a_i }) => ({
    a_o: m.inDomain(slow, () => m.output("a_o", a_i.delay(2))),
    b_o: m.inDomain(fast, () => m.output("b_o", m.input("b_i", bit).delay(3))),
  }));
  expect(portsOf(Two, undefined).inputs).toMatchObject({ a_i: { clock: slow }, b_i: { clock: fast } });
  expect(["a_i", "b_i"].map((from) => latencyOf(Two, undefined, { from }))).toEqual([2, 3]);
});

test("a module that reads its clock is aligned and timed as it is built in each place", () => {
  const Wait = defineModule("wait", (m) => ({ y: m.output("y", m.input("x", bit).delay(m.clock.ratio)) }));
  const stages = [];
  const Top = defineModule("top", (m) => {
    for (const clock of [fast, mainClock]) {
      m.inDomain(clock, () => {
        const { y } = m.instance(clock.name, Wait, undefined, { x: m.input(`${clock.name}_i`, bit) });
        stages.push(m.stageOf(m.output(`${clock.name}_o`, y)));
      });
    }
    return {};
  });
  expect(["fast_i", "main_i"].map((from) => latencyOf(Top, undefined, { from }))).toEqual([3, 1]);
  expect(stages.slice(0, 2)).toEqual([3, 1]);
});

test("words go out to another clock and back, through FIFOs placed on either", async () => {
  const Loop = defineModule("loop", (m) => {
    const shape = { word: bits(100), depth: 4 };
    const there = m.instance("there", AsyncFifo, { ...shape, readClock: fast }, { in: m.streamIn("in", shape.word) });
    const back = m.inDomain(fast, () =>
      m.instance("back", AsyncFifo, { ...shape, readClock: mainClock }, { in: there.out }),
    );
    const out = m.streamOut("out", shape.word);
    out.valid.drive(back.out.valid);
    out.data.drive(back.out.data);
    back.out.ready.drive(out.ready);
    return { out };
  });
  await simulate(Loop, undefined, { maxCycles: 300 }, async ({ source, sink, random }) => {
    const words = Array.from({ length: 20 }, () => random.bits(100));
    const output = sink("out", { stall: 0.5 });
    source("in").send(...words);
    output.expect(...words);
    await output.drained();
  });
});
