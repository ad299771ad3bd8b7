/** What a reader of the figures should know. */
import type { BacktestResult, Strategy } from "../../../../reports/portfolio/result.js";
import { strategyName } from "../../../../reports/portfolio/wording.js";
import { fixedPercent } from "../../../../reports/text/numbers.js";
import { mean, sum } from "../../../../rtl-model/support/basics/numbers.js";
import type { PriceTable } from "../../../inputs/market/price-table.js";
import { count, firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import type { Period } from "../accounts/periods.js";

type Outcome = Pick<BacktestResult, "settings" | "thresholds" | "strategies" | "featured" | "benchmarks" | "difr">;

const FALLBACK_RULE = "the stocks then held are kept if still eligible, and the rest is cash";
/** No market charges this much, so it was probably meant as per cent. */
const UNLIKELY_COST = 0.05;
/** A weight is out of proportion above this share of the portfolio, and this many times an equal weight. */
const HEAVY = { share: 0.25, times: 5 };

function fallbacks({ thresholds }: Outcome): string[] {
  const cases = thresholds.flatMap(({ theta, sets }) =>
    sets.flatMap(({ month, fallback }) => (fallback ? { fallback, place: `${month} at theta ${theta}` } : [])),
  );
  return [...new Set(cases.map(({ fallback }) => fallback))].map((cause) => {
    const places = cases.filter(({ fallback }) => fallback === cause).map(({ place }) => place);
    return `${count(places.length, "selection")} had ${cause} (${firstFew(places)}); ${FALLBACK_RULE}`;
  });
}

function unpricedHoldings(
  { strategies }: Outcome,
  { tickers, prices }: PriceTable,
  periods: readonly Period[],
): string[] {
  const since = new Map<string, string>();
  for (const [place, { month, closeRow }] of periods.entries()) {
    for (const [stock, ticker] of tickers.entries()) {
      if (!Number.isNaN(prices[closeRow][stock]) || since.has(ticker)) continue;
      if (strategies.some(({ months }) => Object.hasOwn(months[place].holdings, ticker))) since.set(ticker, month);
    }
  }
  if (since.size === 0) return [];
  const list = firstFew([...since].map(([ticker, month]) => `${ticker} in ${month}`));
  const found = `${count(since.size, "holding")} had no price at a month's end, as when delisted (${list})`;
  return [`${found}; the last price stands in, which hides any loss after it`];
}

function heavyWeight(strategy: Strategy): string[] {
  for (const { month, holdings, turnover } of strategy.weights === "ivw" ? strategy.months : []) {
    const weights = turnover > 0 ? Object.entries(holdings) : [];
    const heavy = weights.find(([, weight]) => weight > Math.max(HEAVY.share, HEAVY.times / weights.length));
    if (heavy === undefined) continue;
    const found = `${strategyName(strategy)} puts ${fixedPercent(heavy[1])} into ${show(heavy[0])} in ${month}`;
    return [`${found}: its volatility is so low that its price may be stale`];
  }
  return [];
}

/** The real index may well hold a stock that ours must do without. */
function unsizedHoldings(
  { strategies, featured, difr }: Outcome,
  { tickers }: PriceTable,
  shares: Float64Array,
): string[] {
  if (difr === null) return [];
  const months = strategies[featured].months.filter(({ month }) => month >= difr.from && month <= difr.to);
  const isHeld = (ticker: string): boolean => months.some(({ holdings }) => Object.hasOwn(holdings, ticker));
  const unsized = new Set(tickers.filter((ticker, stock) => Number.isNaN(shares[stock]) && isHeld(ticker)));
  if (unsized.size === 0) return [];
  const weights = months.map(({ holdings }) =>
    sum(Object.entries(holdings).map(([ticker, weight]) => (unsized.has(ticker) ? weight : 0))),
  );
  // Those in the table come first, since a reader sees their figures.
  const shown = [...difr.top, ...difr.bottom].map(({ ticker }) => ticker).filter((ticker) => unsized.has(ticker));
  const found = `${count(unsized.size, "holding")} with no capitalisation (${firstFew([...new Set([...shown, ...unsized])])})`;
  const extent = `${fixedPercent(mean(weights))} of the strategy on average`;
  return [
    `DIFR gives 0% of the index to ${found}, ${extent}; their figures would differ against an index that holds them`,
  ];
}

export function warningsOf(
  outcome: Outcome,
  table: PriceTable,
  periods: readonly Period[],
  shares: Float64Array | undefined,
): string[] {
  const { settings, strategies, benchmarks } = outcome;
  const partial = benchmarks.filter(({ months }) => months.length < periods.length);
  return [
    ...(settings.cost >= UNLIKELY_COST
      ? [`a cost of ${settings.cost} is ${fixedPercent(settings.cost)} of every trade; 0.1% is written 0.001`]
      : []),
    ...fallbacks(outcome),
    ...unpricedHoldings(outcome, table, periods),
    ...strategies.flatMap(heavyWeight).slice(0, 1),
    ...(shares ? unsizedHoldings(outcome, table, shares) : []),
    ...partial.map(({ name, months }) => {
      const span = `${months.length} of ${count(periods.length, "month")}, ${months[0].month} to ${months.at(-1)!.month}`;
      return `${show(name)} covers only ${span}, and is compared over those`;
    }),
  ];
}
