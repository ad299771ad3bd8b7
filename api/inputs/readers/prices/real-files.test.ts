import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { needData } from "../../../../testbench/test-support/needs.js";
import { sharesOf } from "../../market/shares.js";
import { loadProblem } from "../load-problem.js";
import { loadCapitalizations } from "./capitalizations.js";
import { loadPrices } from "./load-prices.js";

/** For each file, the heading of its prices and the column of each ticker, as a look at its first lines shows. */
const RAW_FILES: Record<string, [string, Record<string, number> | number]> = {
  broker_bom_7203: ["終値", 4],
  kaggle_long_7stocks: ["Close", 4],
  "quandl_WIKI-AAPL": ["Adj. Close", 11],
  sjis_7203_2019: ["終値調整値", 6],
  sjis_9202_newest_first: ["Close", 5],
  stooq_aapl_us_d: ["Close", 4],
  "yahoo_1306.T": ["Adj Close", 5],
  yfinance_history_7203: ["Close", 4],
  yfinance_multiheader_5tickers: ["Close", { TSLA: 4, AAPL: 9, GOOGL: 14, MSFT: 16, AMZN: 24 }],
  "yfinance_multiheader_7203.T": ["Adj Close", { "7203.T": 1 }],
  yfinance_timezone_7203: ["Close", 1],
};

/** Every price of a file, read with nothing of the reader's. */
function listPrices(path: string, name: string): string[] {
  const columns = RAW_FILES[name][1];
  const lines = readFileSync(path, "latin1").match(/^"?\d{4}[-/].*/gm)!;
  return lines.flatMap((line) => {
    const cells = line.replace(/"[^"]*"/g, (cell) => cell.replace(/[",]/g, "")).split(",");
    const date = cells[0].slice(0, 10).replaceAll("/", "-");
    const byTicker = typeof columns === "number" ? { [name.includes("long") ? cells[6] : name]: columns } : columns;
    return Object.entries(byTicker).map(([ticker, column]) => `${date} ${ticker} ${Number(cells[column])}`);
  });
}

test("every price in every real download is read", async (context) => {
  const folder = needData(context, "prices/raw");
  expect(readdirSync(folder).sort()).toEqual(Object.keys(RAW_FILES).map((name) => `${name}.csv`));
  const priced = (entries: string[]) => entries.filter((entry) => !entry.endsWith("NaN")).sort();
  for (const [name, [heading]] of Object.entries(RAW_FILES)) {
    const path = `${folder}/${name}.csv`;
    const { table, notes, warnings } = await loadPrices(path);
    expect(warnings.join(), name).not.toMatch(/factor|--time-zone/);
    const found = table.dates.flatMap((date, row) =>
      table.tickers.map((ticker, stock) => `${date} ${ticker} ${table.prices[row][stock]}`),
    );
    expect(priced(found), name).toEqual(priced(listPrices(path, name)));
    expect(notes[0]).toContain(`"${heading}"`);
    expect((await loadProblem(path)).problem.labels).toEqual(table.tickers);
  }
});

test("index files and capitalisations are read as published", async (context) => {
  const { table: indices } = await loadPrices(needData(context, "prices/jp_index.csv.gz"));
  expect([indices.tickers, indices.dates.length]).toEqual([["TOPIX", "N225"], 6162]);

  const { table } = await loadPrices(needData(context, "prices/sp500_2018_2026.csv.gz"));
  const { capitalizations } = await loadCapitalizations(needData(context, "prices/sp500_market_caps.csv.gz"));
  expect(capitalizations).toHaveLength(500);
  const [asGiven, dated] = [undefined, "2025-02-01"].map((date) => sharesOf(table, capitalizations, date));
  expect(dated.shares.filter(Number.isFinite)).toHaveLength(476);
  // Netflix split ten for one after the snapshot.
  const netflix = table.tickers.indexOf("NFLX");
  expect(dated.shares[netflix] / asGiven.shares[netflix]).toBeCloseTo(10, 3);
  expect(asGiven.warnings.at(-1)).toContain("NFLX");
});

test("real crashes are not taken for faults", { timeout: 60_000 }, async (context) => {
  for (const name of ["sp500_2018_2026", "skfolio_20stocks", "tse_2021_2026"]) {
    expect((await loadPrices(needData(context, `prices/${name}.csv.gz`))).warnings, name).toEqual([]);
  }
});
