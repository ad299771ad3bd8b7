import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { marketGraph } from "../../inputs/market/market-graph.js";
import { mis } from "../../inputs/problems/mis.js";
import { solve } from "../../solving/solver/machine.js";
import { backtest } from "./backtest.js";
import { editableMarket, onlyDays, QUICK, setPrices } from "./test-support/markets.js";

const SHORT = { ...QUICK, window: 8 };
const market = editableMarket(8);
const near = (value: number) => expect.closeTo(value, 12);
const warning = (text: string) => expect.arrayContaining([expect.stringContaining(text)]);
const day = (date: string) => market.dates.indexOf(date);

test("no later price changes a month's holdings or cost, or an earlier return", async () => {
  const cell = fc.record({
    later: fc.nat(60),
    stock: fc.nat(7),
    price: fc.option(fc.double({ min: 1, max: 999, noNaN: true })),
  });
  const choices = { seed: fc.nat(99), kept: fc.integer({ min: 1, max: 3 }), rebalance: fc.integer({ min: 1, max: 2 }) };
  await fc.assert(
    fc.asyncProperty(
      fc.record(choices),
      fc.array(cell),
      fc.nat(7),
      async ({ seed, kept, rebalance }, cells, delisted) => {
        const [before, after, other] = [seed, seed, seed + 1].map((each) => editableMarket(8, 1, each));
        const cut = `2001-${String(8 + kept).padStart(2, "0")}`;
        const first = after.dates.findIndex((date) => date > cut);
        after.prices.splice(first, Infinity, ...other.prices.slice(first));
        for (const { later, stock, price } of cells) {
          after.prices[Math.min(first + later, after.dates.length - 1)][stock] = price;
        }
        setPrices(after, delisted, (date) => date > cut, null);

        const results = await Promise.all([before, after].map((prices) => backtest(prices, { ...SHORT, rebalance })));
        for (const [place, { months }] of results[0].strategies.entries()) {
          const changed = results[1].strategies[place].months;
          expect(changed.slice(0, kept - 1)).toEqual(months.slice(0, kept - 1));
          expect({ ...changed[kept - 1], return: 0 }).toEqual({ ...months[kept - 1], return: 0 });
          expect(changed.map((month) => month.return)).not.toEqual(months.map((month) => month.return));
        }
      },
    ),
    { numRuns: caseCount(12) },
  );
});

test("a month is the job that solve would run, on either engine", async () => {
  const options = { ...QUICK, host: "ideal", seed: 5, dt: 0.3, steps: 60, runs: 2 };
  const months = { from: "2001-11", to: "2001-12", window: 8, theta: 0.3 };
  const { strategies, card } = await backtest(market, { ...options, ...months, crossCheck: 1 });
  const table = { ...market, prices: market.prices.map((row) => Float64Array.from(row as number[])) };
  const solved = [];
  for (const window of [
    { from: "2001-03", to: "2001-10" },
    { from: "2001-04", to: "2001-11" },
  ]) {
    solved.push(
      await solve(mis((await marketGraph(table, { ...window, theta: 0.3 })).graph), { ...options, engine: "rtl" }),
    );
  }
  expect(strategies[0].months.map(({ holdings }) => Object.keys(holdings))).toEqual(
    solved.map(({ best }) => best!.selected),
  );
  expect(card).toMatchObject({
    ...{ executions: 4, crossChecked: 1, cycles: solved[0].cycles.total + solved[1].cycles.total },
    latency: { totalMs: near(solved[0].latency.totalMs + solved[1].latency.totalMs) },
  });
});

describe("the months", () => {
  const partial = onlyDays(market, (date) => date <= "2001-12-14");

  test("are by default all complete ones that have a whole window", async () => {
    expect((await backtest(market, SHORT)).settings).toMatchObject({ from: "2001-09", to: "2001-12" });
    const early: string[] = [];
    const { settings, warnings } = await backtest(partial, { ...SHORT, onWarning: (text) => early.push(text) });
    expect([settings.to, early]).toEqual(["2001-11", warnings]);
    expect(warnings).toEqual(warning("left out 2001-12, which is incomplete"));
  });

  test("include an incomplete one on request, with a warning", async () => {
    const { strategies, warnings, best } = await backtest(partial, { ...SHORT, from: "2001-12", minStocks: 0 });
    expect(warnings).toEqual(warning("2001-12 is incomplete"));
    expect([strategies[0].annualRisk, strategies[0].sharpe, best]).toEqual([null, null, null]);
  });

  test("go on across one with no prices", async () => {
    const { strategies, warnings } = await backtest(
      onlyDays(market, (date) => !date.startsWith("2001-10")),
      { ...SHORT, cost: 0 },
    );
    expect(strategies[0].months[1].return).toBe(0);
    expect(warnings).toEqual(warning("no day in 2001-10"));
  });
});

