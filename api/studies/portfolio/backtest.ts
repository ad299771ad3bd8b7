import type { Ledger } from "../../../reports/portfolio/portfolio-csv.js";
import type { BacktestResult } from "../../../reports/portfolio/result.js";
import { chooseUniverse } from "../../inputs/market/universe.js";
import { replacedField } from "../../inputs/modules/replace.js";
import { hasOpenClock, withClocksResolved } from "../../inputs/designs/resolve-design.js";
import { periodsOf } from "./accounts/periods.js";
import { monthsOf, runStrategy } from "./accounts/strategy.js";
import { benchmarksOf } from "./analysis/benchmarks.js";
import { chooseBest } from "./analysis/best.js";
import { difrOf, difrSpan } from "./analysis/difr.js";
import { overlapOf } from "./analysis/overlap.js";
import { cardWorkOf, simulationTimeOf, thresholdsOf } from "./analysis/statistics.js";
import { warningsOf } from "./analysis/warnings.js";
import { calendarOf } from "./inputs/calendar.js";
import { sharesFrom } from "./inputs/caps.js";
import { Findings } from "./inputs/findings.js";
import { indicesFrom } from "./inputs/indices.js";
import { pricesFrom } from "./inputs/prices.js";
import { type BacktestOptions, type Prices, settingsOf } from "./options.js";
import { requestOf } from "./request.js";
import { checkLimits } from "./selection/limits.js";
import { selectAll } from "./selection/select.js";

/** Holds the largest independent set that the machine finds in each month's market graph, and keeps the accounts. */
export async function backtest(prices: Prices, options: BacktestOptions = {}): Promise<BacktestResult> {
  return (await backtestWithLedger(prices, options)).result;
}

/** The ledger works the trades out again as they are read: to keep them all would double a result's memory. */
export async function backtestWithLedger(
  prices: Prices,
  options: BacktestOptions,
): Promise<{ result: BacktestResult; ledger: Ledger }> {
  if (hasOpenClock(options)) options = await withClocksResolved(options);
  // Every input is read and checked before the first solve.
  const settings = settingsOf(options);
  const findings = new Findings();
  const { table, ...reading } = await pricesFrom(prices, options);
  findings.add("prices", reading);
  const calendar = calendarOf(table, settings, findings);
  const { from, to, windows } = calendar;
  const universe = chooseUniverse(table, settings.universe, { from: windows[0].from, to });
  findings.add("universe", universe);
  const indices = await indicesFrom(table, calendar, options, findings);
  const shares = await sharesFrom(table, options, findings);
  const difrMonths = difrSpan(calendar, options.difr);
  const market = { table, calendar, universe };
  checkLimits(market, settings);
  for (const warning of findings.warnings) options.onWarning?.(warning);

  const choices = await selectAll(market, settings, options, findings);

  const { window, rebalance, cost, minStocks, parameters, machine } = settings;
  const { tickers, dates } = table;
  const periods = periodsOf(market, choices);
  const books = { tickers, periods, thresholds: settings.theta, cost };
  const thresholds = thresholdsOf(settings.theta, choices, calendar);
  const strategies = settings.theta.flatMap((theta) =>
    settings.weights.map((weights) => runStrategy(books, { theta, weights }, options.trades ?? false)),
  );
  const { best, featured } = chooseBest(strategies, thresholds, minStocks);
  const outcome = {
    settings: { from, to, window, rebalance, cost, universe: universe.rule, minStocks },
    prices: { stocks: tickers.length, days: dates.length, first: dates[0], last: dates[dates.length - 1] },
    rebalances: periods.flatMap(({ month, openRow, rebalances, chosen }) =>
      rebalances ? { month, date: dates[openRow], eligible: chosen.stocks.length } : [],
    ),
    ...{ thresholds, strategies, best, featured },
    benchmarks: benchmarksOf(strategies[featured], indices, periods, shares),
    difr: shares ? difrOf(strategies[featured], difrMonths, market, periods, shares) : null,
  };
  const card = cardWorkOf(choices, parameters.runs);
  const result: BacktestResult = {
    ...{ version: 1, engine: machine.engine, design: machine.design, host: machine.host, parameters, ...outcome },
    ...replacedField(machine.replace),
    request: requestOf(prices, options, settings),
    card: { ...card, ...(await overlapOf(choices, settings, card.latency.totalMs)) },
    simulation: simulationTimeOf(choices),
    leftOut: findings.leftOut,
    notes: findings.notes,
    warnings: [...findings.warnings, ...warningsOf(outcome, table, periods, shares)],
  };
  return { result, ledger: (strategy) => monthsOf(books, strategy, true) };
}
