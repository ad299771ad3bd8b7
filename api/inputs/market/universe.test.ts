import fc from "fast-check";
import { expect, test } from "vitest";
import { lastPrice, lastRowUpTo, type PriceTable } from "./price-table.js";
import { windowReturns } from "./returns.js";
import { syntheticMarket } from "./synthetic.js";
import { chooseUniverse, type UniverseRule } from "./universe.js";

/** A year of prices, with none where a stock's pattern matches the date. */
function marketWithout(gaps: Record<string, RegExp>): PriceTable {
  const { dates, prices } = syntheticMarket({ stocks: Object.keys(gaps).length, years: 1 });
  const patterns = Object.values(gaps);
  const rows = prices.map((row, day) => row.map((price, stock) => (patterns[stock].test(dates[day]) ? NaN : price)));
  return { tickers: Object.keys(gaps), dates, prices: rows };
}

const table = marketWithout({
  whole: /x/,
  listed: /-0[12]-/,
  delisted: /-1[12]-/,
  halted: /-06-29/,
  patchy: /-0[78]-/,
});
const span = { from: "2001-02", to: "2001-11" };
const window = { from: "2001-04", to: "2001-06" };
const eligible = (prices: PriceTable, rule: UniverseRule) =>
  windowReturns(prices, window, chooseUniverse(prices, rule, span));

test("the default rule judges a window by its own prices", () => {
  expect(eligible(table, "default")).toMatchObject({
    tickers: ["whole", "listed", "delisted", "patchy"],
    stocks: [0, 1, 2, 4],
    leftOut: [{ count: 1, items: ["halted"] }],
  });
});

test("survivors are listed through the whole span, and come with a warning", () => {
  expect(eligible(table, "survivors").tickers).toEqual(["whole", "halted"]);
  expect(chooseUniverse(table, "survivors", span).warnings).toEqual([
    expect.stringContaining("survivorship bias"),
    "left out 1 stock not yet listed at the start of 2001-02: listed",
    "left out 1 stock no longer listed at the end of 2001-11: delisted",
    "left out 1 stock priced on under 90% of the days from 2001-02 to 2001-11: patchy",
  ]);
});

test("by default, no price outside a window changes its returns", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(NaN, 1, 1e6), { minLength: 5, maxLength: 5 }), (others) => {
      const prices = table.prices.map((row, day) =>
        /-0[456]-/.test(table.dates[day]) ? row : Float64Array.from(others),
      );
      expect(eligible({ ...table, prices }, "default")).toEqual(eligible(table, "default"));
    }),
    { numRuns: 20 },
  );
});

test("a month's close is its last row, and a delisted stock keeps its last price", () => {
  const dateAt = (limit: string) => table.dates[lastRowUpTo(table, limit)];
  expect(["2000-12", "2001-06", "2001-07-01", "2001-07-02", "2030-01"].map(dateAt)).toEqual([
    undefined,
    "2001-06-29",
    "2001-06-29",
    "2001-07-02",
    "2001-12-31",
  ]);
  expect(lastPrice(table, 2, table.dates.length - 1)).toBe(table.prices[table.dates.indexOf("2001-10-31")][2]);
  expect(lastPrice(table, 1, 0)).toBeNaN();
});
