/** Backtests against accounts kept another way: in money and numbers of shares, with mathjs for the statistics. */
import { corr, mean, std, sum } from "mathjs";
import { describe, expect, test } from "vitest";
import { once } from "../../../rtl-model/support/basics/once.js";
import { backtest } from "./backtest.js";
import { editableMarket, QUICK, setPrices } from "./test-support/markets.js";

const near = (value: number) => expect.closeTo(value, 9);

test("three months of two stocks, small enough to follow on paper", async () => {
  // In January A moves by a factor of 2 each day and B by 4, so B's volatility is twice A's.
  const rows = {
    "2020-01-27": [100, 400],
    "2020-01-28": [200, 100],
    "2020-01-29": [100, 400],
    "2020-01-30": [200, 100],
    "2020-01-31": [100, 400],
    "2020-02-28": [130, 400],
    "2020-03-31": [65, 400],
    "2020-04-30": [65, 800],
  };
  const prices = { tickers: ["A", "B"], dates: Object.keys(rows), prices: Object.values(rows) };
  const { strategies } = await backtest(prices, { ...QUICK, window: 1, rebalance: 3, cost: 0.01 });
  const [ew, ivw] = strategies;
  expect(ivw.months[0].holdings).toEqual({ A: near(2 / 3), B: near(1 / 3) });
  // 100 buys 49.5 of each: 64.35 + 49.5, then 32.175 + 49.5, then 32.175 + 99.
  expect(ew.months.map((month) => month.return)).toEqual([0.1385, 81.675 / 113.85 - 1, 131.175 / 81.675 - 1].map(near));
  expect(ew).toMatchObject({ cumulativeReturn: near(0.31175), maxDrawdown: near(32.175 / 113.85), annualTurnover: 4 });
  expect(ew.months.map(({ cost }) => cost)).toEqual([0.01, 0, 0]);
});

const WINDOW = 4;
const COST = 0.002;
const market = editableMarket(10, 1, 7);
setPrices(market, 0, (date) => date > "2001-08-14", null);
setPrices(market, 1, (date) => date < "2001-03-05", null);
setPrices(market, 2, (date) => date.startsWith("2001-06-1") && date < "2001-06-15", null);
setPrices(market, 3, (date) => date === "2001-09-28", null);
const STOCKS = [...market.tickers.keys()];
const SHARES = STOCKS.map((stock) => (stock === 4 ? NaN : 1000 * (stock + 1)));
const MONTHS = [5, 6, 7, 8, 9, 10, 11, 12];

const monthNumber = (day: number) => Number(market.dates[day].slice(5, 7));
const daysIn = (first: number, last: number) =>
  [...market.dates.keys()].filter((day) => monthNumber(day) >= first && monthNumber(day) <= last);
const knownOn = (days: number[], stock: number) => days.flatMap((day) => market.prices[day][stock] ?? []);
const close = remembered((month, stock) => knownOn(daysIn(1, month), stock).at(-1)!);
const graphFor = remembered(buildGraph);

function remembered<Value>(work: (a: number, b: number) => Value) {
  const known: Record<string, Value> = {};
  return (a: number, b: number) => (known[`${a} ${b}`] ??= work(a, b));
}

/** The eligible stocks' returns, and who is joined to whom, as known before the month. */
function buildGraph(month: number, theta: number) {
  const days = daysIn(month - WINDOW, month - 1);
  const eligible = STOCKS.filter(
    (stock) => market.prices[days.at(-1)!][stock] !== null && knownOn(days, stock).length >= 0.9 * days.length,
  );
  const returns = new Map(
    eligible.map((stock) => {
      const filled = days.map((_, place) => knownOn(days.slice(0, place + 1), stock).at(-1) ?? knownOn(days, stock)[0]);
      return [stock, filled.slice(1).map((price, place) => Math.log(price / filled[place]))];
    }),
  );
  const pairs = eligible.flatMap((a) => eligible.filter((b) => b < a).map((b) => [a, b]));
  const edges = pairs.filter(([a, b]) => (corr(returns.get(a)!, returns.get(b)!) as number) >= theta);
  return { eligible, returns, edges, density: edges.length / pairs.length };
}

