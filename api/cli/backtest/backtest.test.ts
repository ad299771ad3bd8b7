import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { isThorough, thoroughTest } from "../../../testbench/test-support/effort.js";
import { asCsv, editableMarket } from "../../studies/portfolio/test-support/markets.js";
import { ROOT, runSbm, scratchFolder, SMALL_DESIGN } from "../test-support/sbm.js";

const market = editableMarket(8);
market.tickers.splice(0, 3, "=1+1", "0050", "\u001b[31m<b>");
const folder = scratchFolder({
  "prices.csv": asCsv(market),
  "index.csv": asCsv({ ...editableMarket(1, 1, 2), tickers: ["@Index"] }),
  "caps.csv": "Symbol,Shares\n=1+1,5\n0050,7\nSYN0005,9\n",
  // Presses Ctrl-C as a table's header is written.
  "interrupt.mjs": `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const { writeFileSync } = fs;
    fs.writeFileSync = (file, text, ...rest) => {
      writeFileSync(file, text, ...rest);
      if (String(text).startsWith("theta,")) process.kill(process.pid, "SIGINT");
    };
    syncBuiltinESMExports();`,
});
const QUICK = [...SMALL_DESIGN, "--runs", "4", "--steps", "150"];
const STUDY = ["prices.csv", "--window", "8", "--theta", "0.2:0.3:0.1,1", ...QUICK];
const sbm = (...words: string[]) => runSbm(folder, ["backtest", ...words]);
const read = (name: string) => readFileSync(join(folder, name), "utf8");
const rowsOf = (text: string) => Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;
const timeless = (json: string) => ({ ...JSON.parse(json), simulation: null });

test("the tables, the CSV files and the JSON tell one story, and tickers stay text", async () => {
  const files = ["returns", "holdings", "trades"].flatMap((name) => [`--${name}-csv`, `${name}.csv`]);
  const compared = [
    "--index",
    "index.csv",
    "--caps",
    "caps.csv",
    "--min-stocks",
    "7",
    "--cost",
    "0.5%",
    "--workers",
    "1",
  ];
  const { stdout, stderr, status } = await sbm(
    ...STUDY,
    ...compared,
    ...files,
    "--csv",
    "all.csv",
    "--out",
    "all.json",
  );
  expect(status).toBe(0);
  expect(stdout + stderr).not.toContain("\u001b");
  expect(stderr.match(/left out 5 stocks with no capitalisation/g)).toHaveLength(1);
  const { strategies, benchmarks, featured, card } = JSON.parse(read("all.json"));
  const [ew, ivw] = strategies.slice(4);

  const figures = [ew, ivw].map(
    (one) => `${(100 * one.annualReturn).toFixed(1)} ${(100 * one.annualRisk).toFixed(1)} ${one.sharpe.toFixed(2)}`,
  );
  const squeezed = stdout.replace(/\s+/g, " ");
  expect(squeezed).toContain(`1 | 0.0 0.0 0.0 | 8 8 8 0 | ${figures.join(" | ")}`);
  expect(squeezed).toContain(`@Index 4 ${(100 * benchmarks[0].annualReturn).toFixed(1)}%`);
  expect(squeezed).toMatch(/made in sample.*DIFR of .*SBM executions \(simulated\) 48 /);
  expect(squeezed).toContain(`total ${card.latency.totalMs.toFixed(3)} ms derived`);

  expect(rowsOf(read("all.csv")).map((row) => [+row.sharpe, row.bestInSample])).toEqual(
    strategies.map(({ sharpe }, place) => [sharpe, String(place === featured)]),
  );
  const returns = rowsOf(read("returns.csv"));
  expect(returns.map((row) => +row.return)).toEqual(
    [...strategies, ...benchmarks].flatMap(({ months }) => months.map((month) => month.return)),
  );
  expect(returns[24].series).toBe("'@Index");
  const last = (row: Record<string, string>) => row.theta === "1" && row.weights === "ivw" && row.month === "2001-12";
  const held = rowsOf(read("holdings.csv")).filter(last);
  expect(held.map(({ weight }) => +weight)).toEqual(Object.values(ivw.months[3].holdings));
  expect(held.slice(0, 2).map(({ ticker }) => ticker)).toEqual(["'=1+1", "0050"]);
  const trades = rowsOf(read("trades.csv")).filter(last);
  expect(trades.reduce((cost, row) => cost + +row.cost, 0)).toBeCloseTo(ivw.months[3].cost, 14);
  expect(trades.map((row) => [row.date, row.side])).toEqual(
    trades.map((row) => ["2001-11-30", +row.change > 0 ? "buy" : "sell"]),
  );
  expect(ew.months[0].cost).toBe(0.005);
});

