/** The day that a time with a zone belongs to. */
import { InputError, locate } from "../../../../../rtl-model/support/errors.js";
import { show } from "../../../../../rtl-model/support/basics/wording.js";
import { DATE_ORDERS, type DateOrder } from "../options.js";
import { type DateCell, type Place, readDate } from "./date-order.js";
import { datePart, timeOfDay, unixTime } from "./dates.js";
import { dayIn, instantOf, namedZone, type TimeZone, writtenZone } from "../time-zones.js";

const [SUNDAY, FRIDAY, SATURDAY] = [0, 5, 6];
/** From this time in UTC, the next day has begun somewhere. */
const FIRST_MIDNIGHT_MINUTES = 10 * 60;

/** A date that came with a zone. */
interface Stamp {
  readonly written: DateCell;
  readonly date: DateCell;
  readonly isLateInUtc?: boolean;
}

/** Reads dates as written or, given the exchange's zone, as the day there; and doubts what looks a day out. */
export class ZonedDays {
  readonly #zone?: TimeZone;
  readonly #dates = new Map<string, DateCell>();
  readonly #stamps = new Map<DateCell, Stamp>();
  #zoneless?: Place & { text: string };

  constructor(private readonly zoneName?: string) {
    this.#zone = zoneName === undefined ? undefined : namedZone(zoneName);
  }

  /** One object for all the times of a day that is spelt in one way. */
  read(text: string, place: Place): DateCell {
    const instant = this.#zone && unixTime(text);
    if (this.#zone && instant !== undefined) {
      const date = this.#asWritten(dayIn(this.#zone, instant), place);
      this.#stamps.set(date, { written: date, date });
      return date;
    }
    const written = this.#asWritten(text, place);
    const { minutes = 0, zone: name } = timeOfDay(text) ?? {};
    if (name === undefined) {
      if (minutes > 0) this.#zoneless ??= { ...place, text };
      return written;
    }
    const from = writtenZone(name);
    if (this.#zone === undefined) {
      // Midnight is how programs write a plain date.
      if (minutes === 0 || this.#stamps.get(written)?.isLateInUtc) return written;
      const isLateInUtc = minutes >= FIRST_MIDNIGHT_MINUTES && from?.(0) === 0;
      this.#stamps.set(written, { written: { ...written, ...place, text }, date: written, isLateInUtc });
      return written;
    }
    if (from === undefined) {
      const advice = "write it as an offset such as +08:00, or drop --time-zone to take each day as written";
      throw new InputError(`the zone of ${show(text)} is unknown or has several meanings: ${advice}`, place);
    }
    const readings = { ...written.readings };
    for (const order of DATE_ORDERS) {
      const day = readings[order];
      if (day !== undefined) readings[order] = dayIn(this.#zone, instantOf(from, day, minutes));
    }
    const key = [datePart(text), ...DATE_ORDERS.map((order) => readings[order])].join("\n");
    const date = this.#dates.get(key) ?? { ...place, text, readings };
    this.#dates.set(key, date);
    this.#stamps.set(date, { written, date });
    return date;
  }

  report(order: DateOrder): { notes: string[]; warnings: string[] } {
    const stamps = [...this.#stamps.values()];
    const weekday = ({ readings }: DateCell): number => new Date(readings[order] ?? NaN).getUTCDay();
    const isWeekend = (date: DateCell): boolean => [SATURDAY, SUNDAY].includes(weekday(date));
    const about = (cell: Place & { text: string }, doubt: string): string =>
      locate(`${show(cell.text)} ${doubt}`, cell);
    const onWeekends = stamps.filter(({ date }) => isWeekend(date));
    if (this.zoneName === undefined) {
      // Days that were read one too early would have Sundays in place of Fridays.
      const hasFridays = stamps.some(({ date }) => weekday(date) === FRIDAY);
      const doubted = onWeekends[0] ?? (hasFridays ? undefined : stamps.find(({ isLateInUtc }) => isLateInUtc));
      if (doubted === undefined) return { notes: [], warnings: [] };
      const read = `is read as ${doubted.date.readings[order]}${isWeekend(doubted.date) ? ", on a weekend" : ""}`;
      const advice = "name the exchange's zone with --time-zone, such as Asia/Tokyo";
      return { notes: [], warnings: [about(doubted.written, `${read}, and every price may be a day out; ${advice}`)] };
    }
    const warnings: string[] = [];
    if (onWeekends.length > 0 && !stamps.some(({ written }) => isWeekend(written))) {
      const [{ date }] = onWeekends;
      const found = `is ${date.readings[order]} in ${this.zoneName}, on a weekend`;
      warnings.push(about(date, `${found}, though no day as written is; check --time-zone`));
    }
    if (this.#zoneless) warnings.push(about(this.#zoneless, "names no zone, so --time-zone leaves its day as written"));
    const note = stamps.length > 0 ? `times are read as days in ${this.zoneName}` : "no date has a zone to convert";
    return { notes: [note], warnings };
  }

  #asWritten(text: string, place: Place): DateCell {
    const spelling = datePart(text);
    const date = this.#dates.get(spelling) ?? readDate(text, place);
    this.#dates.set(spelling, date);
    return date;
  }
}
