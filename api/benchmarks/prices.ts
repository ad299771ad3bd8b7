/** The price reader and the market graph, timed on the Tokyo file. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { runApiSection } from "../../testbench/benchmarks/api-section.js";
import { type Figure, rounded } from "../../testbench/benchmarks/figures.js";
import { correlations } from "../inputs/market/correlation.js";
import { DEFAULT_THETA, thresholdGraph } from "../inputs/market/market-graph.js";
import { windowReturns } from "../inputs/market/returns.js";
import { chooseUniverse } from "../inputs/market/universe.js";
import { mis } from "../inputs/problems/mis.js";
import { loadPrices } from "../inputs/readers/prices/load-prices.js";

const TRIES = 3;
const LONG_TABLE_DAYS = 100;

/** Processor time, which a busy machine inflates less than wall time. */
async function leastMs(work: () => unknown): Promise<number> {
  let least = Infinity;
  for (let i = 0; i < TRIES; i++) {
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, (user + system) / 1000);
  }
  return least;
}

function splitIntoLines(path: string): string[] {
  return gunzipSync(readFileSync(path)).toString().trimEnd().split("\n");
}

/** Stock by stock, as most long tables are. */
function asLongTable([header, ...lines]: string[]): string {
  const rows = lines.map((line) => line.split(","));
  const [, ...tickers] = header.split(",");
  const stocks = tickers.map((ticker, i) => rows.map((cells) => `${cells[0]},${ticker},${cells[i + 1]}\n`).join(""));
  return `Date,Ticker,Close\n${stocks.join("")}`;
}

async function timeTenfold(text: (days: number) => string, days: number): Promise<[number, number]> {
  const folder = mkdtempSync(join(tmpdir(), "sbm-bench-"));
  // Both samples are equally long, since the least of a few short ones would catch a quiet moment more often.
  const time = async (rows: number, reads: number): Promise<number> => {
    const file = join(folder, `${rows}.csv`);
    writeFileSync(file, text(rows));
    const ms = await leastMs(async () => {
      for (let read = 0; read < reads; read++) await loadPrices(file);
    });
    return ms / reads;
  };
  try {
    return [await time(days, 10), await time(10 * days, 1)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function ratio(name: string, [base, ms]: [number, number], unit: string, atMost: number): Figure {
  return { name, value: ms / base, unit, atMost, detail: `${rounded(ms)} ms against ${rounded(base)} ms` };
}

async function* reading(path: string): AsyncGenerator<Figure> {
  // The cells are dropped row by row, which is faster than keeping them and so the harder yardstick.
  const splitMs = await leastMs(() => splitIntoLines(path).reduce((cells, line) => cells + line.split(",").length, 0));
  yield ratio("prices, reading the Tokyo file", [splitMs, await leastMs(() => loadPrices(path))], "x a split", 4);
  const lines = splitIntoLines(path);
  const wideMs = await timeTenfold((days) => lines.slice(0, 1 + days).join("\n"), Math.floor((lines.length - 1) / 10));
  yield ratio("prices, ten times the rows, wide", wideMs, "x the time", 12);
  const longMs = await timeTenfold((days) => asLongTable(lines.slice(0, 1 + days)), LONG_TABLE_DAYS);
  yield ratio("prices, ten times the rows, long", longMs, "x the time", 12);
}

async function* graphs(path: string): AsyncGenerator<Figure> {
  const { table } = await loadPrices(path);
  const universe = chooseUniverse(table, "default", {});
  const windowMs = await leastMs(() => correlations(windowReturns(table, {}, universe).series));
  yield { name: "prices, a window's returns and correlations", value: windowMs, unit: "ms" };
  const { tickers, series } = windowReturns(table, {}, universe);
  const triangle = await correlations(series);
  const graphMs = await leastMs(() => mis(thresholdGraph(tickers, triangle, DEFAULT_THETA)));
  yield { name: "prices, a threshold's graph", value: graphMs, unit: "ms" };
}

await runApiSection(async function* (data) {
  const path = join(data, "prices/tse_2005_2018.csv.gz");
  yield* reading(path);
  yield* graphs(path);
});
