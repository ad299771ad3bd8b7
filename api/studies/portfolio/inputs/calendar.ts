/** The months of a backtest, and the rows of the prices that open and close them. */
import { InputError } from "../../../../rtl-model/support/errors.js";
import { lastRowUpTo, type PriceTable } from "../../../inputs/market/price-table.js";
import { addMonths, type MonthRange, monthOf, selectWindow } from "../../../inputs/market/window.js";
import { count, firstFew } from "../../../../rtl-model/support/basics/wording.js";
import type { Settings } from "../options.js";
import type { Findings } from "./findings.js";

export interface HeldMonth {
  readonly month: string;
  /** The last rows of the month before, and of this one. */
  readonly openRow: number;
  readonly closeRow: number;
  /** The place in `windows` of the choice that is in force. */
  readonly choice: number;
  readonly rebalances: boolean;
}

export interface Calendar extends Required<MonthRange> {
  readonly months: readonly HeldMonth[];
  /** The months of prices behind each choice of stocks. */
  readonly windows: readonly Required<MonthRange>[];
}

/** Holidays may take this many weekdays off the end of a month, as the New Year and Golden Week do in Tokyo. */
const CLOSING_HOLIDAYS = 2;

function weekdaysLeft(date: string): number {
  const day = new Date(date);
  const month = day.getUTCMonth();
  let left = 0;
  for (day.setUTCDate(day.getUTCDate() + 1); day.getUTCMonth() === month; day.setUTCDate(day.getUTCDate() + 1)) {
    if (day.getUTCDay() % 6 !== 0) left++;
  }
  return left;
}

function spanOf({ dates }: PriceTable, settings: Settings, { notes, warnings }: Findings): Required<MonthRange> {
  const lastDay = dates[dates.length - 1];
  const [earliest, latest] = [addMonths(monthOf(dates[0]), settings.window), monthOf(lastDay)];
  const isPartial = weekdaysLeft(lastDay) > CLOSING_HOLIDAYS;
  const { from = earliest, to = isPartial && from !== latest ? addMonths(latest, -1) : latest } = settings;
  const refuse = (cause: string): never => {
    throw new InputError(`the prices run from ${dates[0]} to ${lastDay}, so ${cause}`);
  };
  const window = `a window of ${count(settings.window, "month")}`;
  if (earliest > latest) refuse(`${window} leaves no month to hold stocks in; shorten the window`);
  for (const month of [from, to]) {
    if (month > latest) refuse(`they do not reach ${month}; the last month to hold stocks in is ${latest}`);
    if (month < earliest) refuse(`${month} lacks ${window} before it; start in ${earliest}, or shorten the window`);
  }

  const end = `the prices end on ${lastDay}`;
  if (to === latest && isPartial) warnings.push(`${end}, so ${latest} is incomplete, yet counts as a whole month`);
  else if (to === latest && weekdaysLeft(lastDay) > 0) notes.push(`${end}, which is taken as that month's last close`);
  else if (to !== latest && settings.to === undefined) warnings.push(`left out ${latest}, which is incomplete: ${end}`);
  return { from, to };
}

export function calendarOf(table: PriceTable, settings: Settings, findings: Findings): Calendar {
  const { from, to } = spanOf(table, settings, findings);
  const months: HeldMonth[] = [];
  const windows: Required<MonthRange>[] = [];
  for (let month = from; month <= to; month = addMonths(month, 1)) {
    const before = addMonths(month, -1);
    const rebalances = months.length % settings.rebalance === 0;
    if (rebalances) windows.push({ from: addMonths(month, -settings.window), to: before });
    const [openRow, closeRow] = [lastRowUpTo(table, before), lastRowUpTo(table, month)];
    months.push({ month, openRow, closeRow, choice: windows.length - 1, rebalances });
  }
  // A window with too few days is refused now, not when its turn comes.
  for (const window of windows) selectWindow(table, window);

  const empty = months.filter(({ openRow, closeRow }) => openRow === closeRow).map(({ month }) => month);
  if (empty.length > 0) {
    findings.warnings.push(`the prices have no day in ${firstFew(empty)}, so stocks return 0 then, and catch up later`);
  }
  const rest = months.length % settings.rebalance;
  if (rest > 0) findings.notes.push(`the last portfolio is held for ${rest} of its ${settings.rebalance} months`);
  return { from, to, months, windows };
}
