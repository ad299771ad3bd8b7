import fc from "fast-check";
import { expect, test } from "vitest";
import { correlations } from "./correlation.js";
import { demoProblem } from "../readers/markets/demo-problem.js";
import { marketGraph } from "./market-graph.js";
import type { PriceTable } from "./price-table.js";
import { windowReturns } from "./returns.js";
import { syntheticMarket } from "./synthetic.js";
import { chooseUniverse } from "./universe.js";

function pearson(a: number[], b: number[]): number {
  const total = (term: (t: number) => number) => a.reduce((sum, _, t) => sum + term(t), 0);
  const comoment = (x: number[], y: number[]) =>
    a.length * total((t) => x[t] * y[t]) - total((t) => x[t]) * total((t) => y[t]);
  return comoment(a, b) / Math.sqrt(comoment(a, a) * comoment(b, b)) || 0;
}

function tableOf(columns: Record<string, number[]>): PriceTable {
  const series = Object.values(columns);
  return {
    tickers: Object.keys(columns),
    dates: series[0].map((_, day) => `2020-01-${10 + day}`),
    prices: series[0].map((_, day) => Float64Array.from(series, (prices) => prices[day])),
  };
}

test("correlations agree with the textbook formula at any size, and are 0 for a constant series", async () => {
  const days = { minLength: 9, maxLength: 9 };
  const series = fc.oneof(fc.array(fc.integer({ min: -50, max: 50 }), days), fc.constant(Array<number>(9).fill(3)));
  await fc.assert(
    fc.asyncProperty(fc.array(series, { minLength: 1, maxLength: 41, size: "max" }), async (all) => {
      const expected = all.flatMap((a, i) => all.slice(0, i).map((b) => expect.closeTo(pearson(a, b), 12)));
      expect([...(await correlations(all.map((values) => Float64Array.from(values))))]).toEqual(expected);
    }),
    { numRuns: 30 },
  );
});

test("edges come from the log returns inside the window, both months included", async () => {
  const table = syntheticMarket({ stocks: 30 });
  const rows = table.prices.filter((_, day) => /^2002-0[34]/.test(table.dates[day]));
  const returns = table.tickers.map((_, stock) => rows.slice(1).map((row, t) => Math.log(row[stock] / rows[t][stock])));
  const market = await marketGraph(table, { from: "2002-03", to: "2002-04", theta: 0.3 });
  expect(market.returns).toBe(42);
  expect(returns.map((_, i) => returns.map((_, j) => market.graph.hasEdge(i, j)))).toEqual(
    returns.map((a, i) => returns.map((b, j) => i !== j && pearson(a, b) >= 0.3)),
  );
});

test("gaps carry the last price, and every stock left out is counted", () => {
  const table = tableOf({
    gap: [1, 2, NaN, 8, 8, 8, 8, 8, 8, 4],
    late: [NaN, 2, 4, 4, 4, 4, 4, 4, 4, 4],
    sparse: [1, NaN, NaN, 2, 3, 4, 5, 6, 7, 8],
    delisted: [1, 2, 3, 4, 5, 6, 7, 8, 9, NaN],
    flat: [5, 5, 5, 5, 5, 5, 5, 5, 5, 5],
    doubling: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512],
  });
  const { tickers, series, warnings } = windowReturns(table, {}, chooseUniverse(table, "default", {}));
  expect(tickers).toEqual(["gap", "late"]);
  expect(series.map((returns) => Array.from(returns, (value) => Math.round(value / Math.LN2)))).toEqual([
    [1, 0, 2, 0, 0, 0, 0, 0, -1],
    [0, 1, 0, 0, 0, 0, 0, 0, 0],
  ]);
  expect(warnings).toEqual([
    "left out 1 stock priced on under 90% of the window's days: sparse",
    "left out 1 stock with no price on the window's last day: delisted",
    "left out 2 stocks with constant returns, which have no correlation: flat, doubling",
  ]);
});

test("a window that the prices cover only in part is reported", async () => {
  const market = await marketGraph(syntheticMarket({ stocks: 2 }), { from: "2000-06", to: "2001-02" });
  expect(market).toMatchObject({ from: "2001-01", to: "2001-02", warnings: [expect.stringContaining("partly")] });
});

test.for<[object, string]>([
  [{ theta: 25 }, "from -1 to 1, not 25"],
  [{ theta: NaN }, "not NaN"],
  [{ theta: null }, "not null"],
  [{ checkSize: 2048 }, "checkSize must be a function, not 2048"],
  [{ from: ["2020-01"] }, "from must be a month written YYYY-MM"],
  [{ from: "2020-13" }, "from must be a month written YYYY-MM"],
  [{ from: "2020-02", to: "2020-01" }, "is after"],
  [{ to: "2019-12" }, "the window 2017-01 to 2019-12 holds 0 days"],
  [{}, "no stock is eligible"],
])("refuses %j", async ([options, message]) => {
  await expect(marketGraph(tableOf({ flat: [1, 1, 1, 1] }), options)).rejects.toThrow(message);
});

test("the synthetic market repeats for a seed, and differs between seeds", () => {
  const [first, again, other] = [0, 0, 1].map((seed) => syntheticMarket({ stocks: 3, seed }));
  expect(first).toEqual(again);
  expect(first.prices).not.toEqual(other.prices);
});

test("the synthetic market and the demo refuse options that they would misread", async () => {
  expect(() => syntheticMarket({ stock: 5 } as never)).toThrow('syntheticMarket() has no option "stock"');
  expect(() => syntheticMarket(64 as never)).toThrow("must be an object, not 64");
  expect(() => syntheticMarket({ stocks: 32_768, years: 100 })).toThrow("beyond the limit of 100,000,000 cells");
  await expect(demoProblem({ years: 5 } as never)).rejects.toThrow('demoProblem() has no option "years"');
});

test("the demo has 2,048 synthetic stocks at about half density", async () => {
  const { problem, format, description } = await demoProblem();
  expect([format, problem.size, problem.labels[0]]).toEqual(["synthetic", 2048, "SYN0001"]);
  expect(description).toContain("synthetic");
  expect(problem.edges / ((2048 * 2047) / 2)).toBeCloseTo(0.5, 1);
});