function largestSet({ eligible, edges }: ReturnType<typeof graphFor>) {
  const subsets = Array.from({ length: 2 ** eligible.length }, (_, bits) => eligible.filter((_, k) => (bits >> k) & 1));
  return Math.max(...subsets.filter((set) => isIndependent(set, edges)).map((set) => set.length));
}

const isIndependent = (set: number[], edges: number[][]) =>
  !edges.some((edge) => edge.every((end) => set.includes(end)));

function figuresOf(returns: number[]) {
  const [annualReturn, annualRisk] = [12 * mean(returns), Math.sqrt(12) * (std(returns) as unknown as number)];
  const values = returns.reduce((path, gain) => [...path, path.at(-1)! * (1 + gain)], [1]);
  const falls = values.flatMap((peak, place) => values.slice(place).map((later) => (peak - later) / peak));
  return {
    ...{ annualReturn: near(annualReturn), annualRisk: near(annualRisk), sharpe: near(annualReturn / annualRisk) },
    ...{ cumulativeReturn: near(values.at(-1)! - 1), maxDrawdown: near(Math.max(...falls)) },
  };
}

describe.each([1, 3])("ten stocks with gaps, a listing and a delisting, rebalanced every %i months", (rebalance) => {
  const outcome = once(() =>
    backtest(market, {
      ...{ ...QUICK, runs: 20, steps: 400, theta: [0.35, 0.25], window: WINDOW, rebalance, cost: COST, trades: true },
      ...{ minStocks: 0, difr: { from: "2001-07", to: "2001-10" } },
      caps: STOCKS.map((stock) => ({ ticker: market.tickers[stock], shares: SHARES[stock] })),
    }),
  );
  const choosing = MONTHS.filter((_, place) => place % rebalance === 0);
  const chosenFor = (month: number) => choosing.findLast((earlier) => earlier <= month)!;
  const stocksOf = (holdings: object) => Object.keys(holdings).map((ticker) => market.tickers.indexOf(ticker));
  const growth = (month: number, stock: number) => close(month, stock) / close(month - 1, stock);
  const capWeight = (month: number, stock: number) => {
    const members = graphFor(chosenFor(month), 1).eligible.filter((member) => SHARES[member]);
    const cap = (member: number) => SHARES[member] * close(month - 1, member);
    return members.includes(stock) ? cap(stock) / sum(members.map(cap)) : 0;
  };

  test("each set is a largest independent one, and Table 1 describes them", async () => {
    const { strategies, thresholds, rebalances, card } = await outcome();
    expect(thresholds.map(({ theta }) => theta)).toEqual([0.25, 0.35]);
    for (const [place, { theta, density, size }] of thresholds.entries()) {
      const graphs = choosing.map((month) => graphFor(month, theta));
      for (const [choice, graph] of graphs.entries()) {
        const held = stocksOf(strategies[2 * place].months[choice * rebalance].holdings);
        expect([isIndependent(held, graph.edges), held.length]).toEqual([true, largestSet(graph)]);
        expect(graph.eligible).toEqual(expect.arrayContaining(held));
        expect(rebalances[choice].eligible).toBe(graph.eligible.length);
      }
      const spread = (all: number[]) => ({
        min: near(Math.min(...all)),
        max: near(Math.max(...all)),
        mean: near(mean(all)),
      });
      expect(density).toEqual(spread(graphs.map((graph) => graph.density)));
      expect(size).toEqual({ ...spread(graphs.map(largestSet)), sd: near(std(graphs.map(largestSet)) as never) });
    }
    expect(card).toMatchObject({ jobs: 2 * choosing.length, executions: 40 * choosing.length });
  });

  test("weights, trades, costs and returns agree", async () => {
    const { strategies, best } = await outcome();
    for (const strategy of strategies) {
      let [wealth, owned] = [1e6, STOCKS.map(() => 0)];
      const returns = MONTHS.map((month, place) => {
        const valueOf = (stock: number, at: number) => owned[stock] && owned[stock] * close(at, stock);
        const byTicker = (amounts: number[], whole: number) =>
          Object.fromEntries(
            STOCKS.flatMap((k) => (amounts[k] ? [[market.tickers[k], near(amounts[k] / whole)]] : [])),
          );
        let [orders, fee] = [STOCKS.map(() => 0), 0];
        if (choosing.includes(month)) {
          const { returns: daily } = graphFor(month, 1);
          const set = stocksOf(strategy.months[place].holdings);
          const score = (stock: number) => (strategy.weights === "ew" ? 1 : 1 / (std(daily.get(stock)!) as never));
          const target = STOCKS.map((stock) => (set.includes(stock) ? score(stock) / sum(set.map(score)) : 0));
          orders = STOCKS.map((stock) => target[stock] * wealth - valueOf(stock, month - 1));
          fee = COST * sum(orders.map(Math.abs));
          owned = target.map((share, stock) => share && (share * (wealth - fee)) / close(month - 1, stock));
        }
        const [opening, closing] = [month - 1, month].map((at) => STOCKS.map((stock) => valueOf(stock, at)));
        const gain = sum(closing) / wealth - 1;
        expect(strategy.months[place]).toEqual({
          ...{ month: `2001-${String(month).padStart(2, "0")}`, return: near(gain), cost: near(fee / wealth) },
          ...{ turnover: near(fee / COST / wealth), holdings: byTicker(opening, wealth - fee) },
          trades: byTicker(orders, wealth),
        });
        wealth = sum(closing);
        return gain;
      });
      expect(strategy).toMatchObject(figuresOf(returns));
    }
    expect(best!.sharpe).toBe(Math.max(...strategies.map(({ sharpe }) => sharpe!)));
    expect(strategies.some(({ months }) => "SYN0001" in months[3].holdings)).toBe(true);
  });

  test("the cap-weighted index and DIFR agree", async () => {
    const { strategies, featured, benchmarks, difr } = await outcome();
    const part = (month: number, stock: number, weight: number) => weight && weight * (growth(month, stock) - 1);
    const index = MONTHS.map((month) => sum(STOCKS.map((stock) => part(month, stock, capWeight(month, stock)))));
    expect(benchmarks).toMatchObject([{ kind: "cap-weighted", ...figuresOf(index) }]);

    const period = [7, 8, 9, 10];
    const { months, theta } = strategies[featured];
    const own = (month: number, stock: number) => months[month - MONTHS[0]].holdings[market.tickers[stock]] ?? 0;
    const graphs = period.map((month) => graphFor(chosenFor(month), theta));
    const rows = [...difr!.top, ...difr!.bottom];
    expect(rows.map(({ rank }) => rank)).toEqual(Array.from({ length: difr!.stocks }, (_, place) => place + 1));
    expect(rows.map((row) => row.difr)).toEqual(rows.map((row) => row.difr).sort((a, b) => b - a));
    expect(rows.length).toBeGreaterThanOrEqual(9);
    for (const row of rows) {
      const stock = market.tickers.indexOf(row.ticker);
      const within = graphs.filter(({ eligible }) => eligible.includes(stock));
      const cap = mean(period.map((month) => SHARES[stock] * close(month - 1, stock)));
      expect(row).toMatchObject({
        difr: near(sum(period.map((month) => part(month, stock, own(month, stock) - capWeight(month, stock))))),
        strategyWeight: near(mean(period.map((month) => own(month, stock)))),
        indexWeight: near(mean(period.map((month) => capWeight(month, stock)))),
        degree: near(mean(within.map(({ edges }) => edges.filter((edge) => edge.includes(stock)).length))),
        capitalization: cap ? expect.closeTo(cap, 6) : null,
      });
    }
  });
});
