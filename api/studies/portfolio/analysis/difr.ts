/** The paper's differential factor analysis: each stock's part in the strategy's lead over the index. */
import type { Difr, DifrStock, Strategy } from "../../../../reports/portfolio/result.js";
import { mean, sum } from "../../../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { correlationRows } from "../../../inputs/market/correlation.js";
import { windowReturns } from "../../../inputs/market/returns.js";
import type { MonthRange } from "../../../inputs/market/window.js";
import type { Period } from "../accounts/periods.js";
import { capWeights } from "../accounts/weights.js";
import type { Calendar } from "../inputs/calendar.js";
import type { Market } from "../selection/select.js";

const SHOWN_AT_EACH_END = 5;

type Part = Record<"strategyWeight" | "indexWeight" | "difr", number>;

export function difrSpan(calendar: Calendar, given: MonthRange = {}): Required<MonthRange> {
  const { from = calendar.from, to = calendar.to } = given;
  const stray = [from, to].find((month) => month < calendar.from || month > calendar.to);
  if (stray === undefined) return { from, to };
  throw new InputError(
    `the DIFR period must lie within the backtest, ${calendar.from} to ${calendar.to}; ${stray} does not`,
  );
}

function meanOfKnown(values: readonly number[]): number | null {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.length === 0 ? null : mean(known);
}

/** For each month, the degrees of a few stocks in the graph then in force; NaN for one that is not in it. */
function degreesOf(few: readonly number[], theta: number, periods: readonly Period[], market: Market): number[][] {
  const byChoice = new Map<number, number[]>();
  for (const choice of new Set(periods.map((period) => period.choice))) {
    const { stocks, series } = windowReturns(market.table, market.calendar.windows[choice], market.universe);
    const nodes = few.map((stock) => stocks.indexOf(stock));
    const present = nodes.filter((node) => node >= 0);
    const rows = correlationRows(series, present);
    const degree = (node: number): number =>
      rows[present.indexOf(node)]?.filter((value, other) => other !== node && value >= theta).length ?? NaN;
    byChoice.set(choice, nodes.map(degree));
  }
  return periods.map(({ choice }) => byChoice.get(choice)!);
}

export function difrOf(
  strategy: Strategy,
  { from, to }: Required<MonthRange>,
  market: Market,
  allPeriods: readonly Period[],
  shares: Float64Array,
): Difr {
  const { tickers } = market.table;
  const columns = new Map(tickers.map((ticker, stock) => [ticker, stock]));
  const periods = allPeriods.filter(({ month }) => month >= from && month <= to);
  const parts = new Map<number, Part>();
  for (const period of periods) {
    const add = (stock: number, weight: number, side: "strategyWeight" | "indexWeight"): void => {
      const part = parts.get(stock) ?? { strategyWeight: 0, indexWeight: 0, difr: 0 };
      part[side] += weight / periods.length;
      part.difr += (side === "strategyWeight" ? weight : -weight) * (period.growth[stock] - 1);
      parts.set(stock, part);
    };
    const { holdings } = strategy.months[allPeriods.indexOf(period)];
    for (const [ticker, weight] of Object.entries(holdings)) add(columns.get(ticker)!, weight, "strategyWeight");
    for (const [stock, weight] of capWeights(period, shares)) add(stock, weight, "indexWeight");
  }

  const ranked = [...parts].sort(([a, first], [b, second]) => second.difr - first.difr || a - b);
  const shown = ranked
    .map(([stock, part], place) => ({ stock, part, rank: place + 1 }))
    .filter(({ rank }) => rank <= SHOWN_AT_EACH_END || rank > ranked.length - SHOWN_AT_EACH_END);
  const few = shown.map(({ stock }) => stock);
  const degrees = degreesOf(few, strategy.theta, periods, market);
  const rows = shown.map(({ stock, part, rank }, place): DifrStock => ({
    rank,
    ticker: tickers[stock],
    capitalization: meanOfKnown(periods.map(({ open }) => shares[stock] * open[stock])),
    degree: meanOfKnown(degrees.map((month) => month[place])),
    ...part,
  }));
  const total = sum(ranked.map(([, { difr }]) => difr));
  const [top, bottom] = [rows.slice(0, SHOWN_AT_EACH_END), rows.slice(SHOWN_AT_EACH_END)];
  return { from, to, stocks: ranked.length, total, top, bottom };
}
