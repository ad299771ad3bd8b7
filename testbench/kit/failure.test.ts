import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Coverage, expectEqual, expectThat, simulate } from "../index.js";
import { Counter, Door, Doubler, failureOf } from "./test-support/modules.js";

test("a failure gives the path, lane, values, cycle, seed and the cycles around it", async () => {
  const bench = simulate(Doubler, 8, { maxCycles: 20, seed: 42 }, async ({ dut, clock }) => {
    for (let k = 0; k < 9; k++) {
      dut.x_i.set(k / 10);
      await clock.tick();
    }
    dut.y_o.expect([1.6, 1.6, 1.6, 1.6, 1.6, 1.5, 1.6, 1.6]);
  });
  expect((await failureOf(bench)).message).toMatchInlineSnapshot(`
    "y_o[5]: expected 1.5, got 1.600000023841858
    in doubler, cycle 9, seed 42

    cycle   3   4   5   6   7   8   9   10  11
    y_o[0]  0.4 0.6 0.8 1   1.2 1.4 1.6 1.6 1.6
    y_o[5]  0.4 0.6 0.8 1   1.2 1.4 1.6 1.6 1.6
    x_i[0]  0.3 0.4 0.5 0.6 0.7 0.8 0.8 0.8 0.8
    x_i[5]  0.3 0.4 0.5 0.6 0.7 0.8 0.8 0.8 0.8
                                    ^"
  `);
});

test("a failed assertion shows its line and the signals it reads, with states by name", async () => {
  const bench = simulate(Door, undefined, { maxCycles: 20 }, async ({ dut, clock }) => {
    await clock.reset();
    dut.push_i.set(1);
    await clock.tick();
    dut.lock_i.set(1);
    await clock.tick(5);
  });
  const failure = await failureOf(bench);
  expect(failure.message).toMatch(/modules\.ts:\d+: assertion not_locked_open failed in cycle 2\n/);
  expect(failure.waveform).toMatchInlineSnapshot(`
    "cycle    0    1    2
    (reset)  ‾‾‾‾‾__________
    state_q  shut shut open
    lock_i   __________‾‾‾‾‾
    push_i   _____‾‾‾‾‾‾‾‾‾‾
    angle_o  0    0    90
                       ^"
  `);
});

test("a failure of vitest's own expect gains the cycle, the seed and a waveform", async () => {
  const bench = simulate(Counter, undefined, { maxCycles: 5 }, async ({ dut, clock }) => {
    await clock.tick(2);
    expect(dut.count_o.get()).toBe(7);
  });
  const failure = await failureOf(bench);
  expect(failure.message).toMatch(/to be 7.*\nin counter, cycle 2, seed 0\n\ncycle +0 1 2 3 4\n/);
  expect(failure.cause).toMatchObject({ expected: 7, actual: 0 });
});

test("a waveform serves as a snapshot", async () => {
  await simulate(Door, undefined, { maxCycles: 5 }, async ({ dut, clock, waveform }) => {
    dut.push_i.set(1);
    await clock.tick(3);
    dut.push_i.set(0);
    await clock.tick(2);
    expect(waveform()).toMatchInlineSnapshot(`
      "cycle    0 1  2 3  4 5
      push_i   ‾‾‾‾‾‾‾_______
      lock_i   ______________
      angle_o  0 90 0 90 0 0"
    `);
    expect(waveform(["state*"], { from: 2, to: 4 })).toBe("cycle    2    3\nstate_q  shut open");
    expect(() => waveform(["nothing*"])).toThrow("door has no signal nothing*");
  });
});

test("a misspelt port, a set output and a value that does not fit are named", async () => {
  await simulate(Counter, undefined, { maxCycles: 0 }, async ({ dut }) => {
    expect(() => dut.stp_i).toThrow("counter has no signal stp_i");
    expect(() => dut.count_o.set(1)).toThrow("count_o is not an input");
    expect(() => dut.count_o.expect(16)).toThrow("count_o: 16 does not fit bits(4)");
  });
});

test("expectations are exact to the bit", async () => {
  await simulate(Doubler, 1, { maxCycles: 2 }, async ({ dut, clock }) => {
    dut.x_i.set(-0);
    await clock.tick();
    expect(() => dut.y_o.expect(0)).toThrow("y_o: expected 0, got -0");
    dut.x_i.set(0.5);
    await clock.tick();
    expect(() => dut.y_o.expect(1 + 2 ** -23)).toThrow("expected 1.0000001192092896, got 1");
  });
  expectEqual("same", { a: Float32Array.of(NaN), b: 1n, c: 1 }, { a: [NaN], b: 1, c: true });
  expect(() => expectEqual("run", { x: [1, 2] }, { x: [1, 3] })).toThrow("run.x[1]: expected 3, got 2");
  expect(() => expectEqual("run", [1], [1, 3])).toThrow("run.length: expected 2, got 1");
  expect(() => expectEqual("run", { extra: 1 }, {})).toThrow("run.extra: expected nothing, got 1");
  expect(() => expectEqual("big", 2n ** 60n + 1n, 2n ** 60n)).toThrow("big");
  expect(() => expectEqual("set", new Set([1]), new Set([2]))).toThrow("set[0]");
});

test("a VCD is complete even when the bench fails", async () => {
  const folder = mkdtempSync(join(tmpdir(), "sbm-kit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const vcd = { file: join(folder, "counter.vcd"), signals: ["count_o"], clockMHz: 1000 };
  const bench = simulate(Counter, undefined, { maxCycles: 6, vcd }, async ({ dut, clock }) => {
    dut.step_i.set(1);
    await clock.until(dut.full_o);
  });
  expect((await failureOf(bench)).cycle).toBe(6);
  expect(readFileSync(vcd.file, "utf8")).toMatch(/\n#6000\n[^#]*b0?110 /);
});

test("an assignment to a signal or a misspelt option fails rather than doing nothing", async () => {
  const bench = (body, options = {}) => simulate(Doubler, 1, { maxCycles: 5, ...options }, async (kit) => body(kit));
  await expect(bench(({ dut }) => (dut.x_i = 1))).rejects.toThrow("x_i cannot be assigned to");
  await expect(bench(({ dut }) => (dut.x_i.value = 1))).rejects.toThrow("x_i cannot be assigned to");
  await expect(bench(() => 0, { sead: 3 })).rejects.toThrow('no option "sead"; did you mean seed?');
  const sinkOf = ({ dut, sink }) => sink({ valid: dut.y_o, data: dut.y_o }, { stalls: 0.5 });
  await expect(bench(sinkOf)).rejects.toThrow("did you mean stall?");
  expect(() => new Coverage({ toggle: "registers" } as never)).toThrow("did you mean toggles?");
});

test("what would always seem true is no condition", async () => {
  expect(() => expectThat(false as never, "swapped" as never)).toThrow("a condition is true or false, not 'swapped'");
  const bench = simulate(Counter, undefined, { maxCycles: 5 }, ({ dut, clock }) =>
    clock.until(() => dut.full_o as never),
  );
  await expect(bench).rejects.toThrow("a condition is true or false, not a Port");
});
