import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as hdl from "./index.js";

const {
  bfloat16,
  bit,
  bits,
  concat,
  defineModule,
  elaborate,
  fixed,
  float16,
  float32,
  joinLanes,
  mux,
  signed,
  vector,
} = hdl;
const LINES = readFileSync(import.meta.filename, "utf8").split("\n");

function refusalOf(body, options?): string {
  try {
    elaborate(defineModule("top", body), undefined, options);
  } catch (error) {
    expect(error).toBeInstanceOf(hdl.ElaborationError);
    return error.message;
  }
  throw new Error("the module was accepted");
}

/** Puts the trailing comment of each line of this file that a message cites in place of the citation. */
function withMarks(message: string): string {
  return message.replace(
    /rtl-model\/toolchain\/hdl\/refusals\.test\.ts:(\d+)/g,
    (_, line) => `<${LINES[line - 1].split("// ")[1]}>`,
  );
}

const Pass = defineModule("pass", (m) => {
  const a_i = m.input("a_i", bits(8)); // port
  return { y_o: m.output("y_o", a_i) }; // result
});

test("operands of different types are named, each with its own line", () => {
  const message = refusalOf((m) => {
    const a = m.input("a", vector(4, bits(8))); // first
    const b = m.input("b", vector(2, bits(8))); // second
    a.add(b); // use
  });
  expect(withMarks(message)).toBe(
    "<use>: add needs matching types, but a (<first>) is 4 x bits(8) and b (<second>) is 2 x bits(8)\n" +
      "  hint: match the lanes with broadcast(), lanes() or joinLanes()",
  );
});

test("a wider driver is not narrowed silently", () => {
  const message = refusalOf((m) => {
    const sum = m.wire("sum", m.input("a", bits(8)).add(1)); // sum
    m.instance("inner", Pass, undefined, { a_i: sum }); // use
  });
  expect(withMarks(message)).toMatch(
    /^<use>: inner.a_i is bits\(8\) but its driver sum \(<sum>\) is bits\(9\)\n.*trunc/,
  );
});

test("every undriven wire, register and port is listed", () => {
  const message = refusalOf((m) => {
    m.wire("w", bit); // wire
    m.register("r", bit); // register
    m.instance("inner", Pass, undefined, {});
  });
  expect(withMarks(message)).toContain(
    "<wire>: w is never driven\n  nor is r (<register>)\n  nor is inner.a_i (<port>)",
  );
});

test("a signal driven twice is shown with both drivers", () => {
  const message = refusalOf((m) => {
    const r = m.register("r", bit); // made
    r.next(0); // once
    r.next(1); // twice
  });
  expect(withMarks(message)).toContain("<twice>: r (<made>) is driven twice: here and at <once>");
});

test("a combinational loop is reported hop by hop, across modules", () => {
  const message = refusalOf((m) => {
    const w = m.wire("w", bits(8)); // wire
    const { y_o } = m.instance("inner", Pass, undefined, { a_i: w });
    w.drive(y_o.not()); // gate
  });
  expect(withMarks(message).split("\n")).toEqual([
    "<wire>: combinational loop:",
    "  w (<wire>) follows",
    "  an unnamed not in top (<gate>) follows",
    "  inner.y_o (<result>) follows",
    "  inner.a_i (<port>) follows",
    "  w (<wire>) again",
    "  hint: break the loop with a register",
  ]);
});

test("a loop of 50,000 nodes is reported briefly", () => {
  const message = refusalOf((m) => {
    const w = m.wire("w", bit);
    let last = w;
    for (let k = 1; k < 50_000; k++) last = last.not();
    w.drive(last);
  });
  expect(message).toContain("49980 more signals");
  expect(message.split("\n").length).toBeLessThan(30);
});

const RAM = { word: vector(2, bits(8)), depth: 3, readLatency: 0 };
const Leaky = defineModule("leaky", (m) => ({ y: m.wire("y", m.constant(bit, 0)) }));
const Bare = defineModule("bare", (m) => m.output("y", m.constant(bit, 0)));

