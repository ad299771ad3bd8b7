import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSimulator } from "../simulation/simulator.js";
import {
  atStage,
  bit,
  bits,
  counter,
  defineModule,
  elaborate,
  latencyOf,
  mux,
  onlyIf,
  steady,
  validBit,
} from "./index.js";

const WORD = bits(16);
const unary = (name, logic, options = {}) =>
  defineModule(name, { inputs: () => ({ x_i: WORD }), ...options }, (m, _, { x_i }) => ({
    y_o: m.output("y_o", logic(m, x_i)),
  }));
const delay = (cycles, options?) => unary(`delay${cycles}`, (_, x) => x.delay(cycles), options);

/** A delay line in a memory, whose length no path shows. */
function ringBuffer(m, x, cycles) {
  const address = counter(m, "address_q", bits(4), { increment: m.constant(bit, 1) });
  const words = m.memory("words", { word: WORD, depth: 16, readLatency: 0 });
  words.write(address, x, m.constant(bit, 1));
  return words.read(address.subWrap(cycles));
}

const ring = (cycles, declared?) =>
  defineModule("ring", (m) => {
    const x_i = m.input("x_i", WORD);
    const y_o = m.output("y_o", ringBuffer(m, x_i, cycles));
    if (declared !== undefined) m.declareLatency(declared, { from: [x_i], to: [y_o] });
    return { y_o };
  });

/** The outputs for x = 1, 2, 3, … */
async function responseOf(netlist, cycles) {
  const simulator = await createSimulator(netlist, { backend: "interpreter" });
  return Array.from({ length: cycles }, (_, cycle) => {
    simulator.probe("x_i").set(cycle + 1);
    const value = simulator.probe("y_o").number();
    simulator.tick();
    return value;
  });
}

describe("latencyOf", () => {
  test("counts delays, registers, memory reads and instances", () => {
    const module = unary("all", (m, x) => {
      const table = m.memory("table", { word: WORD, depth: 4, readLatency: 2 });
      return m.instance("inner", delay(4), undefined, { x_i: table.read(m.register("x_q", x.delay(3))) }).y_o;
    });
    expect(latencyOf(module, undefined)).toBe(10);
    expect(latencyOf(module, undefined, { replace: { delay4: delay(0) } })).toBe(6);
  });

  test("goes by port, and leaves steady inputs out", () => {
    const inputs = () => ({ a_i: WORD, b_i: atStage(2, WORD), k_i: steady(WORD), absent_i: onlyIf(false, WORD) });
    const module = defineModule("ports", { inputs }, (m, _, { a_i, b_i, k_i }) => ({
      y_o: m.output("y_o", a_i.delay(2).xor(b_i).xor(k_i).delay(3).xor(k_i)),
      z_o: m.output("z_o", a_i.delay(1)),
    }));
    const asked = [{}, { to: "z_o" }, { from: "b_i" }, { from: "a_i", to: "y_o" }];
    expect(asked.map((options) => latencyOf(module, undefined, options))).toEqual([5, 1, 3, 5]);
    expect(() => latencyOf(module, undefined, { from: "b_i", to: "z_o" })).toThrow("z_o does not follow b_i");
    expect(() => latencyOf(module, undefined, { to: "y" })).toThrow('ports has no output "y"');
  });

  test("refuses paths of two lengths, with both and the line", () => {
    expect(() =>
      latencyOf(
        unary("fir", (_, x) => x.delay(2).xor(x.delay(5))),
        undefined,
      ),
    ).toThrow(
      /latency\.test\.ts:\d+: in fir, y_o follows x_i after both 2 and 5 clocks; the paths meet in fir \(\S+latency\.test\.ts:\d+\)/,
    );
  });

  test("asks for a declaration where only state leads to the output, and takes it", () => {
    expect(() => latencyOf(ring(6), undefined)).toThrow(/cannot be derived.*\n.*m\.declareLatency/);
    expect(latencyOf(ring(6, 6), undefined)).toBe(6);
  });

  test.for([5, 7, 0])("a declaration of %i for 6 clocks is refused, alone and as an instance", (declared) => {
    const parent = unary("parent", (m, x) => m.instance("inner", ring(6, declared), undefined, { x_i: x }).y_o);
    for (const module of [ring(6, declared), parent]) {
      expect(() => elaborate(module)).toThrow(
        new RegExp(`latency.test.ts:\\d+: .*y_o follows x_i after 6 clocks, but ${declared} are declared`),
      );
    }
  });

  test("a unit that counts its clocks is checked too", () => {
    const slow = (declared) =>
      defineModule("slow", (m) => {
        const start_i = m.input("start_i", bit);
        const left_q = m.register("left_q", bits(4));
        left_q.next(mux(start_i, 9, left_q.subWrap(1)), start_i.or(left_q.ne(0)));
        const done_o = m.output("done_o", left_q.eq(1));
        m.declareLatency(declared, { from: [start_i], to: [done_o] });
        return { done_o };
      });
    expect(latencyOf(slow(9), undefined)).toBe(9);
    expect(() => elaborate(slow(8))).toThrow("after 9 clocks, but 8 are declared");
  });
});