test.each([
  [{ from: "2001-08" }, "2001-08 lacks a window of 8 months before it; start in 2001-09"],
  [{ to: "2002-01" }, "the prices run from 2001-01-01 to 2001-12-31, so they do not reach 2002-01"],
  [{ window: 12 }, "leaves no month to hold stocks in"],
  [{ from: "2001-12", to: "2001-10" }, "is after"],
  [
    { design: { ...QUICK.design, spins: 7 } },
    "8 stocks of 8 are eligible for 2001-12, but the design holds 7 spins: set spins=8",
  ],
  [{ cost: 1 }, "0.001 is 0.1%"],
  [{ rebalance: 0 }, "the rebalancing period"],
  [{ theta: [] }, "theta needs at least one value"],
  [{ theta: [0.2, 23] }, "from -1 to 1"],
  [{ weights: "iv" }, "ivw"],
  [{ gamma: 0.1 }, "gamma has no effect"],
  [{ difr: {} }, "needs caps"],
  [
    { caps: [{ ticker: "SYN0001", cap: 1 }], difr: { from: "2001-01" } },
    "must lie within the backtest, 2001-09 to 2001-12",
  ],
  [{ caps: [{ ticker: "SYN0001", cap: -1 }] }, "caps[0].cap is -1"],
  [{ indices: [{ tickers: ["X"], dates: ["1999-01-29"], prices: [[1]] }] }, "its levels run from 1999-01-29"],
  [{ indices: [{ tickers: ["X"], dates: ["2001-02-30"], prices: [[1]] }] }, "not a day"],
  [{ indices: [{ tickers: ["X"], dates: ["2001-02-03"], prices: [[0]] }] }, 'the price of "X" on 2001-02-03 is 0'],
  [{ windw: 3 }, "window"],
])("%j is refused before any work", async (options, message) => {
  const onProgress = () => expect.unreachable();
  await expect(backtest(market, { ...SHORT, onProgress, ...options } as never)).rejects.toThrow(message);
});

test("a result too large to hold is refused before any work", async () => {
  const theta = Array.from({ length: 200 }, (_, place) => place / 200);
  const tickers = Array.from({ length: 1000 }, (_, stock) => String(stock));
  const dates = Array.from({ length: 132 }, (_, month) => new Date(Date.UTC(2000, month + 1, 0)).toJSON().slice(0, 10));
  const prices = { tickers, dates, prices: dates.map(() => tickers.map(() => 1)) };
  await expect(backtest(prices, { theta, window: 12 })).rejects.toThrow("200 x 2 x 120 x 1000, beyond the limit");
});

describe("the universe", () => {
  const awkward = editableMarket(8);
  awkward.tickers[3] = "__proto__";
  setPrices(awkward, 0, (date) => date > "2001-10-10", null);
  setPrices(awkward, 1, () => true, 50);
  setPrices(awkward, 2, (date) => date < "2001-03-15", null);

  test("counts and explains each stock left out, and a delisted holding is sold", async () => {
    const { leftOut, warnings, rebalances, strategies } = await backtest(awkward, { ...SHORT, theta: 1, trades: true });
    expect(leftOut.map(({ reason, items }) => [reason, items])).toEqual([
      ["with constant returns, which have no correlation", ["SYN0002"]],
      ["priced on under 90% of the window's days", ["SYN0003"]],
      ["with no price on the window's last day", ["SYN0001"]],
    ]);
    expect(rebalances.map(({ eligible }) => eligible)).toEqual([6, 6, 6, 6]);
    expect(warnings).toEqual(warning("last day: SYN0001 (in 2 of 4 selections, at most 1 in one)"));
    expect(warnings).toEqual(warning("as when delisted (SYN0001 in 2001-10)"));
    const { holdings, trades } = strategies[0].months[2];
    expect(Object.keys(holdings)).toEqual(awkward.tickers.slice(2));
    expect(trades!.SYN0001).toBeLessThan(0);
  });

  test("of survivors never holds a stock that is delisted later, and says that this is a bias", async () => {
    const { strategies, warnings } = await backtest(awkward, { ...SHORT, theta: 1, universe: "survivors" });
    expect(Object.keys(strategies[0].months[0].holdings)).toEqual(awkward.tickers.slice(3));
    expect(warnings).toEqual(warning("survivorship bias"));
  });

  test("may be larger than the design if no window is", async () => {
    const { card } = await backtest(awkward, { ...SHORT, design: { ...QUICK.design, spins: 6 } });
    expect(card.jobs).toBe(4);
  });

  test("may be one stock, but not none", async () => {
    const one = editableMarket(1);
    const { strategies } = await backtest(one, { ...SHORT, cost: 0 });
    expect(strategies[1].cumulativeReturn).toEqual(
      near(one.prices.at(-1)![0]! / one.prices[day("2001-08-31")][0]! - 1),
    );
    setPrices(one, 0, () => true, 5);
    await expect(backtest(one, SHORT)).rejects.toThrow(/no stock is eligible in any month.*constant returns/);
  });

  test("warns when a stale price takes most of the weight", async () => {
    const stale = editableMarket(8);
    setPrices(stale, 0, () => true, 50);
    setPrices(stale, 0, (date) => date > "2001-06-05", 50.01);
    expect((await backtest(stale, { ...SHORT, theta: 1 })).warnings).toEqual(warning('into "SYN0001" in 2001-09'));
  });
});

