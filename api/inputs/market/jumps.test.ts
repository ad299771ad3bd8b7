import { expect, test } from "vitest";
import { jumpWarnings } from "./jumps.js";

function warningsOf(prices: number[], daysApart = 1) {
  const dates = prices.map((_, row) => new Date(Date.UTC(2023, 5, 1 + row * daysApart)).toISOString().slice(0, 10));
  return jumpWarnings({ tickers: ["A", "B"], dates, prices: prices.map((price) => Float64Array.of(1, price)) });
}

test.for<[number[], string]>([
  [[20, 2100, 22], '"B" rises by a factor of 105 on 2023-06-02, from 20 to 2100, and jumps back on 2023-06-03;'],
  [[20, 21, 2, 2.1], '"B" falls by a factor of 10.5 on 2023-06-03, from 21 to 2;'],
  [[NaN, 20, NaN, 5], '"B" falls by a factor of 4 on 2023-06-04'],
])("%j has one jump", ([prices, warning]) => {
  expect(warningsOf(prices)).toEqual([expect.stringContaining(warning)]);
});

test("a crash, a rebound and a month's fall are no jumps", () => {
  expect(warningsOf([20, 6, 15])).toEqual([]);
  expect(warningsOf([20, 4], 30)).toEqual([]);
  expect(warningsOf([20, 0.2], 30)).toHaveLength(1);
});

test("many jumps end in a list", () => {
  const warnings = warningsOf(Array.from({ length: 13 }, (_, day) => 10 ** day));
  expect(warnings.slice(10)).toEqual(['2 more such jumps: "B" on 2023-06-12, "B" on 2023-06-13']);
});
