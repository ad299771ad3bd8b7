import { totalText } from "../../energy/energy-text.js";
import { totalPart } from "../../latency/latency.js";
import { type ComparedRow, comparedRows } from "../../portfolio/comparison.js";
import type { BacktestResult, Difr, Performance, Strategy, Threshold } from "../../portfolio/result.js";
import {
  basisLabel,
  type Column,
  compact,
  type Content,
  decimals,
  duration,
  fixedPercent,
  paragraph,
  table,
} from "../kit/index.js";
import { overlapRows } from "../../portfolio/wording.js";

/** The JSON has the rest. */
const MOST_ITEMS = 200;

type Figure<Row> = (row: Row) => number | null | undefined;

function percentColumn<Row>(heading: string, number: Figure<Row>, places = 1): Column<Row> {
  return { heading, number, format: (value) => fixedPercent(value, places) };
}

function decimalColumn<Row>(heading: string, number: Figure<Row>, places = 0): Column<Row> {
  return { heading, number, format: (value) => decimals(value, places) };
}

const PERFORMANCE: Column<Performance & Pick<ComparedRow, "annualTurnover">>[] = [
  percentColumn("Return a year", (row) => row.annualReturn),
  percentColumn("Risk", (row) => row.annualRisk),
  decimalColumn("Sharpe ratio", (row) => row.sharpe, 2),
  percentColumn("Return in all", (row) => row.cumulativeReturn),
  percentColumn("Largest drawdown", (row) => row.maxDrawdown),
  percentColumn("Turnover a year", (row) => row.annualTurnover, 0),
];

const THETA: Column<{ readonly theta: number }> = { heading: "θ", number: (row) => row.theta, format: String };

export function comparisonTable(result: BacktestResult): Content {
  return table<ComparedRow>(
    comparedRows(result),
    [{ heading: "Series", text: (row) => row.name }, decimalColumn("Months", (row) => row.monthCount), ...PERFORMANCE],
    { highlight: (row) => row.isFeatured ?? false },
  );
}

export function thresholdTable({ thresholds, strategies, featured }: BacktestResult): Content {
  const ends = ["max", "min", "mean"] as const;
  const results = [...new Set(strategies.map(({ weights }) => weights))].flatMap((weights) => {
    const at = (row: Threshold): Strategy =>
      strategies.find((one) => one.theta === row.theta && one.weights === weights)!;
    const name = weights.toUpperCase();
    return [
      percentColumn(`${name} return`, (row: Threshold) => at(row).annualReturn),
      percentColumn(`${name} risk`, (row: Threshold) => at(row).annualRisk),
      decimalColumn(`${name} Sharpe`, (row: Threshold) => at(row).sharpe, 2),
    ];
  });
  return table<Threshold>(
    thresholds,
    [
      THETA,
      ...ends.map((end) => percentColumn(`Density ${end}`, (row: Threshold) => row.density[end])),
      ...[...ends, "sd" as const].map((end) =>
        decimalColumn(`Size ${end.replace("sd", "SD")}`, (row: Threshold) => row.size[end]),
      ),
      ...results,
    ],
    { highlight: ({ theta }) => theta === strategies[featured].theta },
  );
}

export function strategyTable({ strategies, featured }: BacktestResult): Content {
  return table<Strategy>(
    strategies,
    [THETA, { heading: "Weights", text: (row) => row.weights.toUpperCase() }, ...PERFORMANCE],
    { highlight: (row) => row === strategies[featured] },
  );
}

export function monthTable({ months }: Strategy): Content {
  return table(months, [
    { heading: "Month", text: (row) => row.month },
    percentColumn("Return", (row) => row.return, 2),
    percentColumn("Cost", (row) => row.cost, 3),
    percentColumn("Turnover", (row) => row.turnover),
    decimalColumn("Stocks", (row) => Object.keys(row.holdings).length),
    { heading: "Fallback", text: (row) => row.fallback },
  ]);
}

export function difrTable({ top, bottom }: Difr): Content {
  return table(
    [...top, ...bottom],
    [
      decimalColumn("Rank", (row) => row.rank),
      { heading: "Stock", text: (row) => row.ticker },
      percentColumn("DIFR", (row) => row.difr, 2),
      { heading: "Capitalisation", number: (row) => row.capitalization, format: compact },
      decimalColumn("Degree", (row) => row.degree),
      percentColumn("Weight in strategy", (row) => row.strategyWeight, 3),
      percentColumn("Weight in index", (row) => row.indexWeight, 3),
    ],
  );
}

export function cardTable({ card }: BacktestResult): Content {
  const { latency, energy } = card;
  const times = table(
    [...latency.parts, totalPart(latency.totalMs)],
    [
      { heading: "Part", text: (row) => [row.name, basisLabel(row.basis)] },
      { heading: "Projected time of a real card", number: (row) => row.ms, format: duration },
    ],
  );
  return [
    times,
    energy && paragraph(`In that time the card takes ${totalText(energy)}.`, basisLabel("assumed")),
    overlapRows(card).map(({ name, ms, note }) =>
      paragraph(`Time ${name}: ${duration(ms)}; ${note}.`, basisLabel("derived")),
    ),
  ];
}

export function leftOutTable({ leftOut }: BacktestResult, prose: (text: string) => string): Content {
  return table(leftOut, [
    { heading: "From", text: (row) => row.from },
    { heading: "Count", number: (row) => row.count },
    { heading: "What", text: ({ what, reason }) => prose(`${what} ${reason}`) },
    {
      heading: "Which",
      text: ({ items, count }) => {
        const shown = items.slice(0, MOST_ITEMS);
        return prose(shown.join(", ")) + (count > shown.length ? ` and ${count - shown.length} more` : "");
      },
    },
  ]);
}