test("with no eligible stock the portfolio goes to cash, and comes back", async () => {
  const closed = editableMarket(2);
  for (const stock of [0, 1]) setPrices(closed, stock, (date) => date === "2001-09-28", null);
  const { strategies, warnings, best, card } = await backtest(closed, { ...SHORT, theta: 1, minStocks: 0 });
  const [, cash, back] = strategies[0].months;
  expect(cash).toMatchObject({ fallback: "no eligible stock", return: near(-0.001), turnover: near(1) });
  expect([cash.holdings, back.turnover, best, card.jobs]).toEqual([{}, 1, null, 3]);
  expect(warnings).toEqual(warning("1 selection had no eligible stock (2001-10 at theta 1)"));
});

// Once all stocks move alike, two tiny steps leave a random set with edges in it, and two long ones leave none chosen.
test.each([
  ["no valid run", 1e-6, 0],
  ["only empty sets", 0.2, 2],
])("a month with %s keeps the portfolio, and is reported", async (fallback, dt, validRuns) => {
  const twins = editableMarket(16);
  for (const [row, date] of twins.dates.entries()) {
    if (date > "2001-10") {
      twins.prices[row] = twins.prices[day("2001-09-28")].map((last) => last! * (1 + (row % 3) / 10));
    }
  }
  const options = { ...QUICK, window: 1, from: "2001-10", theta: 0.99, steps: 2, runs: 2, dt };
  const { strategies, thresholds, warnings } = await backtest(twins, options);
  const [chosen, kept] = strategies[0].months;
  expect(thresholds[0].sets[1]).toEqual({
    month: "2001-11",
    density: 1,
    size: 0,
    validRuns,
    fallback,
  });
  expect(kept).toMatchObject({ fallback, cost: 0, turnover: 0 });
  expect(Object.keys(kept.holdings)).toEqual(Object.keys(chosen.holdings));
  expect(Object.keys(kept.holdings).length).toBeGreaterThan(1);
  expect(warnings).toEqual(warning(`2 selections had ${fallback} (2001-11 at theta 0.99, 2001-12 at theta 0.99)`));
});

test("the best strategy needs more than minStocks in every selection", async () => {
  const bestAbove = async (minStocks: number) =>
    (await backtest(market, { ...SHORT, theta: [0.2, 1], minStocks })).best;
  expect(await bestAbove(7)).toMatchObject({ theta: 1, inSample: true });
  expect(await bestAbove(8)).toBeNull();
});

test("DIFR warns of the holdings that it must count as no part of the index", async () => {
  const caps = market.tickers.map((ticker) => ({ ticker, shares: 1 }));
  const { difr, warnings } = await backtest(market, { ...SHORT, theta: 1, weights: "ew", caps: caps.slice(1) });
  const row = [...difr!.top, ...difr!.bottom].find(({ ticker }) => ticker === "SYN0001");
  expect(row).toMatchObject({ capitalization: null, indexWeight: 0 });
  expect(warnings).toEqual(warning("0% of the index to 1 holding with no capitalisation (SYN0001), 12.5% of the"));
  expect((await backtest(market, { ...SHORT, theta: 1, caps })).warnings).toEqual([]);
});

test("indices are joined by date, and one that ends early is compared over its own months", async () => {
  const levels = {
    "2001-08-30": [1, 100, null],
    "2001-08-31": [200, null, null],
    "2001-09-28": [220, null, null],
    "2001-09-30": [1, 150, null],
    "2001-10-31": [110, 75, null],
    "2001-11-15": [500, 1, 1],
    "2001-11-30": [null, 150, null],
    "2001-12-31": [null, 300, null],
  };
  const index = { tickers: ["Early", "Monthly", "Stray"], dates: Object.keys(levels), prices: Object.values(levels) };
  const { benchmarks, strategies, featured, warnings, leftOut } = await backtest(market, {
    ...SHORT,
    indices: [index, index],
  });
  expect(benchmarks.map(({ name }) => name)).toEqual(["Early", "Monthly", "Early (2)", "Monthly (2)"]);
  const [early, monthly] = benchmarks;
  expect(early.months.map((month) => month.return)).toEqual([near(0.1), -0.5]);
  expect(monthly.months.map((month) => month.return)).toEqual([0.5, -0.5, 1, 1]);
  const [first, second] = strategies[featured].months;
  expect(early.strategy.annualReturn).toEqual(near(6 * (first.return + second.return)));
  expect(warnings).toEqual(warning('"Early" covers only 2 of 4 months, 2001-09 to 2001-10'));
  expect(warnings).toEqual(warning('"Monthly" has no level on 2 month ends (2001-08-31, 2001-09-28)'));
  expect(leftOut[0]).toMatchObject({ from: "index", items: ["Stray"] });
});
