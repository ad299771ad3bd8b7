/** Whether 01/02/2024 has the day or the month first is settled by all the dates together. */
import { InputError } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import { CENTURY_PIVOT, dayNumberReadings, monthReadings, type Readings, readingsOf, unixTime } from "./dates.js";
import { DATE_ORDERS, type DateOrder } from "../options.js";

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface DateCell extends Place {
  readonly text: string;
  readonly readings: Readings;
}

const ORDER_NAMES = { dmy: "day, month, year", mdy: "month, day, year", ymd: "year, month, day" };

/** With fewer dates, a wrong reading can come out sorted by chance. */
const FEWEST_TO_JUDGE_BY_SEQUENCE = 40;

/** "line 7", or with its file if that is another. */
export function describePlace({ file, line }: Place, seenFrom: string): string {
  return file === seenFrom ? `line ${line}` : `line ${line} of ${file}`;
}

export function readDate(text: string, place: Place): DateCell {
  const readings = readingsOf(text) ?? dayNumberReadings(text) ?? monthReadings(text);
  if (readings !== undefined && DATE_ORDERS.some((order) => readings[order])) return { ...place, text, readings };
  if (unixTime(text) !== undefined) {
    const cause = `${show(text)} may be a Unix time, whose day depends on the time zone`;
    throw new InputError(`${cause}: give --time-zone, or write dates as YYYY-MM-DD`, place);
  }
  const fault = readings === undefined ? "is not a date" : "is not a day of the calendar";
  throw new InputError(`${show(text)} ${fault}: write dates as YYYY-MM-DD`, place);
}

/** The order that fits all the dates, with notes on how they were read if they could be read in another way. */
export function settleDates(cells: readonly DateCell[], given?: DateOrder): { order: DateOrder; notes: string[] } {
  const counted = cells.find(({ readings }) => readings.dayNumber);
  if (counted !== undefined && !cells.every(({ readings }) => readings.dayNumber)) {
    throw new InputError(`${show(counted.text)} is a number among dates: write dates as YYYY-MM-DD`, counted);
  }
  const month = cells.find(({ readings }) => readings.wholeMonth);
  if (month !== undefined && !cells.every(({ readings }) => readings.wholeMonth)) {
    throw new InputError(`${show(month.text)} is a month among days: write dates as YYYY-MM-DD`, month);
  }
  let orders = possibleOrders(cells, given);
  const inOrder = (order: DateOrder): string[] => cells.map(({ readings }) => readings[order] as string);
  const disputed = (among: readonly DateOrder[]): DateCell | undefined =>
    cells.find(({ readings }) => among.some((order) => readings[order] !== readings[among[0]]));

  // Nearly any dd/mm/yy is also a yy/mm/dd, but only one of them runs through time in order.
  if (orders.includes("ymd") && disputed(orders) && cells.length >= FEWEST_TO_JUDGE_BY_SEQUENCE) {
    const yearLast = orders.filter((order) => order !== "ymd");
    const yearFirstFits = isSorted(inOrder("ymd"));
    if (yearFirstFits !== yearLast.some((order) => isSorted(inOrder(order)))) {
      orders = yearFirstFits ? ["ymd"] : yearLast;
    }
  }
  const open = disputed(orders);
  if (open !== undefined) {
    const meanings = orders.map((order) => `${open.readings[order]} (--date-order ${order})`).join(" or ");
    throw new InputError(`${show(open.text)} is ambiguous: it may be ${meanings}, and no other date settles it`, open);
  }
  const notes = disputed(DATE_ORDERS) ? [`dates are read as ${ORDER_NAMES[orders[0]]}`] : [];
  if (cells.some(({ readings }) => readings.shortYear)) {
    notes.push(`two-digit years are read as ${1900 + CENTURY_PIVOT} to ${1999 + CENTURY_PIVOT}`);
  }
  if (counted !== undefined) {
    notes.push(
      `dates are read as a spreadsheet's days since 1900, so ${counted.text.trim()} is ${counted.readings.ymd}`,
    );
  }
  if (month !== undefined) notes.push("dates are months, each read as its last day");
  return { order: orders[0], notes };
}

function possibleOrders(cells: readonly DateCell[], given?: DateOrder): DateOrder[] {
  let orders = given === undefined ? [...DATE_ORDERS] : [given];
  let decider: DateCell | undefined;
  for (const cell of cells) {
    const left = orders.filter((order) => cell.readings[order] !== undefined);
    if (left.length === 0) {
      const cause = decider
        ? `and ${show(decider.text)} on ${describePlace(decider, cell.file)} put day and month in opposite orders`
        : `is no day of the calendar with --date-order ${given}`;
      throw new InputError(`${show(cell.text)} ${cause}`, cell);
    }
    if (left.length < orders.length) [orders, decider] = [left, cell];
  }
  return orders;
}

function isSorted(dates: readonly string[]): boolean {
  const steps = dates.slice(1);
  return steps.every((date, i) => date >= dates[i]) || steps.every((date, i) => date <= dates[i]);
}
