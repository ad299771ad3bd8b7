import { expect, test } from "vitest";
import {
  cellsOf,
  contrastFaults,
  HOSTILE,
  hoverTip,
  layoutFaults,
  reportOpener,
} from "../../reports/html/test-support/browser.js";
import { backtest } from "../studies/portfolio/backtest.js";
import { editableMarket, onlyDays, QUICK } from "../studies/portfolio/test-support/markets.js";
import { htmlReport } from "./report.js";

const open = reportOpener();
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

test("the page plots the result's figures, and keeps users' names as text", async (context) => {
  const market = editableMarket(8);
  market.tickers[0] = HOSTILE;
  const index = onlyDays({ ...editableMarket(1, 1, 2), tickers: [HOSTILE] }, (date) => date < "2001-11");
  const caps = market.tickers.map((ticker) => ({ ticker, shares: 1 }));
  const result = await backtest(market, {
    ...QUICK,
    window: 6,
    theta: [0.2, 0.3, 1],
    minStocks: 2,
    indices: [index],
    caps,
  });
  const tab = await open(context, await htmlReport(JSON.parse(JSON.stringify(result))));
  const figure = (title: string) => tab.locator("figure", { has: tab.locator("h3", { hasText: title }) });
  const lastTip = (title: string) => hoverTip(figure(title).locator("[data-tip]").last());
  const [own, capWeighted] = [result.strategies[result.featured], result.benchmarks[1]];

  expect(await lastTip("Cumulative return")).toEqual({
    heading: capWeighted.name,
    rows: { "end of": "2001-12", "cumulative return": percent(capWeighted.cumulativeReturn) },
  });
  const excess = percent((own.annualReturn - capWeighted.annualReturn) / 2);
  expect((await lastTip("Cumulative excess return")).rows["excess return"]).toBe(excess);
  expect((await lastTip("Risk and return")).rows.risk).toBe(percent(capWeighted.annualRisk!));
  expect((await lastTip("Set size against")).rows).toMatchObject({ "mean size": "8" });
  expect(await figure("Sharpe ratio against").locator("[data-tip]").count()).toBe(6);

  const compared = await cellsOf(tab.locator("#performance table"));
  expect(compared[2].slice(0, 3)).toEqual([HOSTILE, "4", percent(result.benchmarks[0].annualReturn)]);
  expect(compared[3][0]).toContain("same months");
  expect((await cellsOf(tab.locator("#difr table"))).map(([, ticker]) => ticker)).toContain(HOSTILE);
  expect(await tab.locator("img, b").count()).toBe(0);
  expect(await layoutFaults(tab)).toEqual([]);
});

test("one month of one stock makes a page without undefined figures", async () => {
  const html = await htmlReport(await backtest(editableMarket(1), { ...QUICK, window: 11 }));
  expect(html.replace(/<script>.*<\/script>|data-value="NaN"/gs, "")).not.toMatch(/NaN|undefined|null|Infinity/);
  expect(html).toContain("No strategy has a Sharpe ratio");
});

test("any strategy's holdings can be seen in any month, and sorted", async (context) => {
  const market = editableMarket(8);
  market.tickers.splice(0, 3, HOSTILE, "constructor", "7203");
  const result = await backtest(market, { ...QUICK, window: 9, theta: [0.3, 1] });
  const tab = await open(context, await htmlReport(result), { width: 390, dark: true });
  const picker = tab.locator("#holdings-picker");
  const weight = (month, ticker) =>
    Object.hasOwn(month?.holdings ?? {}, ticker) ? `${(100 * month.holdings[ticker]).toFixed(3)}%` : "–";
  const check = async ({ months }, place: number) => {
    const rows = Object.keys(months[place].holdings).map((ticker) => [
      ticker,
      ...[place, place - 1].map((month) => weight(months[month], ticker)),
    ]);
    expect((await cellsOf(picker)).sort()).toEqual(rows.sort());
    expect(await picker.locator("output").textContent()).toContain(
      `return ${(100 * months[place].return).toFixed(2)}%`,
    );
  };

  await check(result.strategies[result.featured], 2);
  for (const [index, strategy] of result.strategies.entries()) {
    await picker.getByLabel("Strategy").selectOption({ index });
    await picker.getByLabel("Month").selectOption({ index: index % 3 });
    await tab.waitForSelector("#holdings-picker:not([aria-busy])");
    await check(strategy, index % 3);
  }
  await picker.getByRole("button", { name: "Weight" }).click();
  const weights = (await cellsOf(picker)).map(([, text]) => parseFloat(text));
  expect([weights.length, weights]).toEqual([8, weights.toSorted((a, b) => a - b)]);
  expect([await layoutFaults(tab), await contrastFaults(tab)]).toEqual([[], []]);
});
