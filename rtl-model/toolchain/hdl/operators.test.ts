/** Each operator against arithmetic on whole numbers that shares nothing with the operator table. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount, someOf } from "../../../testbench/test-support/effort.js";
import { floatToWord, packFloat, roundToFloat, unpackFloat, wordToFloat } from "../../support/numbers/floats.js";
import { decodeLane, encode } from "../../support/numbers/values.js";
import { createSimulator } from "../simulation/simulator.js";
import {
  EXACT,
  floorDivide,
  modulo,
  rangeOf,
  scaleDown,
  scaleToNearestEven,
  two,
} from "../test-support/exact-arithmetic.js";
import {
  bfloat16,
  bits,
  concat,
  defineModule,
  elaborate,
  field,
  fixed,
  float16,
  float32,
  mux,
  signed,
  vector,
} from "./index.js";

const FLOATS = { float32, float16, bfloat16 };
const LANES = 21;
const numRuns = caseCount(25);

const wrap = (code: bigint, type) => modulo(code - rangeOf(type)[0], two(type.width)) + rangeOf(type)[0];
const unsigned = (code: bigint, type) => modulo(code, two(type.width));

const size = (code) => (code < 0n ? -code : code);
const quotient = (a, b) => (b === 0n ? 0n : floorDivide(size(a), size(b)) * (a < 0n === b < 0n ? 1n : -1n));

const COMPARISONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};

/** Conversions of operand a, whose bits in the format `from` are given by `asFloat`. */
function toEachFloat(from, asFloat = (a) => a) {
  const cases = Object.entries(FLOATS).map(([name, type]) => [
    `to_${name}`,
    [
      ({ a }) => a.toFloat(type),
      ({ a }) => (EXACT[name] === from ? asFloat(a) : from.toFloat(asFloat(a), EXACT[name])),
    ],
  ]);
  return Object.fromEntries(cases);
}

function toFixed(from, type) {
  return [({ a }) => a.toFixed(type), ({ a }) => from.toFixed(a, type)];
}

/** For operands a and b of `type`, c of `other` and an amount n: the circuit, and the code it must give. */
function integerCases(type, other, shift) {
  const { kind, width, fraction } = type;
  const [least, most] = rangeOf(other);
  const moved = (code) => scaleDown(code, fraction - other.fraction);
  const gained = Math.max(0, other.fraction - fraction);
  const places = 1 + (shift % Math.max(1, Math.min(fraction, width - 1)));
  const low = shift % width;
  return {
    addWrap: [({ a, b }) => a.addWrap(b), ({ a, b }) => wrap(a + b, type)],
    subWrap: [({ a, b }) => a.subWrap(b), ({ a, b }) => wrap(a - b, type)],
    and: [({ a, b }) => a.and(b), ({ a, b }) => a & b],
    or: [({ a, b }) => a.or(b), ({ a, b }) => a | b],
    xor: [({ a, b }) => a.xor(b), ({ a, b }) => a ^ b],
    not: [({ a }) => a.not(), ({ a }) => wrap(-1n - a, type)],
    mux: [({ a, b, n }) => mux(n.bit(0), a, b), ({ a, b, n }) => (n % 2n ? a : b)],
    shlBySignal: [({ a, n }) => a.shl(n), ({ a, n }) => wrap(a * 2n ** n, type)],
    shrBySignal: [({ a, n }) => a.shr(n), ({ a, n }) => floorDivide(a, 2n ** n)],
    shl: [({ a }) => a.shl(shift), ({ a }) => wrap(a * two(shift), type)],
    shr: [({ a }) => a.shr(shift), ({ a }) => scaleDown(a, shift)],
    slice: [({ a }) => a.slice(low, width - low), ({ a }) => unsigned(a, type) / two(low)],
    reinterpret: [({ a }) => a.reinterpret(signed(width)), ({ a }) => wrap(a, signed(width))],
    truncate: [({ a }) => a.truncate(other), ({ a }) => wrap(moved(a), other)],
    saturate: [({ a }) => a.saturate(other), ({ a }) => (moved(a) < least ? least : moved(a) > most ? most : moved(a))],
    ...Object.fromEntries(
      Object.entries(COMPARISONS).map(([name, holds]) => [name, [({ a, b }) => a[name](b), ({ a, b }) => holds(a, b)]]),
    ),
    add: [({ a, b }) => a.add(b), ({ a, b }) => a + b],
    sub: [({ a, b }) => a.sub(b), ({ a, b }) => a - b],
    neg: [({ a }) => a.neg(), ({ a }) => -a],
    abs: [({ a }) => a.abs(), ({ a }) => (a < 0n ? -a : a)],
    extend: [({ a }) => a.extend(fixed(width + gained + 1, fraction + gained)), ({ a }) => a * two(gained)],
    concat: [({ a, c }) => concat(a, c), ({ a, c }) => unsigned(a, type) * two(other.width) + unsigned(c, other)],
    ...(kind === other.kind && { mul: [({ a, c }) => a.mul(c), ({ a, c }) => a * c] }),
    ...(kind !== "fixed" && {
      div: [({ a, b }) => a.div(b), ({ a, b }) => wrap(quotient(a, b), type)],
      rem: [({ a, b }) => a.rem(b), ({ a, b }) => (b === 0n ? 0n : a - quotient(a, b) * b)],
    }),
    ...(width <= 32 && toEachFloat(EXACT.float32, (a) => EXACT.float32.nearest(a, -fraction))),
    ...(kind === "bits"
      ? { field: [({ a }) => field(a, shift, 3), ({ a }) => scaleDown(a, shift) % 8n] }
      : { isNegative: [({ a }) => a.isNegative(), ({ a }) => a < 0n] }),
    ...(fraction > 0 &&
      width > 1 && { round: [({ a }) => a.round(fraction - places), ({ a }) => scaleToNearestEven(a, places)] }),
  };
}

