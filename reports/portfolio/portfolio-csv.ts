/** A backtest as tables for other programs, in pieces. Figures are fractions at full precision. */
import { type CsvCell, csvText } from "../csv/csv.js";
import { valuePath } from "./curves.js";
import type { BacktestResult, MonthlyReturn, Strategy, StrategyMonth } from "./result.js";
import { strategyName } from "./wording.js";

const FIGURES = ["annualReturn", "annualRisk", "sharpe", "cumulativeReturn", "maxDrawdown", "annualTurnover"] as const;

/** A strategy's months, each with its trades. */
export type Ledger = (strategy: Strategy) => Iterable<StrategyMonth>;

/** A row for each strategy. */
export function* strategiesCsv({ strategies, thresholds, best, featured }: BacktestResult): Generator<string> {
  const spreadColumns = ["densityMax", "densityMin", "densityMean", "sizeMax", "sizeMin", "sizeMean", "sizeSd"];
  const rows = strategies.map((strategy, place) => {
    const { density, size, sets } = thresholds.find(({ theta }) => theta === strategy.theta)!;
    const spreads = [density.max, density.min, density.mean, size.max, size.min, size.mean, size.sd];
    const figures = FIGURES.map((name) => strategy[name]);
    const fallbacks = sets.filter(({ fallback }) => fallback).length;
    return [strategy.theta, strategy.weights, ...spreads, ...figures, fallbacks, best !== null && place === featured];
  });
  yield csvText(["theta", "weights", ...spreadColumns, ...FIGURES, "fallbacks", "bestInSample"], rows);
}

function returnRows(series: string, months: readonly MonthlyReturn[]): CsvCell[][] {
  return valuePath(months).map(({ month, return: gain, value, drawdown }) => [
    month,
    series,
    gain,
    value - 1,
    drawdown,
  ]);
}

/** A row for each month of each strategy and benchmark. */
export function* returnsCsv({ strategies, benchmarks }: BacktestResult): Generator<string> {
  const ownColumns = ["theta", "weights", "cost", "turnover", "stocks", "fallback"];
  const own = strategies.flatMap((strategy) =>
    returnRows(strategyName(strategy), strategy.months).map((row, place) => {
      const { cost, turnover, holdings, fallback } = strategy.months[place];
      return [...row, strategy.theta, strategy.weights, cost, turnover, Object.keys(holdings).length, fallback];
    }),
  );
  const blanks = ownColumns.map(() => null);
  const others = benchmarks.flatMap(({ name, months }) => returnRows(name, months).map((row) => [...row, ...blanks]));
  yield csvText(["month", "series", "return", "cumulativeReturn", "drawdown", ...ownColumns], [...own, ...others]);
}

/** Month by month, since a sweep's rows run into millions. */
function* stockTable(
  strategies: readonly Strategy[],
  monthsOf: (strategy: Strategy) => Iterable<StrategyMonth>,
  columns: readonly string[],
  rowsOf: (month: StrategyMonth) => CsvCell[][],
): Generator<string> {
  const header = ["theta", "weights", "month", ...columns];
  const heading = csvText(header, []);
  yield heading;
  for (const strategy of strategies) {
    for (const month of monthsOf(strategy)) {
      const rows = rowsOf(month).map((cells) => [strategy.theta, strategy.weights, month.month, ...cells]);
      yield csvText(header, rows).slice(heading.length);
    }
  }
}

export function holdingsCsv({ strategies }: BacktestResult): Generator<string> {
  const rowsOf = ({ holdings }: StrategyMonth): CsvCell[][] => Object.entries(holdings);
  return stockTable(strategies, ({ months }) => months, ["ticker", "weight"], rowsOf);
}

export function tradesCsv({ strategies, rebalances, settings }: BacktestResult, ledger: Ledger): Generator<string> {
  const dates = new Map(rebalances.map(({ month, date }) => [month, date]));
  return stockTable(strategies, ledger, ["date", "ticker", "side", "change", "cost"], ({ month, trades = {} }) =>
    Object.entries(trades).map(([ticker, change]) => {
      return [dates.get(month), ticker, change > 0 ? "buy" : "sell", change, settings.cost * Math.abs(change)];
    }),
  );
}
