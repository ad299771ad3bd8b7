import { expect, test } from "vitest";
import { bfloat16, signed, vector } from "../../rtl-model/toolchain/hdl/index.js";
import { Random } from "./random.js";

test("a fork depends on the seed and its purpose, not on what was drawn before", () => {
  const used = new Random(5);
  used.word();
  expect(used.fork("a").word()).toBe(new Random(5).fork("a").word());
  const others = [new Random(5).fork("a"), new Random(5).fork("b"), new Random(6).fork("a"), new Random(5)];
  expect(new Set(others.map((random) => random.word())).size).toBe(4);
});

test("integers and lanes are spread evenly over their whole range", () => {
  const random = new Random(1);
  const draws = [Array.from({ length: 4000 }, () => random.integer(-2, 1)), random.lanes(vector(4000, signed(2)))];
  for (const values of draws) {
    const counts = [-2, -1, 0, 1].map((value) => values.filter((drawn) => drawn === value).length);
    expect(counts.reduce((a, b) => a + b)).toBe(4000);
    for (const count of counts) expect(Math.abs(count - 1000)).toBeLessThan(120);
  }
});

test("lanes of a narrow float are values that it holds", () => {
  const values = new Random(1).lanes(vector(100, bfloat16));
  expect(new Uint32Array(Float32Array.from(values).buffer).filter((word) => word % 2 ** 16 !== 0)).toHaveLength(0);
  expect(new Set(values).size).toBeGreaterThan(50);
});

test("nothing is drawn from an empty range or list", () => {
  const random = new Random(1);
  expect(() => random.integer(5, undefined)).toThrow("two whole numbers, the lesser first, not 5 and undefined");
  expect(() => random.integer(3, 2)).toThrow("not 3 and 2");
  expect(() => random.pick([])).toThrow("nothing to pick from");
});
