import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bits, defineModule, vector } from "../../rtl-model/toolchain/hdl/index.js";
import { Coverage, simulate } from "../index.js";
import { Counter, Door } from "../kit/test-support/modules.js";

describe.each(["wasm", "interpreter"] as const)("on %s", (backend) => {
  test("cover points and states add up over simulations and outlast a reset", async () => {
    const coverage = new Coverage();
    const hold = (input: string) =>
      simulate(Door, undefined, { maxCycles: 4, coverage, backend }, async ({ dut, clock }) => {
        dut[input].set(1);
        await clock.tick(3);
        await clock.reset();
      });
    await hold("push_i");
    expect(coverage.report().states).toEqual({ hit: 2, total: 3, missed: ["door.state_q: locked"] });
    await hold("lock_i");
    expect(coverage.report().states).toEqual({ hit: 3, total: 3, missed: [] });
    expect(coverage.report().points).toEqual({ hit: 1, total: 2, missed: ["door.pushed_when_locked"] });
  });

  test("a bit toggles when it has both risen and fallen", async () => {
    const Pins = defineModule("pins", (m) => (m.input("a_i", vector(3, bits(40))), {}));
    const word = fc.array(fc.bigInt(0n, 2n ** 40n - 1n), { minLength: 3, maxLength: 3 });
    const property = fc.asyncProperty(fc.array(word, { maxLength: 5 }), async (words) => {
      const coverage = new Coverage();
      await simulate(Pins, undefined, { maxCycles: 5, coverage, backend }, async ({ dut, clock }) => {
        for (const value of words) {
          dut.a_i.set(value);
          await clock.tick();
        }
      });
      const histories = Array.from({ length: 120 }, (_, k) =>
        words.map((lanes) => (lanes[k % 3] >> BigInt(Math.floor(k / 3))) & 1n).join(""),
      );
      const hit = histories.filter((history) => history.includes("01") && history.includes("10")).length;
      expect(coverage.report().toggles).toMatchObject({ hit, total: 120 });
    });
    await fc.assert(property, { numRuns: 20 });
  });
});

test("instances of a module merge, and toggles can be kept to registers", async () => {
  const Pair = defineModule("pair", (m) => {
    m.instance("idle", Counter, undefined, { step_i: 0 });
    m.instance("busy", Counter, undefined, { step_i: 1 });
    return {};
  });
  const coverage = new Coverage({ toggles: "registers" });
  await simulate(Pair, undefined, { maxCycles: 9, coverage }, ({ clock }) => clock.tick(9));
  expect(coverage.report().toggles).toEqual({ hit: 3, total: 4, missed: ["counter.count_q (bits(4)): 1 of 4 bits"] });
});

test("a bench that fails covers nothing", async () => {
  const coverage = new Coverage();
  await expect(simulate(Door, undefined, { maxCycles: 2, coverage }, ({ clock }) => clock.tick(3))).rejects.toThrow();
  expect(coverage.report().states).toMatchObject({ hit: 0, total: 3 });
});
