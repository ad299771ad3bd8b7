import { valuePath } from "../../../../reports/portfolio/curves.js";
import type { MonthlyReturn, Performance } from "../../../../reports/portfolio/result.js";
import { sum } from "../../../../rtl-model/support/basics/numbers.js";
import { isConstant, moments } from "../../../inputs/market/statistics.js";

export const MONTHS_A_YEAR = 12;

/** Null for a single value. Values that differ by rounding alone have none, lest a ratio to it be enormous. */
export function sampleSd(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const series = Float64Array.from(values);
  return isConstant(series) ? 0 : Math.sqrt(moments(series).squares / (series.length - 1));
}

/** Of one month or more. */
export function performanceOf(months: readonly MonthlyReturn[]): Performance {
  const returns = months.map((month) => month.return);
  const annualReturn = (MONTHS_A_YEAR * sum(returns)) / returns.length;
  const sd = sampleSd(returns);
  const annualRisk = sd && Math.sqrt(MONTHS_A_YEAR) * sd;
  const path = valuePath(months);
  return {
    annualReturn,
    annualRisk,
    sharpe: annualRisk ? annualReturn / annualRisk : null,
    cumulativeReturn: path[path.length - 1].value - 1,
    maxDrawdown: Math.max(...path.map(({ drawdown }) => drawdown)),
  };
}
