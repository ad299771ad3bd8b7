/** Each operator against arithmetic on whole numbers that shares nothing with the operator table. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSimulator } from "../simulation/simulator.js";
import { bits, concat, defineModule, elaborate, field, fixed, float32, mux, signed, vector } from "./index.js";

const LANES = 21;
const numRuns = Number(process.env.SBM_TEST_RUNS ?? 25);

const two = (exponent: number) => 2n ** BigInt(exponent);
const modulo = (value: bigint, base: bigint) => ((value % base) + base) % base;
const floorDivide = (value: bigint, by: bigint) => (value - modulo(value, by)) / by;
const rangeOf = ({ kind, width }) => (kind === "bits" ? [0n, two(width) - 1n] : [-two(width - 1), two(width - 1) - 1n]);
const wrap = (code: bigint, type) => modulo(code - rangeOf(type)[0], two(type.width)) + rangeOf(type)[0];
const unsigned = (code: bigint, type) => modulo(code, two(type.width));
const scaleDown = (code: bigint, by: number) => (by < 0 ? code * two(-by) : floorDivide(code, two(by)));

function scaleToNearestEven(code: bigint, by: number): bigint {
  const floor = scaleDown(code, by);
  const excess = by <= 0 ? -1n : 2n * (code - floor * two(by)) - two(by);
  return excess > 0n || (excess === 0n && floor % 2n !== 0n) ? floor + 1n : floor;
}

const INFINITY = 0x7f800000n;
const SIGN = 0x80000000n;
const NAN = 0x7fc00000n;

/** The float nearest to `whole` x 2^exponent, flushed if subnormal. A zero takes the sign given. */
function nearestFloat(whole: bigint, exponent: number, zeroSign = 0n): bigint {
  if (whole === 0n) return zeroSign;
  const magnitude = whole < 0n ? -whole : whole;
  const lastPlace = Math.max(-149, exponent + magnitude.toString(2).length - 24);
  // The leading one, or a carry out of it, adds itself to the exponent field.
  const word = BigInt(lastPlace + 149) * two(23) + scaleToNearestEven(magnitude, lastPlace - exponent);
  return (whole < 0n ? SIGN : 0n) + (word < two(23) ? 0n : word > INFINITY ? INFINITY : word);
}

/** In units of 2^−149. Infinity is stood in for by a number too large for any operand to bring back into range. */
function exactValue(word: bigint): bigint {
  const exponent = Number((word % SIGN) / two(23));
  const magnitude = exponent === 0 ? 0n : (two(23) + (word % two(23))) * two(exponent === 255 ? 999 : exponent - 1);
  return word >= SIGN ? -magnitude : magnitude;
}

const isNan = (word) => word % SIGN > INFINITY;
const isInfinite = (word) => word % SIGN === INFINITY;

function floatSum(a: bigint, b: bigint): bigint {
  if (isNan(a) || isNan(b) || (isInfinite(a) && (a ^ b) === SIGN)) return NAN;
  return nearestFloat(exactValue(a) + exactValue(b), -149, a & b & SIGN);
}

function floatProduct(a: bigint, b: bigint): bigint {
  const product = exactValue(a) * exactValue(b);
  if (isNan(a) || isNan(b) || (product === 0n && (isInfinite(a) || isInfinite(b)))) return NAN;
  return nearestFloat(product, -298, (a ^ b) & SIGN);
}

const COMPARISONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};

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
    ...(width < 64 && {
      add: [({ a, b }) => a.add(b), ({ a, b }) => a + b],
      sub: [({ a, b }) => a.sub(b), ({ a, b }) => a - b],
      neg: [({ a }) => a.neg(), ({ a }) => -a],
      abs: [({ a }) => a.abs(), ({ a }) => (a < 0n ? -a : a)],
    }),
    ...(width + gained < 64 && {
      extend: [({ a }) => a.extend(fixed(width + gained + 1, fraction + gained)), ({ a }) => a * two(gained)],
    }),
    ...(width + other.width <= 64 && {
      concat: [({ a, c }) => concat(a, c), ({ a, c }) => unsigned(a, type) * two(other.width) + unsigned(c, other)],
      ...(kind === other.kind && { mul: [({ a, c }) => a.mul(c), ({ a, c }) => a * c] }),
    }),
    ...(width <= 32 && { toFloat: [({ a }) => a.toFloat(), ({ a }) => nearestFloat(a, -fraction)] }),
    ...(kind === "bits"
      ? { field: [({ a }) => field(a, shift, 3), ({ a }) => scaleDown(a, shift) % 8n] }
      : { isNegative: [({ a }) => a.isNegative(), ({ a }) => a < 0n] }),
    ...(fraction > 0 &&
      width > 1 && { round: [({ a }) => a.round(fraction - places), ({ a }) => scaleToNearestEven(a, places)] }),
  };
}

const FLOAT_CASES = {
  add: [({ a, b }) => a.add(b), ({ a, b }) => floatSum(a, b)],
  sub: [({ a, b }) => a.sub(b), ({ a, b }) => floatSum(a, b ^ SIGN)],
  mul: [({ a, b }) => a.mul(b), ({ a, b }) => floatProduct(a, b)],
  unfused: [({ a, b }) => a.mul(b).add(a), ({ a, b }) => floatSum(floatProduct(a, b), a)],
  neg: [({ a }) => a.neg(), ({ a }) => a ^ SIGN],
  abs: [({ a }) => a.abs(), ({ a }) => a % SIGN],
  isNegative: [({ a }) => a.isNegative(), ({ a }) => a >= SIGN],
  ...Object.fromEntries(
    Object.entries(COMPARISONS).map(([name, holds]) => [
      name,
      [
        ({ a, b }) => a[name](b),
        ({ a, b }) => (isNan(a) || isNan(b) ? name === "ne" : holds(...[a, b].map(exactValue))),
      ],
    ]),
  ),
};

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
        const words = codes.flatMap((code) => (type.width > 32 ? [code % two(32), code / two(32)] : [code]));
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

const widths = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.constantFrom(1, 31, 32, 33, 47, 63, 64));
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

// Short fractions make ties; exponents near 64 and 190 make products that just underflow or overflow.
const floatWords = fc
  .tuple(
    fc.bigInt(0n, 1n),
    fc.oneof(fc.bigInt(0n, 255n), fc.bigInt(102n, 129n), fc.constantFrom(0n, 1n, 2n, 63n, 64n, 126n, 191n, 254n, 255n)),
    fc.oneof(fc.bigInt(0n, two(23) - 1n), fc.constantFrom(0n, 1n, 0x800n, 0x400000n, 0x7ffffen, 0x7fffffn)),
  )
  .map(([sign, exponent, fraction]) => sign * SIGN + exponent * two(23) + fraction);

test("the exact arithmetic of this file gives known roundings", () => {
  expect([nearestFloat(1n, 0), nearestFloat(two(24) + 1n, 0), nearestFloat(two(24) + 3n, 0)]).toEqual([
    0x3f800000n,
    0x4b800000n,
    0x4b800002n,
  ]);
  expect([floatSum(0x3dcccccdn, 0x3e4ccccdn), floatProduct(0x80800000n, 0x3f000000n)]).toEqual([0x3e99999an, SIGN]);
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

  test.for([1, LANES])("float operators round to even and flush subnormals in %i lanes", async (lanes) => {
    const check = await checkerOf(backend, lanes, { a: float32, b: float32 }, FLOAT_CASES);
    const edges = [0n, 1n, 0x7fffffn, 0x800000n, 0x800001n, 0x33800000n, 0x3f7fffffn, 0x3f800000n, 0x3f800001n];
    const words = [...edges, INFINITY - 1n, INFINITY, INFINITY + 1n].flatMap((word) => [word, word + SIGN]);
    const edgePairs = words.flatMap((a) => words.map((b) => ({ a, b })));
    check([...edgePairs, ...fc.sample(fc.record({ a: floatWords, b: floatWords }), 100 * numRuns)]);
  });
});