function floatCases(exact) {
  const { sign } = exact;
  return {
    add: [({ a, b }) => a.add(b), ({ a, b }) => exact.sum(a, b)],
    sub: [({ a, b }) => a.sub(b), ({ a, b }) => exact.sum(a, b ^ sign)],
    mul: [({ a, b }) => a.mul(b), ({ a, b }) => exact.product(a, b)],
    unfused: [({ a, b }) => a.mul(b).add(a), ({ a, b }) => exact.sum(exact.product(a, b), a)],
    literal: [({ a }) => a.mul(0.1), ({ a }) => exact.product(a, EXACT.float32.toFloat(0x3dcccccdn, exact))],
    neg: [({ a }) => a.neg(), ({ a }) => a ^ sign],
    abs: [({ a }) => a.abs(), ({ a }) => a % sign],
    isNegative: [({ a }) => a.isNegative(), ({ a }) => a >= sign],
    ...toEachFloat(exact),
    ...Object.fromEntries(
      Object.entries(COMPARISONS).map(([name, holds]) => [
        name,
        [
          ({ a, b }) => a[name](b),
          ({ a, b }) => ([a, b].some(exact.isNan) ? name === "ne" : holds(exact.value(a), exact.value(b))),
        ],
      ]),
    ),
  };
}

/** Returns a function that puts rows of operand codes through the cases, `lanes` rows at a time. */
async function checkerOf(backend, lanes, types, cases) {
  const Cases = defineModule("cases", (m) => {
    const inputs = Object.entries(types).map(([name, type]) => [name, m.input(name, vector(lanes, type))]);
    for (const [name, [build]] of Object.entries(cases)) m.output(`${name}_o`, build(Object.fromEntries(inputs)));
  });
  const simulator = await createSimulator(elaborate(Cases), { backend });
  return (rows) => {
    for (let first = 0; first + lanes <= rows.length; first += lanes) {
      const batch = rows.slice(first, first + lanes);
      for (const [name, type] of Object.entries(types)) {
        const codes = batch.map((row) => unsigned(row[name], type));
        const length = Math.ceil(type.width / 32);
        const words = codes.flatMap((code) => Array.from({ length }, (_, k) => (code / two(32 * k)) % two(32)));
        simulator.probe(name).setWords(Uint32Array.from(words, Number));
      }
      for (const [name, [, expected]] of Object.entries(cases)) {
        const probe = simulator.probe(`${name}_o`);
        const codes = probe.raw().map((lane) => (probe.type.kind === "float" ? lane : wrap(lane, probe.type)));
        const wrong = batch.findIndex((row, lane) => codes[lane] !== BigInt(expected(row)));
        if (wrong >= 0) expect(codes[wrong], `${name} of ${fc.stringify(batch[wrong])}`).toBe(expected(batch[wrong]));
      }
    }
  };
}

