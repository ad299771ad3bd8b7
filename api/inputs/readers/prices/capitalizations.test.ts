import { join } from "node:path";
import { expect, test } from "vitest";
import { sharesOf } from "../../market/shares.js";
import { loadCapitalizations } from "./capitalizations.js";
import { folderMaker, xlsx } from "./test-support/files.js";

const folderOf = folderMaker();
const load = (content: string | Uint8Array) => loadCapitalizations(join(folderOf({ f: content }), "f"));
const table = {
  tickers: ["0050", "BRK-B", "NEW"],
  dates: ["2024-01-05", "2024-01-08"],
  prices: [Float64Array.of(5, 20, NaN), Float64Array.of(10, 50, 1)],
};

test.for<[string, string | Uint8Array]>([
  ["shares", "Ticker,Shares\n0050,150\nBRK.B,40000"],
  ["capitalisations, at the last price", 'Sizes\n\nName,Symbol,Market Cap\nx,0050,"1,500.00"\ny,brk/b,$2M\nz,NEW,n/a'],
  ["shares under a row of units", "Ticker,Shares\n,pieces\n0050,150\nBRK.B,40000"],
  ["capitalisations and prices", "code;price;marketcap\n0050;4,5;675\nBRK-B;25;1.000.000\nOLD;1;1"],
  [
    "a workbook",
    xlsx({
      S: [
        [null, "Shares outstanding"],
        ["0050", 150],
        ["BRK-B", 4e4],
      ],
    }),
  ],
])("%s give the same shares", async ([, content]) => {
  expect(sharesOf(table, (await load(content)).capitalizations)).toMatchObject({
    shares: Float64Array.of(150, 40000, NaN),
    warnings: ["left out 1 stock with no capitalisation: NEW"],
  });
});

test("a dated capitalisation is divided by the last price up to that day", async () => {
  const { capitalizations } = await load("Ticker,Cap,Shares\n0050,100,1\nBRK-B,100,1\nNEW,100,");
  expect(sharesOf(table, capitalizations, "2024-01-07").shares).toEqual(Float64Array.of(20, 5, NaN));
  expect(() => sharesOf(table, capitalizations, "2023-01-01")).toThrow("older than the first price");
  expect(() => sharesOf(table, [])).toThrow("no stock of the prices has a capitalisation");
});

test.for([
  ["Ticker,Shares\nA,0", 'f:2: "Shares" of "A" is "0"'],
  ["Ticker,Shares\nA,1\nA,2", 'f:3: "A" is also on line 2'],
  ["Ticker,Shares\nA,1,000", "f:2: the row has 3 cells"],
  ["Ticker,Sector\nA,Banks", "no header names tickers and their sizes"],
])("refuses %j", async ([text, message]) => {
  await expect(load(text)).rejects.toThrow(message);
});

test.for([
  "Total,,31",
  "TOTAL:,,31",
  "Grand Total,,30",
  ",Total (2 stocks),30",
  "合計,,30",
  "SUM,,30",
  "Average,,n.m.",
])("the row %j is no stock", async (row) => {
  const { capitalizations, warnings } = await load(`Ticker,Name,Cap\nFP,Total,10\nB,Bank,20\n${row}`);
  expect(capitalizations.map(({ ticker }) => ticker)).toEqual(["FP", "B"]);
  expect(warnings).toEqual([expect.stringContaining("left out 1 row of totals: line 4")]);
});

test("a stock may be called SUM or Total", async () => {
  const path = join(folderOf({ f: "Ticker,Cap\nSUM,7\nTotal,9\nB,20" }), "f");
  const { capitalizations } = await loadCapitalizations(path, { tickers: ["SUM", "Total", "B"] });
  expect(capitalizations.map(({ cap }) => cap)).toEqual([7, 9, 20]);
});
