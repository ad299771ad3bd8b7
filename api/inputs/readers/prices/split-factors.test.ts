import { expect, test } from "vitest";
import { textFile } from "../test-support/text-file.js";
import { readPrices } from "./read-prices.js";

const read = async (lines: string[]) => (await readPrices(textFile(lines.join("\n")), {}))!;
const DAYS = ["2023-06-05", "2023-06-06", "2023-06-07", "2023-06-08", "2023-06-09"];
/** Two for one on the 7th. */
const RAW = [80, 82, 42, 41, 43];
const ADJUSTED = [40, 41, 42, 41, 43];
const rows = (factors: string, closes: (number | string)[] = RAW) =>
  factors.split(" ").map((factor, day) => `${DAYS[day]};${closes[day]};${factor}`);
const pricesOf = ({ table }: { table: { prices: readonly Float64Array[] } }, stock = 0) =>
  table.prices.map((row) => row[stock]);

test.for([
  ["AdjustmentFactor", "1 1 0.5 1 1"],
  ["調整係数", "1 1 0,5 1 1"],
  ["AdjFactor", "1 1 2 1 1"],
  ["AdjustmentFactor", "1 0.5 1 1 1"],
  ["splitFactor", "1 1 2 1 1"],
  ["Split Ratio", "  2:1  "],
  ["Split", "- - 2-for-1 - -"],
  ["8. split coefficient", "1 1 2.0 1 1"],
  ["Stock Splits", "0 0 2 0 0"],
  ["adj_factor", "3 3 6 6 6"],
  ["adj_factor", "0.5 0.5 1 1 1"],
  ["CFACPR", "2 2 1 1 1"],
])("%s as %j restates the earlier closes, in either order of rows", async ([heading, factors]) => {
  for (const body of [rows(factors), rows(factors).reverse()]) {
    const loaded = await read([`Date;Close;${heading}`, ...body]);
    expect(pricesOf(loaded)).toEqual(ADJUSTED);
    expect(loaded.notes.at(-1)).toContain(`1 split factor in "${heading}" applied`);
    expect(loaded.warnings).toEqual([]);
  }
});

test("each stock has its own splits, which multiply, and one that is given twice counts once", async () => {
  const a = rows("1 1 0.5 1 10", [80, 82, 42, 41, 430]).map((row) => `A;${row}`);
  const b = rows("1 1 1 1 1", ADJUSTED).map((row) => `B;${row}`);
  const loaded = await read(["Code;Date;Close;AdjustmentFactor", ...a, ...b, a[2]]);
  expect([pricesOf(loaded, 0), pricesOf(loaded, 1)]).toEqual([ADJUSTED.map((price) => 10 * price), ADJUSTED]);
});

test("equal factors are a running product in neighbouring months, and two splits further apart", async () => {
  const carried = await read(["Date;Close;adj_factor", "2023-01;80;3", "2023-02;82;3", "2023-03;42;6"]);
  expect(pricesOf(carried)).toEqual([40, 41, 42]);
  const twice = await read(["Date;Close;splitFactor", ...rows(" 2  2 ", [160, 82, 84, 41, 43])]);
  expect(pricesOf(twice)).toEqual(ADJUSTED);
});

test("a split on a day with no price counts", async () => {
  const loaded = await read(["Date;Close;splitFactor", ...rows("1 1 2 1 1", [80, 82, "", 41, 43])]);
  expect(pricesOf(loaded)).toEqual([40, 41, 41, 43]);
});

test("a small split follows the heading, whichever way the price moves", async () => {
  const loaded = await read(["Date;Close;splitFactor", ...rows("1 1.05", [105, 106])]);
  expect(pricesOf(loaded)[0]).toBeCloseTo(100, 9);
});

test.for(["Date;A.Close;A.SplitFactor", "Date;A;SplitFactor", ";A;A\nDate;Close;Split Ratio"])(
  "the layout %j has factors too",
  async (header) => {
    const lines = header.includes("\n")
      ? [";A;A;B;B", `Date${";Close;Split Ratio".repeat(2)}`, ...rows("1 1 2 1 1").map((row) => `${row};5;1`)]
      : [header, ...rows("1 1 2 1 1")];
    expect(pricesOf(await read(lines))).toEqual(ADJUSTED);
  },
);

test.for([
  ["Adj Close;AdjustmentFactor", "1 1 0.5 1 1", []],
  ["Close;Stock Splits", "0 0 2 0 0", []],
  ["Close;split", "train train train test test", []],
  ["Close;splitFactor", "1 1 2 1 1", [expect.stringContaining('adjusted already: "f" on 2023-06-07')]],
] as const)("adjusted prices under %s stay as they are", async ([header, factors, warnings]) => {
  const loaded = await read([`Date;${header}`, ...rows(factors, ADJUSTED)]);
  expect([pricesOf(loaded), loaded.warnings]).toEqual([ADJUSTED, warnings]);
});

test("a factor that fits no move gets a warning, and one that is no factor an error", async () => {
  const { warnings } = await read(["Date;Close;splitFactor", ...rows("1 1 3 1 1")]);
  expect(warnings).toEqual(['f: the prices do not fit 1 split factor in "splitFactor"; check "f" on 2023-06-07']);
  await expect(read(["Date;Close;splitFactor", ...rows("1 -2")])).rejects.toThrow('f:3: "splitFactor" is "-2"');
  await expect(read(["Date;A;B;splitFactor", "2023-06-05;1;2;1"])).rejects.toThrow("f:1: nothing says which prices");
});