const widths = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.constantFrom(1, 31, 32, 33, 47, 63, 64, 65, 96, 131));
const integerTypes = fc.oneof(
  widths.map(bits),
  widths.map(signed),
  fc.tuple(widths, fc.nat(12)).map(([width, fraction]) => fixed(width, fraction)),
);

function codesOf(type) {
  const [min, max] = rangeOf(type);
  const nearPowers = fc.tuple(fc.nat(type.width), fc.bigInt(-3n, 3n)).map(([k, off]) => wrap(two(k) + off, type));
  return fc.oneof(fc.bigInt(min, max), fc.constantFrom(min, max, 0n), nearPowers);
}

/** Short fractions make ties; exponents near half and 3/2 of the bias make products that just underflow or overflow. */
function floatWords({ sign, normal, fractionBits }) {
  const top = sign / normal - 1n;
  const bias = top / 2n;
  const exponents = [0n, 1n, 2n, bias / 2n, bias / 2n + 1n, bias - 1n, top - bias / 2n - 1n, top - 1n, top];
  const fractions = [0n, 1n, two(fractionBits >> 1), normal / 2n, normal - 2n, normal - 1n];
  return fc
    .tuple(
      fc.bigInt(0n, 1n),
      fc.oneof(
        fc.bigInt(0n, top),
        fc.bigInt(bias - BigInt(fractionBits + 2), bias + 2n),
        fc.constantFrom(...exponents),
      ),
      fc.oneof(fc.bigInt(0n, normal - 1n), fc.constantFrom(...fractions)),
    )
    .map(([negative, exponent, fraction]) => negative * sign + exponent * normal + fraction);
}

function edgeWords(exact) {
  const { sign, normal, infinity } = exact;
  const [one, halfStep] = [0, -exact.fractionBits - 1].map((exponent) => exact.nearest(1n, exponent));
  const edges = [0n, halfStep, ...[normal, one, infinity].flatMap((word) => [word - 1n, word, word + 1n]), 1n];
  return edges.flatMap((word) => [word, word + sign]);
}

test("the exact arithmetic gives known roundings", () => {
  const { float32: single, float16: half, bfloat16: brain } = EXACT;
  expect([1n, two(24) + 1n, two(24) + 3n].map((whole) => single.nearest(whole, 0))).toEqual([
    0x3f800000n,
    0x4b800000n,
    0x4b800002n,
  ]);
  expect([single.sum(0x3dcccccdn, 0x3e4ccccdn), single.product(0x80800000n, 0x3f000000n)]).toEqual([
    0x3e99999an,
    0x80000000n,
  ]);
  expect([half, brain].map((narrow) => single.toFloat(0x40490fdbn, narrow))).toEqual([0x4248n, 0x4049n]);
  expect([65519n, 65520n].map((whole) => half.nearest(whole, 0))).toEqual([0x7bffn, 0x7c00n]);
  expect([4093n, 4094n].map((whole) => half.nearest(whole, -26))).toEqual([0n, 0x0400n]);
});

test("conversions among small types are exact for every code", async () => {
  const types = [bits(1), bits(3), signed(1), signed(4), fixed(5, 2), fixed(3, 1), fixed(2, 4)];
  for (const [type, other] of types.flatMap((from) => types.map((to) => [from, to]))) {
    const { truncate, saturate } = integerCases(type, other, 0);
    const check = await checkerOf("interpreter", 32, { a: type }, { truncate, saturate });
    check(Array.from({ length: 32 }, (_, code) => ({ a: wrap(BigInt(code), type) })));
  }
});

