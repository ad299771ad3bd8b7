import { expect, test } from "vitest";
import { bfloat16, bit, bits, concat, defineModule, elaborate, float16, mux, signed } from "../hdl/index.js";
import { areEquivalent } from "./equivalence.js";
import { eraseDelays } from "./erase.js";
import { Terms } from "./terms.js";

function termsOf(make) {
  const Module = defineModule("function", (m) => ({
    y: m.output("y", make(m.input("a", bits(16)), m.input("b", bits(16)), m.input("s", bit))),
  }));
  const terms = new Terms();
  return eraseDelays(terms, elaborate(Module), ({ name, type }) => terms.input(name, type), ["y"]).get("y");
}

const as = (type, operator) => (a, b) => a.reinterpret(type)[operator](b.reinterpret(type));

test.for([
  ["a cast round a sum", true, as(signed(16), "addWrap"), (a, b) => b.addWrap(a)],
  [
    "logic on halves",
    true,
    (a, b) => a.xor(b),
    (a, b) => concat(...[8, 0].map((low) => a.slice(low, 8).xor(b.slice(low, 8)))),
  ],
  ["an inverted select", true, (a, b, s) => mux(s, a, b), (a, b, s) => mux(s.not(), b, a)],
  ["swapped arms", false, (a, b, s) => mux(s, a, b), (a, b, s) => mux(s, b, a)],
  ["swapped operands", false, (a, b) => a.subWrap(b), (a, b) => b.subWrap(a)],
  ["the sign of a comparison", false, as(signed(16), "lt"), as(bits(16), "lt")],
  ["the sign of a widening", false, (a) => a.reinterpret(signed(16)).extend(signed(17)), (a) => a.extend(signed(17))],
  ["the kind of float", false, as(float16, "mul"), as(bfloat16, "mul")],
  ["equality of floats and of bits", false, as(float16, "eq"), as(bits(16), "eq")],
])("%s: %s", ([, expected, first, second]) => {
  expect(areEquivalent(termsOf(first), termsOf(second))).toBe(expected);
});
