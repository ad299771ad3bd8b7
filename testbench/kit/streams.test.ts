import fc from "fast-check";
import { expect, test } from "vitest";
import { simulate } from "../index.js";
import { failureOf, type Flaw, Stage } from "./test-support/modules.js";

const WORDS = Array.from({ length: 200 }, (_, k) => k);

function pass(words: number[], { flaw = undefined as Flaw | undefined, inStall = 0, outStall = 0, seed = 1 }) {
  return simulate(Stage, flaw, { maxCycles: 5000, seed }, async ({ source, sink, clock }) => {
    const [input, output] = [source("in", { stall: inStall }), sink("out", { stall: outStall })];
    input.send(...words);
    output.expect(...words);
    await output.drained();
    return { received: output.received, cycles: clock.cycle };
  });
}

test("words come through in order whatever the stalls", async () => {
  const stall = fc.constantFrom(0, 0.2, 0.8);
  const property = fc.asyncProperty(
    fc.array(fc.nat(255)),
    stall,
    stall,
    fc.nat(),
    async (words, inStall, outStall, seed) => {
      expect((await pass(words, { inStall, outStall, seed })).received).toEqual(words);
    },
  );
  await fc.assert(property, { numRuns: 30 });
});

test("without stalls a word moves every cycle; stalls come at their rate and follow the seed", async () => {
  expect((await pass(WORDS, {})).cycles).toBe(201);
  for (const stalls of [{ inStall: 0.75 }, { outStall: 0.75 }]) {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => pass(WORDS, { ...stalls, seed })));
    expect(Math.abs(first.cycles - 800)).toBeLessThan(200);
    expect(again.cycles).toBe(first.cycles);
    expect(other.cycles).not.toBe(first.cycles);
  }
});

test("stalls expose a module that ignores the handshake", async () => {
  await pass(WORDS, { flaw: "ignores ready" });
  expect((await failureOf(pass(WORDS, { flaw: "ignores ready", outStall: 0.3 }))).message).toMatch(
    /^out_data_o #\d+: /,
  );
  expect((await failureOf(pass(WORDS, { flaw: "ignores valid", inStall: 0.3 }))).path).toBe("out_valid_o");
});

test("a word that never comes fails a bench that did not wait for it", async () => {
  const bench = simulate(Stage, "swallows 3", { maxCycles: 20 }, async ({ source, sink, clock }) => {
    source("in").send(1, 2, 3);
    sink("out").expect(1, 2, 3);
    await clock.tick(10);
  });
  expect((await failureOf(bench)).message).toContain("#2, the first of 1 still due when the bench ended: expected 3");
});

test("a monitor feeds a scoreboard, which refuses a word too many", async () => {
  const bench = simulate(
    Stage,
    undefined,
    { maxCycles: 20 },
    async ({ dut, source, sink, monitor, scoreboard, clock }) => {
      const board = scoreboard("words");
      monitor({ valid: dut.out_valid_o, ready: dut.out_ready_i, data: { word: dut.out_data_o } }, (w) =>
        board.observe(w),
      );
      sink("out", { stall: 0.5 });
      source("in").send(5, 6);
      board.expect({ word: 5 });
      await clock.tick(20);
    },
  );
  expect((await failureOf(bench)).message).toContain("words #1: expected nothing, got { word: 6 }");
});

test("reset drops what is queued and what is expected", async () => {
  const received = await simulate(Stage, undefined, { maxCycles: 20 }, async ({ source, sink, clock }) => {
    const [input, output] = [source("in"), sink("out")];
    input.send(1, 2, 3, 4);
    output.expect(1, 2, 3, 4);
    await clock.tick(2);
    await clock.reset();
    input.send(9);
    output.expect(9);
    await input.drained();
    await clock.tick(5);
    return output.received;
  });
  expect(received).toEqual([1, 9]);
});

test("a stall that is no chance is refused", async () => {
  await expect(pass([], { inStall: 30 })).rejects.toThrow("stall is a chance from 0 to 1, not 30");
});

test("a monitor takes a stream by its name, on either side", async () => {
  const seen = { in: [], out: [] };
  await simulate(Stage, undefined, { maxCycles: 5 }, async ({ source, sink, monitor, clock }) => {
    for (const name of ["in", "out"]) monitor(name, (word) => seen[name].push([clock.cycle, word]));
    source("in").send(7);
    sink("out");
    await clock.tick(5);
  });
  expect(seen).toEqual({ in: [[0, 7]], out: [[1, 7]] });
});

test("a word must have the stream's fields, and a sink that stalls must have a ready", async () => {
  await simulate(Stage, undefined, { maxCycles: 0 }, async ({ dut, source, sink }) => {
    const input = source({ valid: dut.in_valid_i, data: { word: dut.in_data_i } });
    const ports = { valid: dut.out_valid_o, data: { word: dut.out_data_o } };
    expect(() => input.send(5)).toThrow("a word of in_valid_i has the fields word, unlike 5");
    expect(() => sink(ports).expect({ word: 1, last: 1 })).toThrow("unlike { word: 1, last: 1 }");
    expect(() => sink(ports, { stall: 0.5 })).toThrow("the sink of out_valid_o has no ready, so it cannot stall");
  });
});