describe("alignment", () => {
  test("any tree of pipelines adds up the same word", async () => {
    const depths = fc.array(fc.tuple(fc.nat(5), fc.nat(5), fc.boolean()), { minLength: 1, maxLength: 5 });
    const check = async (branches) => {
      const module = unary("sum", (m, x) =>
        branches.reduce((total, [own, skew, declares], k) => {
          const branch = m.pipeline(`branch${k}`, declares ? ring(own + 1, own + 1) : delay(own), undefined, {
            x_i: x,
          }).y_o;
          const skewed = defineModule("skewed", (inner) => ({
            y_o: inner.output("y_o", inner.input("a_i", WORD).delay(skew).addWrap(inner.input("b_i", WORD))),
          }));
          return k % 2
            ? m.align(total, branch).reduce((a, b) => a.addWrap(b))
            : m.pipeline(`add${k}`, skewed, undefined, { a_i: total, b_i: branch }).y_o;
        }, x),
      );
      const latency = latencyOf(module, undefined);
      const response = await responseOf(elaborate(module), latency + 5);
      expect(response.slice(latency)).toEqual([1, 2, 3, 4, 5].map((x) => x * (branches.length + 1)));
    };
    await fc.assert(fc.asyncProperty(depths, check), { numRuns: 40 });
  });

  test("steady signals get no delay, and only valid bits get a reset", () => {
    const inputs = () => ({ valid_i: validBit, flag_i: bit, k_i: steady(WORD), x_i: WORD });
    const module = defineModule("roles", { inputs }, (m, _, { valid_i, flag_i, k_i, x_i }) => {
      m.align(valid_i.and(flag_i), flag_i, k_i, x_i.delay(3)).forEach((signal, k) => m.output(`y${k}_o`, signal));
      return {};
    });
    const drivers = elaborate(module).top.outputs.map(({ operands: [node] }) => [node.kind, node.cycles, node.reset]);
    expect(drivers).toEqual([
      ["delay", 3, true],
      ["delay", 3, false],
      ["wire", undefined, undefined],
      ["delay", 3, false],
    ]);
  });

  test.for([
    [(m, x) => m.delayTo(1, x.delay(2)), "is at stage 2, too late for stage 1"],
    [(m, x) => m.align(x, m.wire("later", WORD))[0], /later .* is not driven yet/],
    [
      (m, x) => m.align(x, m.instance("r", ring(3), undefined, { x_i: x }).y_o)[0],
      "the latency of ring cannot be derived",
    ],
    [(m, x) => (m.declareLatency(1, { from: [x], to: [x] }), x), "the module's own outputs"],
  ])("misuse is refused: %#", ([logic, message]) => {
    expect(() => elaborate(unary("bad", logic))).toThrow(message);
  });
});

describe("replacements", () => {
  const around = (inner) =>
    unary("outer", (m, x) =>
      m.align(m.pipeline("inner", inner, undefined, { x_i: x }).y_o, x).reduce((a, b) => a.addWrap(b)),
    );
  const built = (inner, replacement) => elaborate(around(inner), undefined, { replace: { [inner.name]: replacement } });

  test("one whose latency cannot be derived is taken to have the stock one, if a simulation agrees", async () => {
    const stock = delay(4, { latency: "any" });
    expect((await responseOf(built(stock, ring(4)), 7)).slice(4)).toEqual([2, 4, 6]);
    expect(() => built(stock, ring(5))).toThrow(/y_o follows x_i after 5 clocks, but delay4 takes 4\n.*declareLatency/);
    expect((await responseOf(built(stock, ring(5, 5)), 8)).slice(5)).toEqual([2, 4, 6]);
  });

  test("a fixed latency holds against other logic too", () => {
    const stock = delay(2, { latency: "fixed" });
    expect(() =>
      built(
        stock,
        unary("other", (_, x) => x.not().delay(2)),
      ),
    ).not.toThrow();
    expect(() =>
      built(
        stock,
        unary("other", (_, x) => x.not().delay(1)),
      ),
    ).toThrow("other has a latency of 1 from x_i to y_o, where delay2 has 2");
  });

  test("a delay within a loop is found, though no shortest path has changed", () => {
    const total = (name, extra) =>
      unary(
        name,
        (m, x) => {
          const total_q = m.register("total_q", WORD);
          return total_q.next(total_q.delay(extra).addWrap(x));
        },
        { latency: "fixed" },
      );
    const parent = unary("parent", (m, x) => m.instance("inner", total("total", 0), undefined, { x_i: x }).y_o);
    expect(() => elaborate(parent, undefined, { replace: { total: total("mine", 1) } })).toThrow(
      /mine has the logic of total, but .*latency\.test\.ts:\d+\) is delayed by 2 clocks instead of 1/,
    );
  });

  test.for([
    [(m) => ({ y_o: m.output("y_o", m.input("a_i", WORD)) }), 'it has no port "x_i"'],
    [(m) => ({ y_o: m.output("y_o", m.input("x_i", WORD).bit(0)) }), "its y_o is bits(1)"],
    [(m) => ({ z_o: m.output("z_o", m.input("x_i", WORD)) }), 'it has no port "y_o"'],
    [
      (m) => ({ y_o: m.output("y_o", m.input("x_i", WORD).xor(m.input("k_i", WORD))) }),
      'nothing drives its input "k_i"',
    ],
  ])("other ports are refused, with the right ones: %#", ([body, cause]) => {
    const attempt = () => built(delay(1, { latency: "any" }), defineModule("mine", body));
    expect(attempt).toThrow(`mine cannot stand in for delay1: ${cause}`);
    expect(attempt).toThrow(/of delay1 are [xy]_[io] \(bits\(16\)\)/);
  });
});
