/** The price reader and the market graph, timed on the market's prices as a compressed wide table. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { type Figure, rounded } from "../../testbench/benchmarks/figures.js";
import { atTokyoSize, type Market } from "../../testbench/benchmarks/market.js";
import { correlations } from "../inputs/market/correlation.js";
import { DEFAULT_THETA, thresholdGraph } from "../inputs/market/market-graph.js";
import type { PriceTable } from "../inputs/market/price-table.js";
import { windowReturns } from "../inputs/market/returns.js";
import { syntheticMarket } from "../inputs/market/synthetic.js";
import { chooseUniverse } from "../inputs/market/universe.js";
import { mis } from "../inputs/problems/mis.js";
import { loadPrices } from "../inputs/readers/prices/load-prices.js";
import { processorMs } from "./processor-time.js";

const TRIES = 3;
const LONG_TABLE_DAYS = 100;
/** About as long as the Tokyo file. */
const SYNTHETIC_YEARS = 13;

const folder = mkdtempSync(join(tmpdir(), "sbm-bench-"));

async function leastMs(work: () => unknown): Promise<number> {
  let least = Infinity;
  for (let i = 0; i < TRIES; i++) least = Math.min(least, await processorMs(work));
  return least;
}

function splitIntoLines(path: string): string[] {
  return gunzipSync(readFileSync(path)).toString().trimEnd().split("\n");
}

function asWideTable({ tickers, dates, prices }: PriceTable): string {
  const cell = (price: number): string => (Number.isNaN(price) ? "" : String(Number(price.toPrecision(6))));
  const rows = dates.map((date, day) => `${date},${Array.from(prices[day], cell).join(",")}\n`);
  return `Date,${tickers.map((_, stock) => `S${stock}`).join(",")}\n${rows.join("")}`;
}

/** Stock by stock, as most long tables are. */
function asLongTable([header, ...lines]: string[]): string {
  const rows = lines.map((line) => line.split(","));
  const [, ...tickers] = header.split(",");
  const stocks = tickers.map((ticker, i) => rows.map((cells) => `${cells[0]},${ticker},${cells[i + 1]}\n`).join(""));
  return `Date,Ticker,Close\n${stocks.join("")}`;
}

async function timeTenfold(text: (days: number) => string, days: number): Promise<[number, number]> {
  // Both samples are equally long, since the least of a few short ones would catch a quiet moment more often.
  const time = async (rows: number, reads: number): Promise<number> => {
    const file = join(folder, `${rows}.csv`);
    writeFileSync(file, text(rows));
    const ms = await leastMs(async () => {
      for (let read = 0; read < reads; read++) await loadPrices(file);
    });
    return ms / reads;
  };
  return [await time(days, 10), await time(10 * days, 1)];
}

function ratio(name: string, [base, ms]: [number, number], unit: string, atMost?: number): Figure {
  return { name, value: ms / base, unit, atMost, detail: `${rounded(ms)} ms against ${rounded(base)} ms` };
}

async function* reading(market: Market, path: string): AsyncGenerator<Figure> {
  const [name, tenfold] = [`prices, ${market.name}`, atTokyoSize(market, 12)];
  // The cells are dropped row by row, which is faster than keeping them and so the harder yardstick.
  const splitMs = await leastMs(() => splitIntoLines(path).reduce((cells, line) => cells + line.split(",").length, 0));
  yield ratio(
    `${name}, reading`,
    [splitMs, await leastMs(() => loadPrices(path))],
    "x a split",
    atTokyoSize(market, 4),
  );
  const lines = splitIntoLines(path);
  const tenth = Math.floor((lines.length - 1) / 10);
  const wideMs = await timeTenfold((days) => lines.slice(0, 1 + days).join("\n"), tenth);
  yield ratio(`${name}, ten times the rows, wide`, wideMs, "x the time", tenfold);
  const longMs = await timeTenfold((days) => asLongTable(lines.slice(0, 1 + days)), Math.min(tenth, LONG_TABLE_DAYS));
  yield ratio(`${name}, ten times the rows, long`, longMs, "x the time", tenfold);
}

async function* graphs({ name }: Market, path: string): AsyncGenerator<Figure> {
  const { table } = await loadPrices(path);
  const universe = chooseUniverse(table, "default", {});
  const windowMs = await leastMs(() => correlations(windowReturns(table, {}, universe).series));
  yield { name: `prices, ${name}, a window's correlations`, value: windowMs, unit: "ms" };
  const { tickers, series } = windowReturns(table, {}, universe);
  const triangle = await correlations(series);
  const graphMs = await leastMs(() => mis(thresholdGraph(tickers, triangle, DEFAULT_THETA)));
  yield { name: `prices, ${name}, a threshold's graph`, value: graphMs, unit: "ms" };
}

await runApiSection(async function* ({ market }) {
  try {
    const table = market.prices ? (await loadPrices(market.prices)).table : syntheticMarket({ years: SYNTHETIC_YEARS });
    const path = join(folder, "prices.csv.gz");
    writeFileSync(path, gzipSync(asWideTable(table)));
    yield* reading(market, path);
    yield* graphs(market, path);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
