/** The spellings of one date. */
import type { DateOrder } from "../options.js";

/** What a spelling means as YYYY-MM-DD in each order; undefined where that is no day of the calendar. */
export interface Readings extends Partial<Record<DateOrder, string>> {
  readonly shortYear: boolean;
  readonly dayNumber?: boolean;
  readonly wholeMonth?: boolean;
}

/** A two-digit year from this one is in the 1900s. */
export const CENTURY_PIVOT = 50;

export const DAYS_FROM_1900_TO_1904 = 1462;

const LONGEST_DATE = 96;
const LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl"];
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?\(\p{L}{1,3}\)/u;
const CLOCK = String.raw`(?:t|,? )(?<hour>\d\d?):(?<minute>\d\d)(?::\d\d(?:[.,]\d+)?)?(?: ?(?<half>[ap])m)?`;
const COMPACT_CLOCK = String.raw`(?<=\d)t(?<compact>\d{4})(?:\d\d(?:[.,]\d+)?)?`;
const ZONE_NAME = String.raw`z|[a-z]{2,4}|[a-z]+/[a-z_/-]+`;
/** After an offset, Go, Java and JavaScript each name the zone again. */
const ZONE = String.raw`(?: ?(?<name>${ZONE_NAME}))?(?: ?(?<offset>[+-]\d\d?(?::?\d\d)?)(?: [a-z]{3,4})?)?(?: ?[[(](?<remark>.+)[\])])?`;
const TIME_OF_DAY = new RegExp(`(?:${CLOCK}|${COMPACT_CLOCK})${ZONE}$`);

const YEAR_FIRST = /^(\d{4})[-/.年년] ?(\d{1,2})[-/.月월] ?(\d{1,2})[日일.]?$|^((?:19|20)\d\d)([01]\d)([0-3]\d)$/;
const YEAR_THEN_NAME = /^(\d{4})[-/ ](\p{L}{3,10})\.?[-/ ](\d{1,2})$/u;
const DAY_THEN_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(\p{L}{3,10})\.?,?[-/ ]?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}{3,10})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/u;
const THREE_NUMBERS = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$/;

function plainSpelling(text: string): string {
  if (text.length > LONGEST_DATE) return "";
  return text.normalize("NFKC").trim().toLowerCase().replace(/\s+/g, " ").replace("−", "-");
}

/** The calendar day as written, without a time of day and its zone. */
export function datePart(text: string): string {
  return plainSpelling(text).replace(WEEKDAY, "").replace(TIME_OF_DAY, "");
}

/** Minutes since midnight, and the zone as written, in lower case. */
export function timeOfDay(text: string): { minutes: number; zone?: string } | undefined {
  const groups = TIME_OF_DAY.exec(plainSpelling(text))?.groups;
  if (groups === undefined) return undefined;
  const { compact = "", hour = compact.slice(0, 2), minute = compact.slice(2), half, name, offset, remark } = groups;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half === "p" ? 12 : 0);
  return { minutes: 60 * hours + Number(minute), zone: offset ?? name ?? remark };
}

/** In milliseconds, from a count of seconds, or of their thousandths, millionths or billionths, since 1973. */
export function unixTime(text: string): number | undefined {
  const digits = /^\s*([1-9]\d{8,18})(?:\.\d+)?\s*$/.exec(text)?.[1];
  if (digits === undefined || digits.length % 3 === 2) return undefined;
  return Number(digits) * 1000 ** (4 - Math.floor(digits.length / 3));
}

function isoDate(yearText: string, month: string | number, day: string): string | undefined {
  if (yearText.length === 1 || day.length > 2) return undefined;
  let year = Number(yearText);
  if (yearText.length === 2) year += year < CENTURY_PIVOT ? 2000 : 1900;
  const date = new Date(Date.UTC(year, Number(month) - 1, Number(day)));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === Number(month) - 1;
  return exists && year >= 1000 ? date.toISOString().slice(0, 10) : undefined;
}

let monthNames: string[][] | undefined;

/** From 1; 0 unless the word starts the name of exactly one month. */
function monthNumber(word: string): number {
  if (monthNames === undefined) {
    const formats = LANGUAGES.map((language) => new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" }));
    monthNames = Array.from({ length: 12 }, (_, month) =>
      formats.map((format) => format.format(Date.UTC(2000, month)).toLowerCase()),
    );
    // How German Windows shortens März.
    monthNames[2].push("mrz");
  }
  const fits = monthNames.map((names) => names.some((name) => name.startsWith(word)));
  return fits.indexOf(true) === fits.lastIndexOf(true) ? fits.indexOf(true) + 1 : 0;
}

/** Undefined for a text that is not shaped like a date. */
export function readingsOf(text: string): Readings | undefined {
  const spelling = datePart(text);
  const certain = (year: string, month: string | number, day: string): Readings | undefined => {
    const date = isoDate(year, month, day);
    return month === 0 ? undefined : { dmy: date, mdy: date, ymd: date, shortYear: year.length === 2 };
  };
  const fields = (pattern: RegExp): string[] | undefined => pattern.exec(spelling)?.slice(1).filter(Boolean);
  let found;
  if ((found = fields(YEAR_FIRST))) return certain(found[0], found[1], found[2]);
  if ((found = fields(YEAR_THEN_NAME))) return certain(found[0], monthNumber(found[1]), found[2]);
  if ((found = fields(DAY_THEN_NAME))) return certain(found[2], monthNumber(found[1]), found[0]);
  if ((found = fields(NAME_THEN_DAY))) return certain(found[2], monthNumber(found[0]), found[1]);
  if (!(found = fields(THREE_NUMBERS))) return undefined;
  const [a, b, c] = found;
  return { dmy: isoDate(c, b, a), mdy: isoDate(c, a, b), ymd: isoDate(a, b, c), shortYear: c.length === 2 };
}

/** A spreadsheet's count of days, which is a date only where a date is expected. */
export function dayNumberReadings(text: string, from1904 = false): Readings | undefined {
  // A workbook's fractions come with an exponent.
  const number = /^\d+e-\d+$/.test(text) ? String(Number(text)) : text;
  const days = /^\s*([1-7]\d{4})(?:[.,]\d+)?\s*$/.exec(number)?.[1];
  if (days === undefined) return undefined;
  const since1900 = Number(days) + (from1904 ? DAYS_FROM_1900_TO_1904 : 0);
  const date = new Date(Date.UTC(1899, 11, 30 + since1900)).toISOString().slice(0, 10);
  return { dmy: date, mdy: date, ymd: date, shortYear: false, dayNumber: true };
}

/** A month stands for its last day. It too is a date only where a date is expected. */
export function monthReadings(text: string): Readings | undefined {
  const [, year, month] = /^\s*((?:19|20)\d\d)[-/](0[1-9]|1[0-2])\s*$/.exec(text) ?? [];
  if (year === undefined) return undefined;
  const date = new Date(Date.UTC(Number(year), Number(month), 0)).toISOString().slice(0, 10);
  return { dmy: date, mdy: date, ymd: date, shortYear: false, wholeMonth: true };
}

/** True even for one that is no day of the calendar. */
export function looksLikeDate(text: string): boolean {
  return text.length >= 6 && readingsOf(text) !== undefined;
}
