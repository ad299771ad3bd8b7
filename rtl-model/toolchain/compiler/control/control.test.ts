/** What the passes make of control logic; lockstep.test.ts shows on random circuits that they change no value. */
import { expect, test } from "vitest";
import { thoroughTest } from "../../../../testbench/test-support/effort.js";
import { bit, bits, concat, defineModule, elaborate, firstOf, mux, vector } from "../../hdl/index.js";
import { createSimulator } from "../../simulation/simulator.js";
import { numbersFrom } from "../../test-support/random-netlist.js";
import { programOf } from "../compile.js";
import { isControlLogic, translateControl } from "./translate.js";

const WORD = bits(32);

function lowered(netlist) {
  return programOf(netlist, [...netlist.top.inputs, ...netlist.top.outputs]);
}

function cycleCode(body) {
  const netlist = elaborate(defineModule("top", body));
  const { text } = translateControl(lowered(netlist), netlist);
  return text.slice(text.indexOf("(func $cycle "), text.indexOf("(func $start "));
}

const count = (code, instruction) => code.split(`(${instruction} `).length - 1;

test("single lanes are control logic, and wide vectors and long delays are not", () => {
  const kindOf = (type, cycles) =>
    isControlLogic(
      lowered(elaborate(defineModule("top", (m) => ({ y: m.output("y", m.input("x", type).not().delay(cycles)) })))),
    );
  expect([kindOf(WORD, 2), kindOf(vector(16, WORD), 1), kindOf(WORD, 50)]).toEqual([true, false, false]);
});

test("registers share one case statement, and each state's logic lies within it", () => {
  const code = cycleCode((m) => {
    const [state, x] = [m.input("state", bits(2)), m.input("x", WORD)];
    for (const name of ["a", "b", "c"]) {
      const own = m.register(name, WORD);
      const arms = [own.mul(x).truncate(WORD), own.addWrap(x), own.xor(x)].map((arm, k) => [state.eq(k), arm]);
      m.output(`${name}_o`, own.next(firstOf(arms, own)));
    }
  });
  expect([count(code, "if"), count(code, "select"), count(code, "i32.store")]).toEqual([3, 0, 9]);
  expect(code).toMatch(/^.*\n\(if /);
});

test("a choice between plain values stays branchless, and what is only probed is left out of the cycle", () => {
  const code = cycleCode((m) => {
    const [a, b] = [m.input("a", WORD), m.input("b", WORD)];
    m.output("chosen", m.register("q", mux(m.input("select", bit), a, b)));
    m.output("product", a.mul(b));
  });
  expect([count(code, "if"), count(code, "select"), count(code, "i64.mul")]).toEqual([0, 1, 0]);
});

test("a rotation is one instruction", () => {
  const code = cycleCode((m) => {
    const x = m.input("x", WORD);
    m.output("y", m.register("q", concat(x.slice(0, 7), x.slice(7, 25))));
  });
  expect([count(code, "i32.rotr"), count(code, "i32.or")]).toEqual([1, 0]);
});

thoroughTest("a circuit too long for one function equals the interpreter", async () => {
  const next = numbersFrom(3);
  const Long = defineModule("long", (m) => {
    const [state, x] = [m.input("state", bits(3)), m.input("x", WORD)];
    const registers = Array.from({ length: 300 }, (_, k) => m.register(`q${k}`, WORD, { init: next() }));
    const shared = registers.map((register) => register.addWrap(x));
    const any = () => [registers, shared][next(2)][next(registers.length)];
    const arm = () => any().xor(any()).addWrap(any()).subWrap(any());
    for (const register of registers) {
      register.next(
        firstOf(
          [0, 1, 2, 4, 5].map((k) => [state.eq(k), arm()]),
          next(2) ? register : x,
        ),
      );
    }
    m.output(
      "digest",
      registers.reduce((a, b) => a.addWrap(b)),
    );
  });
  const netlist = elaborate(Long);
  expect(translateControl(lowered(netlist), netlist).text).toMatch(/\(call \$cycle_\d+\)/);
  const digests = async (backend) => {
    const [simulator, stimulus] = [await createSimulator(netlist, { backend, probes: [] }), numbersFrom(4)];
    return Array.from({ length: 24 }, (_, cycle) => {
      simulator.probe("state").set(cycle % 8);
      simulator.probe("x").set(stimulus());
      simulator.tick();
      return simulator.probe("digest").get();
    });
  };
  expect(await digests("wasm")).toEqual(await digests("interpreter"));
});
