import { expect, test } from "vitest";
import { bit, bits, clockDomain, counter, defineModule, signed, vector } from "../../rtl-model/index.js";
import { simulate } from "../index.js";
import { failureOf, Stage } from "./test-support/modules.js";

/** Its edges come at 3.75, 6.25, 8.75 and so on, in periods of the main clock. */
const slow = clockDomain("slow", { ratio: 0.4, phase: 0.5 });

const Two = defineModule("two", (m) => {
  const count = (name) => m.output(`${name}_o`, counter(m, `${name}_q`, bits(8), { increment: m.constant(bit, 1) }));
  count("main");
  return m.inDomain(slow, () => {
    m.assert("calm", m.input("alarm_i", bit).not());
    const [held, out] = [m.input("held_i", bits(4)), m.streamOut("out", bits(8))];
    m.output("held_o", m.register("held_q", held, { asyncReset: m.input("rst_ni", bit), activeLow: true, resetTo: 9 }));
    const stage = m.instance("stage", Stage, undefined, { in: m.streamIn("in", bits(8)) });
    out.valid.drive(stage.out.valid);
    out.data.drive(stage.out.data);
    stage.out.ready.drive(out.ready);
    return { slow_o: count("slow") };
  });
});

const bench = (body, maxCycles = 100) => simulate(Two, undefined, { maxCycles }, body);

test("tasks on two clocks run in the order of their edges, and a join ends with its task", async () => {
  await bench(async ({ clock, clocks, dut }) => {
    const log = [];
    const ticker = (each, cycles) =>
      clock.fork(async () => {
        for (let k = 0; k < cycles; k++) {
          await each.tick();
          log.push(`${each.name} ${dut[`${each.name}_o`].get()}`);
        }
      });
    ticker(clocks.main, 20);
    await ticker(clocks.slow, 2).join();
    expect(log.join()).toBe("main 1,main 2,main 3,slow 1,main 4,main 5,main 6,slow 2");
    expect([clock.cycle, clocks.slow.cycle]).toEqual([6, 2]);
  });
});

test("until looks after its own clock's edges alone, and counts them", async () => {
  await bench(async ({ clock, clocks, dut }) => {
    expect(await clocks.slow.until(() => dut.main_o.number() >= 4)).toBe(2);
    expect(clock.cycle).toBe(6);
    expect(await clock.until(() => true)).toBe(0);
  });
});

test("callbacks and streams follow their clock: inputs change after its edges and are read before them", async () => {
  await bench(async ({ clock, clocks, dut, source, sink, monitor }) => {
    const [driven, sampled, moved] = [[], [], []];
    clocks.slow.beforeEdge(() => driven.push(clock.cycle));
    clocks.slow.atEdge(() => sampled.push(clock.cycle));
    monitor({ valid: dut["stage.out_valid_o"], data: dut["stage.out_data_o"] }, (word) =>
      moved.push([clocks.slow.cycle, word]),
    );
    const output = sink("out");
    source("in").send(7, 8, 9);
    output.expect(7, 8, 9);
    await output.drained();
    expect([driven, sampled]).toEqual([[0, 3, 6, 8], [3, 6, 8, 11]]); // prettier-ignore
    expect(moved).toEqual([[1, 7], [2, 8], [3, 9]]); // prettier-ignore
  });
});

test("an asynchronous reset acts without an edge, and clock.reset can drive it", async () => {
  await bench(async ({ clocks, dut, source }) => {
    dut.rst_ni.set(1);
    dut.held_i.set(5);
    await clocks.slow.tick();
    dut.held_o.expect(5);
    dut.rst_ni.set(0);
    dut.held_o.expect(9);
    dut.rst_ni.set(1);
    await clocks.slow.tick();
    const input = source("in");
    input.send(1, 2);
    await clocks.slow.reset(2, { signal: dut.rst_ni, activeLow: true });
    expect([dut.held_o.get(), dut.rst_ni.get(), dut.slow_o.get(), input.pending]).toEqual([9, 1, 0, 0]);
    expect(clocks.slow.cycle).toBe(4);
  });
});

test("a failure is drawn in the cycles of the clock at fault", async () => {
  const failure = await failureOf(
    bench(async ({ clocks, dut }) => {
      await clocks.slow.tick(3);
      dut.slow_o.expect(4);
    }),
  );
  expect([failure.cycle, failure.cycles]).toEqual([8, { main: 8, slow: 3 }]);
  expect(failure.message.split("\n").slice(0, 6).join("\n")).toMatchInlineSnapshot(`
    "slow_o: expected 4, got 3
    in two, cycle 3 of "slow", cycle 8 of "main", seed 0

    cycle of main  3 6 8 11 13
    cycle of slow  0 1 2 3  4  5
    slow_o         0 1 2 3  4  5"
  `);
});

test("the text waveform has a column for each edge of any clock, or of one", async () => {
  await bench(async ({ clock, waveform }) => {
    await clock.tick(7);
    expect(waveform(["main_o", "slow_o"], { from: 2 })).toMatchInlineSnapshot(`
      "cycle of main  2 3   4 5 6   7
      cycle of slow  0   1       2
      main_o         2 3 3 4 5 6 6 7
      slow_o         0 0 1 1 1 1 2 2"
    `);
    expect(waveform(["main_o", "slow_o"], { clock: "slow" })).toMatchInlineSnapshot(`
      "cycle of main  3 6 7
      cycle of slow  0 1 2
      main_o         3 6 7
      slow_o         0 1 2"
    `);
  });
});

test.for([
  [({ clocks }) => clocks.slow.tick(50), 'cycle 50 of the clock "slow" within maxCycles = 100 of the main clock'],
  [
    ({ clocks, dut }) => clocks.slow.until(dut.alarm_i, { within: 2 }),
    'within 2 cycles of cycle 0 of the clock "slow"',
  ],
  [({ clock, dut }) => (dut.alarm_i.set(1), clock.tick(9)), 'in two, cycle 0 of "slow", cycle 3 of "main"'],
  [({ clocks }) => clocks.slw.tick(), 'two has no clock "slw"; its clocks are main, slow'],
  [({ waveform }) => waveform(undefined, { clock: "slw" }), 'two has no clock "slw"'],
  [({ dut, sink }) => sink({ valid: dut.out_valid_o, data: dut.main_o }), "follow the clocks slow and main"],
  [({ clock }) => clock.reset(1, { signal: "rst_ni" }), "a reset's signal is an input"],
])("a failure names the clock: %#", async ([body, message]) => {
  expect((await failureOf(bench(async (harness) => void (await body(harness))))).message).toContain(message);
});

test("wide values are random in every word, compared exactly, and drawn short", async () => {
  const type = vector(2, signed(300));
  const Wide = defineModule("wide", (m) => ({ y_o: m.output("y_o", m.input("x_i", type).delay(1)) }));
  const { message, waveform } = await failureOf(
    simulate(Wide, undefined, { maxCycles: 9 }, async ({ dut, clock, random }) => {
      const [a, b] = random.lanes(type);
      expect(new Set(BigInt.asUintN(300, a).toString(16).match(/.{8}/g)).size).toBe(9);
      dut.x_i.set([a, b]);
      await clock.tick();
      dut.y_o.expect([a, b]);
      dut.y_o.expect([a, b ^ (1n << 200n)]);
    }),
  );
  expect(message).toMatch(/^y_o\[1\]: expected -?0x\w+, got -?0x\w+; the lowest bit that differs is 200\n/);
  expect(waveform).toMatch(/y_o\[1\] +0x0 +0x\w{8}…\w{8} /);
});
