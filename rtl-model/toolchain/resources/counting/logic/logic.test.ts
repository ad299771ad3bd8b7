import fc from "fast-check";
import { expect, test } from "vitest";
import { caseCount } from "../../../../../testbench/test-support/effort.js";
import { bit, bits, concat, defineModule, float32, mux, signed, vector } from "../../../../index.js";
import { reportOn, resourcesOf } from "../../test-support/circuits.js";
import { loadLogicCache } from "./map-logic.js";

const [ALVEO, ICE40] = ["alveo-u250", "ice40-hx8k"];
const luts = (body, device = ALVEO) => resourcesOf(body, device).logic;
const twoOf = (type, body) => (input, m) => body(input(type), input(type), input, m);

test.for(["xor", "addWrap", "lt", "eq", "shl", "div", "mul"])("%s written twice is built once", (name) => {
  const [once, twice] = [1, 2].map((times) =>
    twoOf(bits(16), (a, b) => Array.from({ length: times }, () => a[name](b))),
  );
  for (const device of [ALVEO, ICE40]) expect(resourcesOf(twice, device)).toEqual(resourcesOf(once, device));
  expect(luts(once, ICE40)).toBeGreaterThan(0);
});

test("operands may change places in a product, but not in a difference, and each extension is its own", () => {
  const dsp = (type, body) => resourcesOf(twoOf(type, body)).dsp;
  expect(dsp(float32, (a, b) => [a.mul(b), b.mul(a)])).toBe(1);
  expect(dsp(float32, (a, b) => [a.sub(b), b.sub(a)])).toBe(2);
  const asSigned = (word) => word.reinterpret(signed(24));
  expect(dsp(bits(24), (a, b) => [a.mul(b), asSigned(a).mul(asSigned(b))])).toBe(2);
});

test("a choice between a sum and a difference is one adder", () => {
  const either = (other) => twoOf(bits(40), (a, b, input) => mux(input(bit), a.subWrap(b), other(a, input).addWrap(b)));
  expect(luts(either((a) => a))).toBe(40);
  expect(luts(either((_, input) => input(bits(40))))).toBe(120);
});

test("exclusive ors cancel, in the count and in the clock", () => {
  const crc = (steps) => (input) => {
    let word = input(bits(16));
    for (let k = 0; k < steps; k++) word = mux(word.bit(15), word.shl(1).xor(0x1021), word.shl(1));
    return word;
  };
  expect(luts(crc(1))).toBe(2);
  expect(luts(crc(8))).toBeLessThanOrEqual(16);
  const [short, long] = [1, 8].map((steps) => reportOn(crc(steps), { device: ICE40 }).clock.delayNs);
  expect(long).toBeLessThan(2 * short);
  expect(luts(twoOf(bits(8), (a, b) => a.xor(b).xor(a)))).toBe(0);
});

test("bits that are unread or constant cost nothing, in the middle of a word too", () => {
  expect(luts(twoOf(bits(32), (a, b) => a.xor(b).and(0x80000001)))).toBe(2);
  const sticky = (input, m) => {
    const q = m.register("q", bits(32));
    return q.next(q.or(input(bits(32)).and(0x80000001))).xor(input(bits(32)));
  };
  expect(luts(sticky)).toBe(4);
});

test("any function of six bits is one LUT", () => {
  const isSquare = (input) => {
    const word = input(bits(6));
    return [0, 1, 4, 9, 16, 25, 36, 49].map((square) => word.eq(square)).reduce((a, b) => a.or(b));
  };
  expect(luts(isSquare)).toBe(1);
});

test("a register's enable takes the multiplexer that holds its value", () => {
  const held = (input, m) => {
    const q = m.register("q", bits(32));
    return q.next(mux(input(bit), input(bits(32)), q));
  };
  expect([luts(held), luts(held, ICE40)]).toEqual([0, 1]);
});

test("gates in a module without state share LUTs with those round it", () => {
  const Half = defineModule("half", (m) => ({ y: m.output("y", m.input("a", bits(8)).xor(m.input("b", bits(8)))) }));
  const body = twoOf(bits(8), (a, b, input, m) => m.instance("half", Half, undefined, { a, b }).y.and(input(bits(8))));
  expect(luts(body)).toBe(8);
});

test("each of many joined pieces is counted, and each of thousands of lanes costs what one does", () => {
  const parities = (input, _, word = input(bits(1024))) =>
    concat(word.bit(0), ...Array.from({ length: 1023 }, (_, k) => word.bit(k).xor(word.bit(k + 1))));
  expect(luts(parities)).toBe(1023);
  const smaller = (lanes) => twoOf(vector(lanes, bits(12)), (a, b) => mux(a.lt(b), a, b));
  expect(luts(smaller(4096))).toBe(4096 * luts(smaller(1)));
});

test("circuits that differ only in a constant's middle bits are each counted for themselves", () => {
  const masked = (mask) => luts(twoOf(vector(2, bits(8)), (a, b) => a.xor(b).and(mask)));
  expect([0x81, 0x99, [0x81, 0x83], [0x81, 0x87]].map(masked)).toEqual([4, 8, 5, 6]);
});

test("a count does not depend on what was counted before", () => {
  const kinds = ["and", "or", "xor", "addWrap", "subWrap", "mux", "lt", "eq", "shr", "constant", "register", "swap"];
  const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(3), fc.nat(3), fc.nat(255));
  const circuit = (steps) => (input, m) => {
    const made = [0, 1, 2, 3].map(() => input(vector(2, bits(8))));
    steps.forEach(([kind, i, j, value], k) => {
      const [a, b] = [made.at(-1 - i), made.at(-1 - j)];
      const special = {
        mux: () => mux(a.bit(value & 7), a, b),
        lt: () => mux(a.lt(value), a, b),
        eq: () => mux(a.eq(m.constant(bits(8), value).not().broadcast(2)), a, b),
        shr: () => a.shr(value & 7),
        constant: () => a.and([value, value >> i]),
        register: () =>
          m.register(`q${k}`, a, { reset: Boolean(value & 1), enable: value & 2 ? input(bit) : undefined }),
        swap: () => a.pickLanes(2, (lane) => (value >> lane) & 1),
      };
      made.push(special[kind]?.() ?? a[kind](b));
    });
    return made.slice(-2);
  };
  const figures = (steps, device) => {
    const { resources, clock } = reportOn(circuit(steps), { device });
    return [resources, clock.delayNs];
  };
  // Circuits that differ in one detail would share a key that left it out.
  const check = (steps, other, at, field, device) => {
    const near = steps.with(at, steps[at].with(field, other[field]));
    loadLogicCache({ 4: [], 6: [] });
    const alone = figures(near, device);
    loadLogicCache({ 4: [], 6: [] });
    figures(steps, device);
    expect(figures(near, device)).toEqual(alone);
  };
  const steps = fc.array(step, { minLength: 6, maxLength: 6 });
  fc.assert(fc.property(steps, step, fc.nat(5), fc.nat(3), fc.constantFrom(ALVEO, ICE40), check), {
    numRuns: caseCount(150),
  });
});
