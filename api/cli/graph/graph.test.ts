import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { syntheticMarket } from "../../inputs/market/synthetic.js";
import { runSbm, scratchFolder, SMALL_DESIGN, startSbm } from "../test-support/sbm.js";

// Returns in units of ln 2: A and B go 1, −1, 1, −1; C the opposite way; D goes 1, 1, −1, −1.
const byHand = `Date,=1+1,<b>,C,D,FLAT
01/02/2024,1,3,2,1,5
01/03/2024,2,6,1,2,5
01/04/2024,1,3,2,4,5
01/05/2024,2,6,1,2,5
01/08/2024,1,3,2,1,5
`;
const tickers = ["0050", "2", "1", "BRK B", "トヨタ", 'say "x"', "NA", "130A", "=1+1", "e 1 2"];
const { dates, prices } = syntheticMarket({ stocks: tickers.length, years: 1 });
const market = Papa.unparse([["Date", ...tickers], ...dates.map((date, day) => [date, ...prices[day]])]);
const folder = scratchFolder({ "small.csv": byHand, "market.csv": market });
const sbm = (words: string) => runSbm(folder, words.split(" "));

test.concurrent("the statistics and the matrix are those worked out on paper", async () => {
  const { stdout, stderr } = await sbm("graph small.csv --date-order mdy --theta 1 --correlations c.csv.gz --json");
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ theta: 1, from: "2024-01", to: "2024-01", returns: 4, size: 4, edges: 1, density: 1 / 6 },
    degree: { min: 0, median: 0.5, mean: 0.5, max: 1, sd: 0.5, isolated: 2 },
    correlation: { min: -1, max: 1, mean: expect.closeTo(-1 / 6, 12) },
    stocks: [{ ticker: "=1+1", degree: 1 }, { degree: 1 }, { degree: 0 }, { degree: 0 }],
    leftOut: [{ what: "stock", count: 1, items: ["FLAT"] }],
  });
  expect(stderr).toContain("left out 1 stock with constant returns");
  const rows = Papa.parse<string[]>(String(gunzipSync(readFileSync(join(folder, "c.csv.gz")))).trim()).data;
  expect(rows[0]).toEqual(["Ticker", "'=1+1", "<b>", "C", "D"]);
  const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 12));
  expect(rows.slice(1).map(([ticker, ...cells]) => [ticker, ...cells.map(Number)])).toEqual([
    ["'=1+1", ...near(1, 1, -1, 0)],
    ["<b>", ...near(1, 1, -1, 0)],
    ["C", ...near(-1, -1, 1, 0)],
    ["D", ...near(0, 0, 0, 1)],
  ]);
});

test.concurrent("solving the written graph equals solving the prices", async () => {
  const { stdout } = await sbm("graph market.csv --out market.dimacs");
  expect(stdout).toMatch(/10 stocks, \d+ edges, density[^]*2001-01 to 2001-12[^]*graph to market.dimacs[^]*Degree/);
  const [fromPrices, fromGraph] = await Promise.all(
    ["market.csv", "market.dimacs"].map(async (file) => {
      const solved = await sbm(`solve ${file} --engine fast --json ${SMALL_DESIGN.join(" ")}`);
      const { problem, best, runs, cycles } = JSON.parse(solved.stdout);
      return { problem, best, runs, cycles };
    }),
  );
  expect(fromPrices.problem.edges).toBeGreaterThan(5);
  expect(fromPrices.best.selected.length).toBeGreaterThan(1);
  expect(fromGraph).toEqual(fromPrices);
});

test.concurrent("it works in a pipe", async () => {
  const { child, ended } = startSbm(folder, "graph - --date-order dmy --out /dev/stdout".split(" "));
  child.stdin.end(byHand);
  expect((await ended).stdout).toMatch(/^c market graph of standard input: 2024-02 to 2024-08[^]*\ne 1 2\n$/);
});

test.concurrent.for([
  ["graph small.csv", "--date-order dmy"],
  ["graph small.csv --out small.csv", "also uses that file"],
  ["graph small.csv --demo", "--demo takes no PRICES"],
  ["graph --demo --universe survivor", "did you mean survivors"],
])("refuses sbm %s", async ([words, message]) => {
  expect(await sbm(words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
