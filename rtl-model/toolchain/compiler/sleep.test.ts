import fc from "fast-check";
import { expect, test } from "vitest";
import { bits, defineModule, elaborate, mux, vector } from "../hdl/index.js";
import { createSimulator } from "../simulation/simulator.js";
import { numbersFrom } from "../test-support/random-netlist.js";
import { programOf, translate } from "./compile.js";

const WORD = bits(8);

/**
 * A free-running timer, and behind it a few parts at random, most of which change only now and then. They are few
 * because any one that wakes the circuit hides another's failure to.
 */
const Occasional = defineModule("occasional", (m, seed) => {
  const next = numbersFrom(seed);
  const time = m.register("time", WORD);
  time.next(time.addWrap(1));
  const slow = [m.register("slow", time.shr(4))];
  const anySlow = () => slow[slow.length - 1 - next(Math.min(2, slow.length))];
  const condition = () => anySlow().bit(next(2));
  const logic = () => anySlow().addWrap(anySlow()).xor(0x5b).addWrap(anySlow()).xor(anySlow().shr(1));
  const log = m.memory("log", { word: vector(2, WORD), depth: 256, readLatency: 0 });
  const parts = [
    (name) => m.register(name, logic()),
    (name) => m.register(name, logic(), { enable: condition() }),
    (name) => m.register(name, logic(), { enable: time.bit(1).and(condition()) }),
    (name) => m.register(name, time.shr(2), { enable: condition() }),
    () => logic().delay(2 + next(3)),
    () => mux(condition(), logic(), anySlow()),
  ];
  for (let k = next(3); k >= 0; k--) slow.push(parts[next(parts.length)](`slow${k}`));
  if (next(3) === 0) log.write(time, logic().broadcast(2), condition());
  const digest = m.register("digest", bits(32));
  digest.next(digest.shl(5).subWrap(digest).addWrap(logic().extend(digest.type)), next(2) ? time.bit(0) : undefined);
  return { digest_o: m.output("digest_o", digest) };
});

test("logic that has slept wakes in the right cycle", async () => {
  const outcome = async (netlist, options) => {
    const simulator = await createSimulator(netlist, { probes: [], ...options });
    simulator.tick(100);
    return [simulator.probe("digest_o").get(), simulator.readMemory("log")];
  };
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
      const netlist = elaborate(Occasional, seed);
      const expected = await outcome(netlist, { backend: "interpreter" });
      expect(await outcome(netlist, { seldomChanging: ["slow*"] })).toEqual(expected);
    }),
    { numRuns: 80 },
  );
});

test("only the hint lets the logic behind a register sleep", () => {
  const netlist = elaborate(Occasional, 1);
  const quasiStaticCells = (hinted) =>
    translate(programOf(netlist, netlist.top.outputs, hinted)).blocks.flatMap(({ quasiStatic, cells }) =>
      quasiStatic ? cells : [],
    ).length;
  expect(quasiStaticCells([])).toBe(0);
  expect(quasiStaticCells(netlist.nodes.filter(({ name }) => name?.startsWith("slow")))).toBeGreaterThanOrEqual(4);
});