describe.for(["interpreter", "wasm"])("on the %s back end", (backend) => {
  test.for([1, LANES])("integer and fixed-point operators are exact in %i lanes", async (lanes) => {
    const setups = fc.tuple(integerTypes, integerTypes, fc.boolean(), fc.nat(70), fc.integer());
    const property = fc.asyncProperty(setups, async ([type, second, sameKind, shift, seed]) => {
      const other = sameKind ? { ...type, width: second.width } : second;
      const types = { a: type, b: type, c: other, n: bits(7) };
      const rows = fc.record(Object.fromEntries(Object.entries(types).map(([name, of]) => [name, codesOf(of)])));
      const check = await checkerOf(backend, lanes, types, integerCases(type, other, shift));
      check(fc.sample(rows, { seed, numRuns: 2 * LANES }));
    });
    await fc.assert(property, { numRuns, endOnFailure: true });
  });

  describe.for(Object.entries(FLOATS))("%s", ([name, type]) => {
    const exact = EXACT[name];
    const edges = edgeWords(exact);

    test.for([1, LANES])("operators round to even and flush subnormals in %i lanes", async (lanes) => {
      const check = await checkerOf(backend, lanes, { a: type, b: type }, floatCases(exact));
      const edgePairs = edges.flatMap((a) => edges.map((b) => ({ a, b })));
      check([...edgePairs, ...fc.sample(fc.record({ a: floatWords(exact), b: floatWords(exact) }), 100 * numRuns)]);
    });

    test("toFixed rounds to even and saturates", async () => {
      const widest = [bits(32), signed(32), fixed(32, 31), fixed(24, 22), fixed(25, 64)];
      const targets = [...widest, ...fc.sample(integerTypes, numRuns).filter(({ width }) => width <= 32)];
      const check = await checkerOf(backend, LANES, { a: type }, { ...targets.map((to) => toFixed(exact, to)) });
      const limits = [7, 8, 31, 32].flatMap((k) => [-1n, 1n].map((whole) => exact.nearest(whole, k)));
      const words = [
        ...edges,
        ...limits.flatMap((word) => [word - 1n, word]),
        ...fc.sample(floatWords(exact), 20 * numRuns),
      ];
      check(words.map((a) => ({ a })));
    });
  });
});

describe.for(someOf(["float16", "bfloat16"]))("at every code of %s", (name) => {
  const [type, exact] = [FLOATS[name], EXACT[name]];
  const codes = Array.from({ length: 2 ** 16 }, (_, code) => BigInt(code));

  test("conversions from it are exact", async () => {
    const cases = { ...toEachFloat(exact), toFixed: toFixed(exact, fixed(12, 6)) };
    (await checkerOf("wasm", 64, { a: type }, cases))(codes.map((a) => ({ a })));
    const unpacked = (code) => BigInt(floatToWord(unpackFloat(type, Number(code))));
    expect(codes.filter((code) => unpacked(code) !== exact.toFloat(code, EXACT.float32))).toEqual([]);
  });

  test("float32s at and beside the tie above it are rounded to even", async () => {
    const tieAbove = (code) => {
      const size = code % exact.sign;
      const twice =
        size < exact.normal ? 2n * size + 1n : exact.value(size) * 2n + two(Number(size / exact.normal) - 1);
      return EXACT.float32.nearest(code < exact.sign ? twice : -twice, exact.unit - 1);
    };
    const ties = codes.filter((code) => code % exact.sign < exact.infinity).map(tieAbove);
    const words = ties.flatMap((tie) => [modulo(tie - 1n, two(32)), tie, tie + 1n]);
    const rows = words.map((a) => ({ a, rounded: EXACT.float32.toFloat(a, exact) }));
    (await checkerOf("wasm", 64, { a: float32 }, { narrow: [({ a }) => a.toFloat(type), (row) => row.rounded] }))(rows);
    const isWrong = ({ a, rounded }) => {
      const [value, code] = [wordToFloat(Number(a)), Number(rounded)];
      return packFloat(type, value) !== code || !Object.is(roundToFloat(type, value), unpackFloat(type, code));
    };
    expect(rows.filter(isWrong)).toEqual([]);
  });

  test("a probe's value gives the code back, and all NaNs one code", () => {
    const again = (code) => encode(type, decodeLane(type, code))[0];
    expect(codes.filter((code) => again(code) !== (exact.isNan(code) ? exact.nan : code))).toEqual([]);
    expect(decodeLane(type, 1n)).toBe(2 ** exact.unit);
  });
});
