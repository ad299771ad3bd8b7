import { describe, expect, test } from "vitest";
import { bit, bits, counter, defineModule, elaborate, signed, vector } from "../hdl/index.js";
import { pathMatcher } from "./patterns.js";
import { AssertionFailure, createSimulator } from "./simulator.js";

const Timer = defineModule("timer", (m) => {
  const count_q = counter(m, "count_q", bits(16), { increment: m.constant(bit, 1) });
  m.assert("not_1000", count_q.ne(1000), { when: m.input("checking_i", bit) });
  m.cover("odd", count_q.bit(0), { when: count_q.lt(10) });
  return { at_50_o: m.output("at_50_o", count_q.eq(50)) };
});

const Top = defineModule("top", (m) => {
  m.output("at_50", m.instance("timer", Timer, undefined, { checking_i: m.input("checking", bit) }).at_50_o);
  m.output("echo", m.input("pair", vector(2, signed(40))));
  m.memory("rom", { word: bits(40), depth: 3, readLatency: 1, init: [1, 2 ** 33 + 5] });
});

describe.for(["interpreter", "wasm"])("on the %s back end", (backend) => {
  const simulate = (options = {}) => createSimulator(elaborate(Top), { backend, ...options });

  test("a failed assertion names its line and cycle, and the simulator stays there", async () => {
    const simulator = await simulate();
    simulator.probe("checking").set(true);
    const message = expect.stringMatching(/simulator\.test\.ts:8: assertion timer.not_1000 failed in cycle 1000$/);
    expect(() => simulator.tick(5000)).toThrow(expect.objectContaining({ message, path: "timer.not_1000" }));
    expect(() => simulator.tick()).toThrow(AssertionFailure);
    expect([simulator.cycle, simulator.probe("timer.count_q").get()]).toEqual([1000, 1000]);
    simulator.probe("checking").set(false);
    simulator.tick(2);
    expect(simulator.probe("timer.count_q").get()).toBe(1002);
  });

  test("cover points count edges outside reset, unless turned off", async () => {
    const simulator = await simulate();
    simulator.tick(5);
    simulator.reset();
    simulator.tick(100);
    expect(simulator.coverHits()).toEqual(new Map([["timer.odd", 2 + 5]]));
    expect((await simulate({ cover: false })).coverHits().size).toBe(0);
  });

  test.for([false, true])("runUntil stops in the cycle awaited or at its limit (watched: %s)", async (watched) => {
    const simulator = await simulate();
    if (watched) simulator.watch(() => {}, { from: 40 });
    const until = [simulator.probe("checking"), simulator.probe("at_50")];
    expect([20, 100, 100].map((limit) => simulator.runUntil(until, limit))).toEqual([20, 30, 0]);
    expect(simulator.cycle).toBe(50);
  });

  test("a watch sees each cycle of its window once, before the edge, until it is ended", async () => {
    const simulator = await simulate();
    const [early, late] = [[], []];
    const count = simulator.probe("timer.count_q");
    simulator.watch((cycle) => early.push([cycle, count.get()]), { from: 3, to: 5 });
    const end = simulator.watch((cycle, inReset) => late.push([cycle, count.get(), inReset].join()), { from: 99 });
    simulator.tick(100);
    simulator.reset();
    simulator.tick();
    end();
    simulator.tick(9);
    expect(early.flat()).toEqual([3, 3, 4, 4]);
    expect(late).toEqual(["99,99,false", "100,100,true", "101,0,false"]);
  });

  test("values over 32 bits are two words, the low one first", async () => {
    const simulator = await simulate();
    simulator.probe("pair").setWords(Uint32Array.of(0xffffffff, 0xff, 1, 2));
    const echo = simulator.probe("echo");
    expect([echo.get(), echo.number(), echo.raw()[0]]).toEqual([[-1, 2 ** 33 + 1], -1, 2n ** 40n - 1n]);
    expect([...echo.words()]).toEqual([0xffffffff, 0xff, 1, 2]);
    expect([...simulator.readMemory("rom", 1)]).toEqual([5, 2, 0, 0]);
  });

  test("only ports and the signals asked for can be probed, and misuse is explained", async () => {
    const simulator = await simulate({ probes: ["*_q"] });
    const other = await simulate();
    expect(simulator.paths.sort()).toEqual(["at_50", "checking", "echo", "pair", "timer.count_q"]);
    for (const [misuse, cause] of [
      [() => simulator.probe("timer.at_50_o"), "not among this simulator's probes"],
      [() => simulator.probe("nothing"), "top has no signal nothing"],
      [() => simulator.probe("echo").set(0), "echo is not an input"],
      [() => simulator.probe("checking").set(2), "checking: 2 does not fit bits(1)"],
      [() => simulator.probe("pair").set([1]), "pair: 1 values do not fit"],
      [() => simulator.probe("pair").setWords(Uint32Array.of(0, 0x100, 0, 0)), "do not fit 2 x signed(40)"],
      [() => simulator.runUntil([simulator.probe("echo")], 1), "not a single bit"],
      [() => simulator.runUntil([other.probe("at_50")], 1), "this simulator's own probes"],
      [() => simulator.runUntil(["at_50"], 1), "this simulator's own probes"],
      [() => simulator.watch(() => {}, { from: 0.5 }), "0.5 is not the number of a cycle"],
      [() => simulator.watch(() => {}, { until: 5 }), 'watch has no option "until"'],
      [() => simulator.tick(Infinity), "a number of cycles must be"],
      [() => simulator.readMemory("ram"), "top has no memory ram"],
      [() => simulator.readMemory("rom", 2, 2), "the number of elements must be"],
    ]) {
      expect(misuse).toThrow(cause);
    }
    expect(simulator.cycle).toBe(0);
  });

  test("two simulators of one netlist share nothing", async () => {
    const netlist = elaborate(Top);
    const pair = [await createSimulator(netlist, { backend }), await createSimulator(netlist, { backend })];
    pair[0].tick(7);
    expect(pair.map((simulator) => simulator.probe("timer.count_q").get())).toEqual([7, 0]);
  });
});

test.for([
  [{ backend: "gpu" }, '"wasm" or "interpreter"'],
  [{ probe: [] }, "did you mean probes?"],
  [{ probes: "timer.*" }, "probes must be a list of patterns"],
])("the options %j are refused", async ([options, cause]) => {
  await expect(createSimulator(elaborate(Top), options)).rejects.toThrow(cause);
});

test("in a pattern, only * is special", () => {
  const paths = ["a", "aa", "a.b", "axb", "a.b.a"];
  const matched = ["a", "a*a", "a.*", "*b*", "a*.*.*"].map((pattern) => paths.filter(pathMatcher([pattern])).join(" "));
  expect(matched).toEqual(["a", "aa a.b.a", "a.b a.b.a", "a.b axb a.b.a", "a.b.a"]);
});
