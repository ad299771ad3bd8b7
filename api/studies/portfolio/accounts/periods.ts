import type { HeldMonth } from "../inputs/calendar.js";
import type { MonthSelections } from "../selection/month-worker.js";
import type { Market } from "../selection/select.js";

/** A month with all that is needed to keep its accounts. The arrays have an entry for each stock of the table. */
export interface Period extends HeldMonth {
  readonly chosen: MonthSelections;
  /** The last price at or before the previous month's last close. */
  readonly open: Float64Array;
  /** The last price at or before this month's last close, over `open`. */
  readonly growth: Float64Array;
}

export function periodsOf({ table, calendar }: Market, choices: readonly MonthSelections[]): Period[] {
  const latest = new Float64Array(table.tickers.length).fill(NaN);
  let next = 0;
  const pricesUpTo = (row: number): Float64Array => {
    for (; next <= row; next++) {
      const day = table.prices[next];
      for (let stock = 0; stock < day.length; stock++) if (!Number.isNaN(day[stock])) latest[stock] = day[stock];
    }
    return latest.slice();
  };
  return calendar.months.map((month) => {
    const open = pricesUpTo(month.openRow);
    const growth = pricesUpTo(month.closeRow).map((close, stock) => close / open[stock]);
    return { ...month, chosen: choices[month.choice], open, growth };
  });
}
