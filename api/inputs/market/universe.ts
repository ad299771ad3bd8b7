import { describeLeftOut, type LeftOut, LeftOutTally } from "./left-out.js";
import { lastPrice, type PriceTable } from "./price-table.js";
import { type MonthRange, selectWindow } from "./window.js";

/** `default` looks at each window alone. `survivors`, the paper's rule, keeps the stocks listed through a whole study. */
export const UNIVERSE_RULES = ["default", "survivors"] as const;

export type UniverseRule = (typeof UNIVERSE_RULES)[number];

export interface Universe {
  readonly rule: UniverseRule;
  /** The columns of the table that any window may draw on. */
  readonly members: readonly number[];
  readonly leftOut: readonly LeftOut[];
  readonly warnings: readonly string[];
}

export const LEAST_COVERAGE_PERCENT = 90;

const BIAS =
  "the survivors universe looks ahead: it drops every stock that is later delisted, which flatters returns (survivorship bias)";

export function isCovered(pricedDays: number, days: number): boolean {
  return 100 * pricedDays >= LEAST_COVERAGE_PERCENT * days;
}

/** `span` is all the months that a study touches. */
export function chooseUniverse(table: PriceTable, rule: UniverseRule, span: MonthRange): Universe {
  const stocks = [...table.tickers.keys()];
  if (rule === "default") return { rule, members: stocks, leftOut: [], warnings: [] };

  const { firstRow, lastRow, from, to } = selectWindow(table, span);
  const [during, fromLastDay] = [table.prices.slice(firstRow, lastRow + 1), table.prices.slice(lastRow)];
  const reasonToLeaveOut = (stock: number): string | undefined => {
    const isPriced = (row: Float64Array): boolean => !Number.isNaN(row[stock]);
    if (Number.isNaN(lastPrice(table, stock, firstRow))) return `not yet listed at the start of ${from}`;
    if (!fromLastDay.some(isPriced)) return `no longer listed at the end of ${to}`;
    if (isCovered(during.filter(isPriced).length, during.length)) return undefined;
    return `priced on under ${LEAST_COVERAGE_PERCENT}% of the days from ${from} to ${to}`;
  };
  const tally = new LeftOutTally();
  const members = stocks.filter((stock) => {
    const reason = reasonToLeaveOut(stock);
    if (reason !== undefined) tally.add("stock", reason, table.tickers[stock]);
    return reason === undefined;
  });
  const leftOut = tally.list();
  return { rule, members, leftOut, warnings: [BIAS, ...leftOut.map(describeLeftOut)] };
}
