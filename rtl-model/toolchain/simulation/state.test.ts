import { describe, expect, test } from "vitest";
import { bit, bits, defineModule, elaborate, vector } from "../hdl/index.js";
import { createSimulator } from "./simulator.js";

const BYTE = bits(8);

describe.for([{ backend: "interpreter" }, { style: "datapath" }, { style: "control" }])("with %o", (options) => {
  async function simulate(body) {
    const simulator = await createSimulator(elaborate(defineModule("top", body)), options);
    const set = (name, value) => simulator.probe(name).set(value);
    return { simulator, set, get: (name) => simulator.probe(name).get() };
  }

  function counting(m, name, reset) {
    const count_q = m.register(name, BYTE, reset);
    return m.output(`${name}_o`, count_q.next(count_q.addWrap(1)).addWrap(0));
  }

  test.for([false, true])(
    "an asynchronous reset acts without an edge and outlasts one (active low: %s)",
    async (activeLow) => {
      const { simulator, set, get } = await simulate((m) => {
        counting(m, "count", { init: 5, resetTo: 100, asyncReset: m.input("clear", bit), activeLow });
      });
      const seen = [];
      for (const [active, cycles] of [
        [false, 2],
        [true, 0],
        [true, 3],
        [false, 0],
        [false, 1],
      ]) {
        set("clear", active !== activeLow);
        simulator.tick(cycles);
        seen.push(get("count_o"));
      }
      expect(seen).toEqual([7, 100, 100, 100, 101]);
    },
  );

  test("a pulse between two edges takes hold, though nothing is read during it", async () => {
    const { simulator, set, get } = await simulate(
      (m) => void counting(m, "count", { asyncReset: m.input("clear", bit) }),
    );
    simulator.tick(9);
    set("clear", 1);
    set("clear", 0);
    simulator.tick();
    expect(get("count_o")).toBe(1);
  });

  test("one asynchronous reset sets off the next within the cycle", async () => {
    const { simulator, set, get } = await simulate((m) => {
      const middle = m.register("middle", m.constant(bit, 0), { asyncReset: m.input("clear", bit), resetTo: 1 });
      counting(m, "count", { asyncReset: middle });
    });
    simulator.tick(4);
    expect(get("count_o")).toBe(4);
    set("clear", 1);
    expect(get("count_o")).toBe(0);
  });

  test("the circuit's reset reaches such a register only through its own signal", async () => {
    const { simulator, get } = await simulate((m) => {
      counting(m, "apart", { asyncReset: m.input("clear", bit) });
      counting(m, "joined", { asyncReset: m.reset, resetTo: 50 });
    });
    simulator.tick(3);
    simulator.reset();
    simulator.tick();
    expect([get("apart_o"), get("joined_o")]).toEqual([5, 51]);
  });

  test("a write changes the enabled lanes alone", async () => {
    const { simulator, set, get } = await simulate((m) => {
      const [word, zero] = [vector(3, bits(70)), m.constant(bit, 0)];
      const ram = m.memory("ram", { word, depth: 1, readLatency: 0, init: [1, 2, 3] });
      ram.write(zero, m.input("data", word), m.input("enable", vector(3, bit)));
      m.output("word", ram.read(zero));
    });
    set("data", 2n ** 69n);
    set("enable", [1, 0, 1]);
    simulator.tick();
    expect(get("word")).toEqual([2n ** 69n, 2n, 2n ** 69n]);
  });
});
