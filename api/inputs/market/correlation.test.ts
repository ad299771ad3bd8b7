import { corr, std } from "mathjs";
import { expect, test } from "vitest";
import { needData } from "../../../testbench/test-support/needs.js";
import { loadPrices } from "../readers/prices/load-prices.js";
import { correlations, pairIndex } from "./correlation.js";
import { volatilities, windowReturns } from "./returns.js";
import { chooseUniverse } from "./universe.js";

test("correlations and volatilities of real returns agree with mathjs to 1e-9", async (context) => {
  const { table } = await loadPrices(needData(context, "prices/tse_2021_2026.csv.gz"));
  const { series } = windowReturns(table, {}, chooseUniverse(table, "default", {}));
  const [triangle, sigmas] = [await correlations(series), volatilities(series)];
  expect(series.length).toBeGreaterThan(300);
  for (let i = 1; i < series.length; i++) {
    const j = 7919 % i;
    expect(triangle[pairIndex(i, j)]).toBeCloseTo(corr([...series[i]], [...series[j]]) as number, 9);
    expect(sigmas[i] / Number(std([...series[i]]))).toBeCloseTo(1, 9);
  }
});

test("a constant series correlates at 0 even if its mean is not exact, and equal series at exactly 1", async () => {
  const moving = Float64Array.from({ length: 735 }, (_, day) => Math.sin(day));
  const constant = new Float64Array(735).fill(0.1);
  const triangle = await correlations([constant, constant, moving, moving.map((value) => 3 * value)]);
  expect([...triangle].map(Math.abs)).toEqual([0, 0, 0, 0, 0, 1]);
});
