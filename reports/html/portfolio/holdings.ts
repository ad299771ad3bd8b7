/** Any strategy's holdings in any month. They may be millions, so the page holds them packed and draws one table. */
import { deflateSync } from "node:zlib";
import { count } from "../../../rtl-model/support/basics/wording.js";
import type { BacktestResult, Strategy, StrategyMonth } from "../../portfolio/result.js";
import { strategyName } from "../../portfolio/wording.js";
import { harmless } from "../../text/harmless.js";
import { basisLabel, type Content, decimals, fixedPercent, markup, type Page, table } from "../kit/index.js";
import { type PackedStrategy, showHoldings } from "./holdings-script.js";

const PLACES = 3;

function weightIn(month: StrategyMonth | undefined, ticker: string): number | undefined {
  return month && Object.hasOwn(month.holdings, ticker) ? month.holdings[ticker] : undefined;
}

function summaryOf({ holdings, cost, turnover, fallback, return: gain }: StrategyMonth): string {
  const weights = Object.values(holdings);
  const cash = weights.reduce((rest, weight) => rest - weight, 1);
  const held = count(weights.length, "stock") + (cash > 1e-9 ? ` and ${fixedPercent(cash)} in cash` : "");
  const outcome = `return ${fixedPercent(gain, 2)}, cost ${fixedPercent(cost, 3)}, turnover ${fixedPercent(turnover)}`;
  return `${held}${fallback ? ` (${fallback})` : ""}; ${outcome}`;
}

function pack({ months }: Strategy, places: ReadonlyMap<string, number>): string {
  const codes = [...places].map(() => months.map(() => 0));
  for (const [month, { holdings }] of months.entries()) {
    for (const [ticker, weight] of Object.entries(holdings)) {
      codes[places.get(ticker)!][month] = 1 + Number(decimals(100 * weight, PLACES).replace(".", ""));
    }
  }
  const packed: PackedStrategy = { summaries: months.map(summaryOf), codes };
  return deflateSync(JSON.stringify(packed)).toString("base64");
}

/** It opens at the featured strategy's last month. */
export function holdingsPicker({ strategies, featured }: BacktestResult): Content {
  const tickers = new Set<string>();
  for (const { holdings } of strategies.flatMap(({ months }) => months)) {
    for (const ticker of Object.keys(holdings)) tickers.add(ticker);
  }
  const places = new Map([...tickers].sort().map((ticker, place) => [ticker, place]));
  const { months } = strategies[featured];
  const [last, before] = [months.at(-1)!, months.at(-2)];
  const selected = (isSelected: boolean): Content => isSelected && markup` selected`;
  const strategyOptions = strategies.map(
    (strategy, place) =>
      markup`<option${selected(place === featured)} data-months="${pack(strategy, places)}">${strategyName(strategy)}</option>\n`,
  );
  const monthOptions = months.map((month) => markup`<option${selected(month === last)}>${month.month}</option>`);
  const format = (weight: number): string => fixedPercent(weight, PLACES);
  const held = Object.keys(last.holdings).sort((a, b) => last.holdings[b] - last.holdings[a] || (a < b ? -1 : 1));
  const holdings = table(held, [
    { heading: "Stock", text: (ticker) => ticker },
    { heading: "Weight", number: (ticker) => weightIn(last, ticker), format },
    { heading: "A month before", number: (ticker) => weightIn(before, ticker), format },
  ]);
  return markup`<div id="holdings-picker" data-tickers="${JSON.stringify([...places.keys()].map(harmless))}">
<label>Strategy <select autocomplete="off">${strategyOptions}</select></label>
<label>Month <select autocomplete="off">${monthOptions}</select></label>
<p><output>${summaryOf(last)}</output>${basisLabel("derived")}</p>${holdings}</div>`;
}

export const HOLDINGS_PICKING: Pick<Page, "style" | "scripts"> = {
  scripts: [showHoldings],
  style: `
#holdings-picker label { display: inline-block; margin: 0 16px 6px 0; }
#holdings-picker select { padding: 4px; font: inherit; }
#holdings-picker .table { max-width: 520px; max-height: 420px; }
`,
};
