import { expect, test } from "vitest";
import { simulate } from "../../../testbench/index.js";
import {
  bit,
  bits,
  clockDomain,
  defineModule,
  elaborate,
  latencyOf,
  mainClock,
  portsOf,
  ResetSynchronizer,
  Synchronizer,
} from "../../index.js";

const slow = clockDomain("slow", { ratio: 0.3, phase: 0.5 });

const Crossing = defineModule("crossing", (m, parameters) => {
  const d_i = m.input("d_i", bits(parameters.width ?? 1));
  return m.inDomain(slow, () => ({ q_o: m.output("q_o", m.instance("sync", Synchronizer, parameters, { d_i }).q_o) }));
});

test.for([2, 3, 5])("a level comes through %i stages in as many edges of the receiving clock", async (stages) => {
  await simulate(Crossing, { stages, init: 1 }, { maxCycles: 100 }, async ({ dut, clock, clocks }) => {
    expect(await clocks.slow.until(() => dut.q_o.get() === 0)).toBe(stages);
    await clock.tick();
    dut.d_i.set(1);
    expect(await clocks.slow.until(dut.q_o)).toBe(stages);
  });
  expect(latencyOf(Synchronizer, { stages })).toBe(stages);
});

test("a value may change in one bit in each cycle of its own clock, and in no more", async () => {
  const send = (...values) =>
    simulate(Crossing, { width: 3, from: mainClock }, { maxCycles: 100 }, async ({ dut, clock, clocks }) => {
      for (const value of values) {
        dut.d_i.set(value);
        await clock.tick();
      }
      await clocks.slow.tick(2);
      return dut.q_o.get();
    });
  expect(await send(0, 1, 3, 2, 2, 6)).toBe(6);
  await expect(send(0, 1, 2)).rejects.toThrow(
    /synchronizers\.test\.ts:\d+: assertion sync.one_bit_changes failed in cycle 2/,
  );
  expect(() => elaborate(Crossing, { width: 3 })).toThrow('a Synchronizer of 3 bits needs "from"');
  expect(() => elaborate(Crossing, { width: 3, from: slow })).toThrow('on the clock "main", reaches sync.previous_q');
  expect(portsOf(Synchronizer, { width: 3, from: slow }).inputs.d_i).toMatchObject({ width: 3, clock: slow });
});

test.for([false, true])(
  "a reset takes hold at once and ends on its own clock's edge; active low: %s",
  async (activeLow) => {
    const Top = defineModule("top", (m) => {
      const reset_i = m.input("reset_i", bit);
      const { reset_o } = m.inDomain(slow, () => m.instance("sync", ResetSynchronizer, { activeLow }, { reset_i }));
      return { reset_o: m.output("reset_o", reset_o) };
    });
    await simulate(Top, undefined, { maxCycles: 100 }, async ({ dut, clock, clocks }) => {
      const [active, idle] = activeLow ? [0, 1] : [1, 0];
      dut.reset_i.set(idle);
      expect(await clocks.slow.until(() => dut.reset_o.get() === idle)).toBe(2);
      await clock.tick();
      dut.reset_i.set(active);
      dut.reset_o.expect(active);
      dut.reset_i.set(idle);
      expect(await clocks.slow.until(() => dut.reset_o.get() === idle)).toBe(2);
    });
  },
);
