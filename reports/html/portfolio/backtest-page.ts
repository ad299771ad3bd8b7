import type { BacktestResult } from "../../portfolio/result.js";
import {
  BENCHMARK_CAVEAT,
  describeChoice,
  describeExecutions,
  describeParameters,
  describePeriod,
  describeUniverse,
  DIFR_MEANING,
  strategyName,
} from "../../portfolio/wording.js";
import { describeMachine } from "../../text/machine.js";
import {
  amount,
  basisLabel,
  type Content,
  decimals,
  duration,
  fixedPercent,
  folded,
  type KeyFigure,
  keyFigures,
  note,
  page,
  paragraph,
  type Provenance,
  section,
  sideBySide,
} from "../kit/index.js";
import { setSizeFigure, sharpeFigure } from "./over-theta.js";
import { cumulativeFigure, drawdownFigure, excessFigure } from "./over-time.js";
import { riskReturnFigure } from "./risk-return.js";
import * as tables from "./tables.js";

function headline({ strategies, featured, card }: BacktestResult): Content {
  const strategy = strategies[featured];
  const { annualReturn, annualRisk, sharpe, maxDrawdown } = strategy;
  const own = (name: string, value: string): KeyFigure => ({
    name,
    value,
    basis: "derived",
    note: strategyName(strategy),
  });
  return keyFigures([
    own("Return a year", fixedPercent(annualReturn)),
    own("Risk", annualRisk === null ? "–" : fixedPercent(annualRisk)),
    own("Sharpe ratio", sharpe === null ? "–" : decimals(sharpe, 2)),
    own("Largest drawdown", fixedPercent(maxDrawdown)),
    { name: "SBM executions", value: amount(card.executions), basis: "simulated", note: "over all thresholds" },
    { name: "Card time", value: duration(card.latency.totalMs), basis: "derived", note: "projected" },
  ]);
}

export function backtestPage(result: BacktestResult, { origin, warnings }: Provenance): string {
  const { strategies, featured, benchmarks, difr, leftOut, prices, notes } = result;
  const name = strategyName(strategies[featured]);
  const last = strategies[featured].months.at(-1)!;
  const derived = basisLabel("derived");
  return page({
    title: "Backtest of the MIS portfolio",
    subtitle: [origin, describePeriod(result)].filter(Boolean).join(". "),
    summary: [
      headline(result),
      note(describeChoice(result)),
      [...warnings, ...result.warnings].map((warning) => note(warning, "warning")),
    ],
    sections: [
      section(
        "Performance",
        paragraph("From the prices, after costs. The Sharpe ratio has no risk-free rate.", derived),
        tables.comparisonTable(result),
        benchmarks.length > 0 && note(BENCHMARK_CAVEAT),
        [cumulativeFigure, excessFigure, drawdownFigure, riskReturnFigure].map((draw) => draw(result)),
      ),
      section(
        "Thresholds",
        sideBySide(setSizeFigure(result), sharpeFigure(result)),
        paragraph("Set sizes are", basisLabel("simulated"), " and all else is", derived),
        tables.thresholdTable(result),
        folded("Every strategy, with drawdown and turnover", tables.strategyTable(result)),
      ),
      difr !== null &&
        section(
          "DIFR",
          paragraph(`${name}, ${difr.from} to ${difr.to}. ${DIFR_MEANING}`, derived),
          tables.difrTable(difr),
          paragraph(`Over all ${amount(difr.stocks)} stocks it adds up to ${fixedPercent(difr.total, 2)}.`),
        ),
      section(
        "Portfolio",
        folded(`${name}, month by month`, tables.monthTable(strategies[featured])),
        folded(`Its holdings in ${last.month}`, tables.holdingsTable(last.holdings)),
      ),
      section(
        "Machine",
        paragraph(`Design: ${describeMachine(result.design, result.replaced)}. Jobs: ${describeParameters(result)}.`),
        paragraph(`SBM executions: ${describeExecutions(result)}.`, basisLabel("simulated")),
        tables.cardTable(result),
      ),
      section(
        "Inputs",
        paragraph(
          `Prices on ${amount(prices.days)} days, ${prices.first} to ${prices.last}. Stocks: ${describeUniverse(result)}.`,
        ),
        notes.map((text) => note(text)),
        leftOut.length > 0 ? [paragraph("Left out:"), tables.leftOutTable(result)] : paragraph("Nothing was left out."),
      ),
    ],
  });
}