// `a` is bits(8), `s` signed(8), `f` float32 and `v` 4 x bits(8).
const MISUSES = [
  [({ a, s }) => a.add(s), /a \(.*\) is bits\(8\) and s \(.*\) is signed\(8\)/],
  [({ a, s }) => a.mul(s), /mul needs matching types/],
  [({ a, f }) => f.lt(a), /convert with toFloat/],
  [({ f }) => f.xor(f), /xor does not take floats, but f /],
  [({ a }) => a.eq(256), /256 does not fit bits\(8\)/],
  [({ m }) => m.constant(fixed(8, 2), 0.2), /0.2 does not fit fixed\(8, 2\) exactly; the nearest value is 0.25/],
  [({ m }) => m.constant(fixed(8, 2), 40.2), /40.2 does not fit fixed\(8, 2\)(?! exactly)/],
  [({ v }) => v.eq([1, 2]), /2 values do not fit 4 x bits\(8\)/],
  [({ a }) => a.and(undefined), /expected a signal but got undefined/],
  [({ m }) => m.input("w", bits(65_536)).add(1), /add would need more than 65536 bits: w /],
  [({ s }) => s.extend(bits(16)), /s .* which bits\(16\) cannot hold/],
  [({ a }) => a.truncate(float32), /use toFloat/],
  [({ m }) => m.input("w", bits(33)).toFloat(), /at most 32 bits/],
  [({ f }) => f.toFloat(float16).add(f.toFloat(bfloat16)), /is float16 and .* is bfloat16[^]*toFloat\(type\)/],
  [({ f }) => f.toFloat(signed(16)), /toFloat makes a float, not signed\(16\)/],
  [({ s }) => s.toFixed(fixed(8, 2)), /toFixed takes a float, but s /],
  [({ f }) => f.toFixed(fixed(33, 2)), /at most 32 bits, not fixed\(33, 2\)/],
  [({ f }) => f.toFixed(float16), /at most 32 bits, not float16/],
  [({ a }) => a.round(0), /cannot round/],
  [({ a }) => a.reinterpret(bits(9)), /not as wide as bits\(9\)/],
  [({ a }) => a.isNegative(), /needs a sign/],
  [({ a }) => a.slice(4, 5), /no 5 bits from bit 4: a /],
  [({ a, s }) => a.shl(s), /unsigned amounts/],
  [({ a }) => a.shr(-1), /a shift must be/],
  [({ a }) => a.delay(65_536), /a delay must be a whole number from 0 to 65535/],
  [({ v }) => v.lanes(3, 2), /no lane 4: v /],
  [({ v }) => v.broadcast(8), /takes one lane/],
  [({ a, s }) => joinLanes(a, s), /one element type/],
  [({ a, v }) => concat(a, v), /equal lanes/],
  [({ a }) => mux(a, a, a), /one select bit/],
  [({ a }) => mux(a.bit(0), 1, 2), /cannot tell its type/],
  [({ a }) => hdl.select(a.bit(0), [a, a, a]), /number of choices/],
  [({ v }) => hdl.repack(v, bits(12)), /no whole lanes of 12 bits/],
  [({ m, a }) => m.register("r", a, { enable: a }), /an enable must be bits\(1\), but a /],
  [({ m, a }) => m.register("r", bit, { enable: a.bit(0) }), /give the enable of r to next/],
  [({ m, v }) => m.assert("ok", v.eq(0)), /a condition must be bits\(1\)/],
  [({ m }) => m.wire("a", bit), /top already has a "a"/],
  [({ m }) => m.wire("x.y", bit), /cannot be a name/],
  [({ m }) => m.wire("w", 8), /"w" needs a signal or a type, not 8/],
  [({ m }) => m.input("w", 8), /"w" needs a .*type, not 8/],
  [({ m }) => m.memory("ram", { ...RAM, depth: 0 }), /depth must be/],
  [({ m }) => m.memory("ram", { ...RAM, collision: "new" }), /read latency of at least 1/],
  [({ m }) => m.memory("ram", { ...RAM, init: new Array(7).fill(0) }), /initial values/],
  [({ m, a }) => m.memory("ram", RAM).read(a, 4), /6 elements of ram make no words of 4/],
  [({ m, s }) => m.memory("ram", RAM).read(s), /an address is one lane/],
  [({ m, a, s }) => m.memory("ram", RAM).write(a, s, a.bit(0)), /ram holds bits\(8\), but s /],
  [({ m }) => m.stateMachine("q", ["on", "on"]), /listed twice/],
  [({ m }) => m.stateMachine("q", ["on"]).is("off"), /no state "off" among on/],
  [({ m, a }) => m.instance("u", Pass, undefined, { b_i: a }), /u has no port "b_i"\n.*its inputs are a_i/],
  [({ m }) => m.instance("u", Leaky, undefined, {}), /leaky returns u.y .* not one of its outputs/],
  [({ m }) => m.instance("u", Bare, undefined, {}), /bare must return an object of its outputs/],
  [({ m, a }) => m.instance("u", Pass, { a_i: a }), /the instance "u" has no connections/],
  [({ m }) => m.instance("u", () => ({}), undefined, {}), /what "u" is to be an instance of is not a module/],
  [() => defineModule(() => ({})), /defineModule takes a name and a function/],
  [() => elaborate(Pass, undefined, { replace: { x: Pass.body } }), /the replacement for "x" is not a module/],
  [() => elaborate(Pass, undefined, { replaces: {} }), /elaborate has no option "replaces"; did you mean replace/],
  [({ m }) => m.constant(1, bit), /a constant takes a type, and then a value/],
  [({ m }) => m.memory("ram", { ...RAM, word: 8 }), /needs a type as its word/],
  [({ m }) => m.memory("ram", RAM).read(0), /an address is a signal, not 0/],
  [({ v }) => v.reduceLanes((x, y) => joinLanes(x, y)), /must return a signal with its operands' lanes/],
];

test.for(MISUSES.map(([misuse, cause]) => [cause, misuse]))("refused at its own line: %s", ([cause, misuse]) => {
  const types = { a: bits(8), s: signed(8), f: float32, v: vector(4, bits(8)) };
  const message = refusalOf((m) => misuse({ m, ...inputsOf(m, types) }));
  expect(message).toMatch(cause);
  const [, line] = /^rtl-model\/toolchain\/hdl\/refusals\.test\.ts:(\d+): /.exec(message);
  expect(LINES[line - 1]).toContain(String(cause));
});

function inputsOf(m, types) {
  return Object.fromEntries(Object.entries(types).map(([name, type]) => [name, m.input(name, type)]));
}

test("a module sees only its own ports", () => {
  const message = refusalOf((m) => {
    const outer = m.input("outer", bit); // outer
    const Inner = defineModule("inner", (inner) => ({ y: inner.output("y", outer) })); // use
    m.instance("u", Inner, undefined, {});
  });
  expect(withMarks(message)).toContain("<use>: outer (<outer>) belongs to another module");
});

test("a replacement for a module that is not there is refused", () => {
  const message = refusalOf((m) => m.instance("u", Pass, undefined, { a_i: 0 }), { replace: { past: Pass } });
  expect(message).toContain('there is no module "past" to replace\n  hint: top contains pass');
});

test("types beyond the limits are refused", () => {
  for (const make of [() => bits(0), () => signed(65_537), () => fixed(8, -1), () => vector(65_537, bit)]) {
    expect(make).toThrow(/must be a whole number from/);
  }
});

test.for([NaN, 2.5])("bitsFor(%d) is refused", (largest) => {
  expect(() => hdl.bitsFor(largest)).toThrow("bitsFor takes a whole number");
});

test("the last level of the widest tree still has its author's line", () => {
  const message = refusalOf((m) => {
    const all = m.input("v", vector(65_536, bit)).allLanes(); // tree
    m.wire("w", bits(2)).drive(all);
  });
  expect(withMarks(message)).toContain("an unnamed and in top (<tree>)");
});

test.each([
  [(m, a) => m.register("r", a, { en: a }), 'a register has no option "en"; choose from init, reset, enable'],
  [(m, a) => a.delay(2, { enable: a }), 'a delay has no option "enable"'],
  [(m, a) => m.assert("holds", a, { if: a }), 'assert has no option "if"'],
  [(m, a) => m.assertWithin("soon", 2, a, { after: a, when: a }), 'assertWithin has no option "when"'],
  [(m, a) => hdl.counter(m, "c", bits(3), { increment: a, reset: a } as never), 'a counter has no option "reset"'],
  [(m, a) => hdl.flag(m, "f", { set: a, clear: a, init: 1 } as never), 'a flag has no option "init"'],
  [(m) => m.memory("ram", { word: bit, depth: 2, readLatency: 1, colision: "new" }), "did you mean collision?"],
  [(m, a) => m.output("y", a + 1), "JavaScript's operators do not work on the signal a "],
  [(m, a) => mux((a === 1) as never, a, 0), "mux needs a signal to select by, not false"],
])("a slip that only TypeScript's checker would see is refused: %#", (slip, cause) => {
  expect(refusalOf((m) => slip(m, m.input("a", bit)))).toContain(cause);
});

test("an async body is refused", () => {
  const Late = defineModule("late", async () => ({}));
  expect(() => elaborate(Late)).toThrow(/refusals\.test\.ts:\d+: the body of late is async/);
});
