/** Index levels, joined to the prices by date. */
import type { MonthlyReturn } from "../../../../reports/portfolio/result.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { lastRowUpTo, type PriceTable } from "../../../inputs/market/price-table.js";
import { addMonths, monthOf } from "../../../inputs/market/window.js";
import { count, firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import type { BacktestOptions } from "../options.js";
import type { Calendar } from "./calendar.js";
import type { Findings } from "./findings.js";
import { pricesFrom } from "./prices.js";

export interface IndexReturns {
  readonly name: string;
  /** Only those with a level at both ends. */
  readonly months: readonly MonthlyReturn[];
}

/** Two markets' holidays, or a monthly series dated on Sundays, put their month ends no further apart. */
const MOST_DAYS_APART = 7;

const dayOf = (date: string): number => Number(date.slice(8));

/** The row of a series' level on that day; or else its latest before, or its first after, nearby in the same month. */
function rowNear(index: PriceTable, series: number, date: string): number | undefined {
  const near: number[] = [];
  const month = monthOf(date);
  for (let row = lastRowUpTo(index, addMonths(month, -1)) + 1; index.dates[row]?.startsWith(month); row++) {
    const isClose = Math.abs(dayOf(index.dates[row]) - dayOf(date)) <= MOST_DAYS_APART;
    if (isClose && !Number.isNaN(index.prices[row][series])) near.push(row);
  }
  return near.findLast((row) => index.dates[row] <= date) ?? near[0];
}

function join(
  index: PriceTable,
  series: number,
  { dates }: PriceTable,
  calendar: Calendar,
): { months: MonthlyReturn[]; shifted: string[] } {
  const shifted = new Set<string>();
  const months = calendar.months.flatMap(({ month, openRow, closeRow }) => {
    const days = [dates[openRow], dates[closeRow]];
    const [open, close] = days.map((day) => rowNear(index, series, day));
    if (open === undefined || close === undefined) return [];
    for (const [end, row] of [open, close].entries()) if (index.dates[row] !== days[end]) shifted.add(days[end]);
    return { month, return: index.prices[close][series] / index.prices[open][series] - 1 };
  });
  return { months, shifted: [...shifted] };
}

export async function indicesFrom(
  table: PriceTable,
  calendar: Calendar,
  { indices = [], dateOrder, timeZone, decimal, encoding, skipBadPrices }: BacktestOptions,
  findings: Findings,
): Promise<IndexReturns[]> {
  const all: IndexReturns[] = [];
  const span = `from ${calendar.from} to ${calendar.to}`;
  for (const source of indices) {
    const { table: index, ...report } = await pricesFrom(source, {
      dateOrder,
      timeZone,
      decimal,
      encoding,
      skipBadPrices,
    });
    findings.add("index", report);
    const useless: string[] = [];
    for (const [series, name] of index.tickers.entries()) {
      const { months, shifted } = join(index, series, table, calendar);
      if (months.length === 0) useless.push(name);
      else all.push({ name, months });
      if (shifted.length === 0) continue;
      const ends = `${count(shifted.length, "month end")} (${firstFew(shifted)})`;
      findings.warnings.push(`${show(name)} has no level on ${ends}; one at most ${MOST_DAYS_APART} days away is used`);
    }
    if (useless.length === index.tickers.length) {
      const found = `its levels run from ${index.dates[0]} to ${index.dates.at(-1)}`;
      const file = typeof source === "string" ? source : undefined;
      throw new InputError(`the index has no level at both ends of any month ${span}; ${found}`, { file });
    }
    if (useless.length === 0) continue;
    const reason = `with no month ${span}`;
    findings.leftOut.push({ from: "index", what: "series", reason, count: useless.length, items: useless });
    findings.warnings.push(`left out ${useless.length} index series ${reason}: ${firstFew(useless)}`);
  }
  return all;
}
