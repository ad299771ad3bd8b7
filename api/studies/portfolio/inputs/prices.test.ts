import { join } from "node:path";
import { expect, test } from "vitest";
import { folderMaker } from "../../../inputs/readers/prices/test-support/files.js";
import { backtest } from "../backtest.js";
import { asCsv, editableMarket, QUICK } from "../test-support/markets.js";

const folderOf = folderMaker();
const SHORT = { ...QUICK, window: 10 };

test("a jump in prices given as data is in the result's warnings", async () => {
  const market = editableMarket(4);
  market.prices[market.dates.indexOf("2001-11-07")][2]! *= 100;
  const { warnings } = await backtest(market, SHORT);
  expect(warnings).toContainEqual(expect.stringMatching(/"SYN0003" rises .* on 2001-11-07/));
});

test("the time zone applies to the prices and to the indices", async () => {
  const market = editableMarket(4);
  const dates = market.dates.map((date) => new Date(`${date}T00:00+09:00`).toISOString());
  const path = join(folderOf({ "utc.csv": asCsv({ ...market, dates }) }), "utc.csv");
  const { strategies, benchmarks } = await backtest(market, { ...SHORT, indices: [market] });
  const zoned = await backtest(path, { ...SHORT, indices: [path], timeZone: "Asia/Tokyo" });
  expect(zoned).toMatchObject({ strategies, benchmarks });
});