thoroughTest(
  "threads and a resumed checkpoint give the same, and a checkpoint serves another cost but no other seed",
  async () => {
    const saved = [...STUDY, "--json", "--checkpoint", "study.checkpoint"];
    const alone = await sbm(...STUDY, "--json", "--workers", "1");
    expect(
      timeless((await sbm(...saved, "--workers", isThorough ? "2" : "1", "--cost", "0.01", "--weights", "ew")).stdout)
        .strategies,
    ).toHaveLength(3);

    writeFileSync(
      join(folder, "study.checkpoint"),
      `${read("study.checkpoint").split(/\n+/).slice(0, 3).join("\n")}\n`,
    );
    const resumed = await sbm(...saved, "--workers", "2");
    expect(resumed.stderr).toContain("holds 2 of 4");
    expect(timeless(resumed.stdout)).toEqual(timeless(alone.stdout));
    expect(await sbm(...saved, "--seed", "1")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("parameters"),
    });
  },
);

test("the demo needs no file, and a table can go to standard output", async () => {
  const { stdout, status } = await sbm("--demo", ...QUICK, "--from", "2005-11", "--workers", "1", "--returns-csv", "-");
  expect(status).toBe(0);
  const series = ["EW at theta 0.25", "IVW at theta 0.25", "Cap-weighted universe"];
  expect(rowsOf(stdout).map((row) => row.series)).toEqual(series.flatMap((name) => [name, name]));
});

test("a backtest that never chooses a stock fails, and still prints its result", async () => {
  const { stdout, stderr, status } = await sbm(
    "--demo",
    ...QUICK,
    "--from",
    "2005-12",
    "--theta=-1",
    "--steps",
    "1",
    "--json",
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("no stock was ever chosen")]);
  expect(JSON.parse(stdout).strategies[0].months).toEqual([
    { month: "2005-12", return: 0, cost: 0, turnover: 0, holdings: {}, fallback: "no valid run" },
  ]);
});

thoroughTest("Ctrl-C while a file is being written leaves nothing behind", async () => {
  const into = join(folder, "interrupted");
  mkdirSync(into);
  const words = ["backtest", "--demo", ...QUICK, "--from", "2005-11", "--workers", "1", "--holdings-csv", "held.csv"];
  const { signal } = await runSbm(into, words, { NODE_OPTIONS: "--import ../interrupt.mjs" });
  expect([signal, readdirSync(into)]).toEqual(["SIGINT", []]);
});

test.each([
  [[], "give the PRICES"],
  [["prices.csv", "--index", "index.csv", "--trades-csv", "index.csv"], "also uses that file"],
  [["prices.csv", "--json", "--csv", "-"], "cannot both have standard output"],
  [["prices.csv", "--difr", "2001"], "--difr takes months"],
])("%j is refused", async (words, message) => {
  expect(await sbm(...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

thoroughTest("the example runs", () => {
  const output = execFileSync(process.execPath, [join(ROOT, "examples/backtest-portfolio.mjs")], { encoding: "utf8" });
  expect(output).toMatch(/best in sample: theta 0\.\d+\n120 SBM executions/);
});
