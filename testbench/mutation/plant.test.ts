import { describe, expect, test } from "vitest";
import { bit, bits, defineModule, elaborate, type ModuleBuilder, mux } from "../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";
import { createSimulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Random } from "../kit/random.js";
import { faultsOf } from "./faults.js";
import { closesLoop, plant } from "./plant.js";

/** A module with one site of each kind, and the slips that an author could write into it. */
function unit(slip = "") {
  return defineModule("unit", (m, width: number) => {
    const [a, b, go] = [m.input("a_i", bits(width)), m.input("b_i", bits(width)), m.input("go_i", bit)];
    const enable = (name: string) =>
      slip.startsWith(name) && slip.includes("stuck") ? m.constant(bit, slip.endsWith("high")) : go;
    const cycles = 1 + Number(slip.includes("longer")) - Number(slip.includes("shorter"));
    const store = m.memory("store", { word: bits(width), depth: 1, readLatency: 0 });
    store.write(m.constant(bit, 0), b, enable("store"));
    m.assert("left_alone", a.le(2 ** width - 1).delay(1, { init: 1 }));
    const less = m.wire("less", slip.includes("comparison") ? a.le(b) : a.lt(b));
    const late = m.wire("late", a.delay(cycles, { reset: !slip.startsWith("late: reset") }));
    const chosen = m.wire("chosen", slip.includes("mux") ? mux(less, b, late) : mux(less, late, b));
    const held = m.register("held_q", chosen, { enable: enable("held_q"), reset: slip !== "held_q: reset dropped" });
    return { y_o: m.output("y_o", held.xor(store.read(m.constant(bit, 0)))) };
  });
}

function pair(slip?: string): Netlist {
  const Pair = defineModule("pair", (m: ModuleBuilder) => {
    const [a_i, b_i, go_i] = [m.input("a_i", bits(2)), m.input("b_i", bits(2)), m.input("go_i", bit)];
    const first = m.instance("first", unit(slip), 2, { a_i, b_i, go_i });
    return { y_o: m.output("y_o", m.instance("second", unit(slip), 2, { a_i: first.y_o, b_i: a_i, go_i }).y_o) };
  });
  return elaborate(Pair);
}

async function outputsOf(netlist: Netlist, backend: "wasm" | "interpreter") {
  const simulator = await createSimulator(netlist, { backend });
  const random = new Random(1);
  return Array.from({ length: 300 }, () => {
    for (const { name, type } of netlist.top.inputs) simulator.probe(name).set(random.lanes(type));
    if (random.chance(0.1)) simulator.reset();
    else simulator.tick();
    return simulator.probe("y_o").number();
  });
}

const SLIPS = [
  "less: comparison's equal case flipped (from a_i)",
  "late: delay one longer (from a_i)",
  "late: delay one shorter (from a_i)",
  "late: reset dropped (from a_i)",
  "chosen: mux arms swapped (from less)",
  "held_q: enable stuck high",
  "held_q: enable stuck low",
  "held_q: reset dropped",
  "store: write enable stuck high",
  "store: write enable stuck low",
];

test("every site has its faults, named alike in any instance and at any width; assertions have none", () => {
  const ids = SLIPS.map((slip) => `unit.${slip}`);
  expect([...faultsOf(pair()).keys()]).toEqual(ids);
  expect([...faultsOf(elaborate(unit(), 9)).keys()]).toEqual(ids);
  expect(String(faultsOf(pair()).get(ids[0])!.source)).toMatch(/plant\.test\.ts:\d+$/);
});

describe.each(["wasm", "interpreter"] as const)("on %s", (backend) => {
  test.each(SLIPS)("%s acts as the same slip in the source does", async (slip) => {
    const sound = pair();
    const before = await outputsOf(sound, backend);
    const planted = await outputsOf(plant(sound, faultsOf(sound).get(`unit.${slip}`)!), backend);
    expect(planted).toEqual(await outputsOf(pair(slip), backend));
    expect(planted).not.toEqual(before);
    expect(await outputsOf(sound, backend)).toEqual(before);
  });
});

test("a fault that would close a combinational loop is known as such", () => {
  const Blinker = defineModule("blinker", (m) => {
    const lit = m.output("lit_o", bit);
    return { lit_o: lit.drive(lit.not().delay(1)), late_o: m.output("late_o", lit.delay(1)) };
  });
  const netlist = elaborate(Blinker);
  const looping = [...faultsOf(netlist).values()].filter((fault) => closesLoop(netlist, fault));
  expect(looping.map(({ id }) => id)).toEqual(["blinker.lit_o: delay one shorter (from lit_o)"]);
});
