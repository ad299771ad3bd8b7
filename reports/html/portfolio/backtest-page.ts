import { withShownPaths } from "../../command/paths.js";
import { backtestCommand } from "../../portfolio/command.js";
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
  howMade,
  type KeyFigure,
  keyFigures,
  note,
  page,
  paragraph,
  type Provenance,
  type Section,
  section,
  sideBySide,
} from "../kit/index.js";
import { holdingsPicker, HOLDINGS_PICKING } from "./holdings.js";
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

export function backtestPage(result: BacktestResult, { origin, warnings, input }: Provenance): string {
  const { strategies, featured, benchmarks, difr, leftOut, prices, notes } = result;
  const name = strategyName(strategies[featured]);
  const { prices: file, indices = [], caps } = result.request ?? {};
  const files = [file, ...indices, caps].filter((one) => typeof one === "string");
  const prose = (text: string): string => withShownPaths(text, files);
  const derived = basisLabel("derived");
  return page({
    title: "Backtest of the MIS portfolio",
    subtitle: [origin, describePeriod(result)].filter(Boolean).join(". "),
    summary: [
      headline(result),
      note(describeChoice(result)),
      [...warnings, ...result.warnings.map(prose)].map((warning) => note(warning, "warning")),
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
        paragraph("The holdings as a month starts."),
        holdingsPicker(result),
        folded(`${name}, month by month`, tables.monthTable(strategies[featured])),
      ),
      section(
        "Machine",
        paragraph(`Design: ${describeMachine(result.design, result.replaced)}. Jobs: ${describeParameters(result)}.`),
        paragraph(`SBM executions: ${describeExecutions(result)}.`, basisLabel("simulated")),
        tables.cardTable(result),
      ),
      section(
        "Prices",
        paragraph(
          `Prices on ${amount(prices.days)} days, ${prices.first} to ${prices.last}. Stocks: ${describeUniverse(result)}.`,
        ),
        notes.map((text) => note(prose(text))),
        leftOut.length > 0
          ? [paragraph("Left out:"), tables.leftOutTable(result, prose)]
          : paragraph("Nothing was left out."),
      ),
      made(result, input),
    ],
    ...HOLDINGS_PICKING,
  });
}

function made(result: BacktestResult, input: Provenance["input"]): Section {
  const { thresholds, strategies, settings, parameters, engine, request, design, host } = result;
  const weights = [...new Set(strategies.map((strategy) => strategy.weights))];
  return howMade(backtestCommand(result, input), {
    Strategy: { theta: thresholds.map(({ theta }) => theta), weights, ...settings },
    Job: { ...parameters, engine, completion: request?.completion },
    Design: design,
    Host: host,
  });
}
