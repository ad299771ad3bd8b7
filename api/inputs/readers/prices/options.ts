import { checkChoice } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import { DECIMAL_MARKS, type DecimalName } from "../tables/numbers.js";
import { namedZone } from "./time-zones.js";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;

export type DateOrder = (typeof DATE_ORDERS)[number];

/** Each settles something that a file may leave open. Most files need none. */
export interface PriceFileOptions {
  /** The heading of the prices. Unless given, the adjusted close, or else the close. */
  readonly priceColumn?: string;
  /** The heading of the tickers in a long table. */
  readonly tickerColumn?: string;
  /** The order of day, month and year in dates such as 01/02/2024. */
  readonly dateOrder?: DateOrder;
  /** The exchange's zone, such as "Asia/Tokyo" or "+09:00". A time with a zone is read as its day there. */
  readonly timeZone?: string;
  readonly decimal?: DecimalName;
  /** A label that TextDecoder knows, such as "gbk". */
  readonly encoding?: string;
  /** The one sheet of a workbook to read: its name, or its number from 1. */
  readonly sheet?: string;
  /** Makes a zero, negative, infinite or unreadable price a gap and a warning instead of an error. */
  readonly skipBadPrices?: boolean;
}

export const PRICE_FILE_KEYS = [
  "priceColumn",
  "tickerColumn",
  "dateOrder",
  "timeZone",
  "decimal",
  "encoding",
  "sheet",
  "skipBadPrices",
] as const satisfies (keyof PriceFileOptions)[];

export function checkPriceFileOptions(options: PriceFileOptions): void {
  for (const key of PRICE_FILE_KEYS) {
    const type = key === "skipBadPrices" ? "boolean" : "string";
    if (options[key] !== undefined && typeof options[key] !== type) {
      throw new InputError(`${key} must be a ${type}, not ${show(options[key])}`);
    }
  }
  const { dateOrder, timeZone, decimal, encoding } = options;
  if (timeZone !== undefined && namedZone(timeZone) === undefined) {
    const advice = "give a name such as Asia/Tokyo, America/New_York or UTC, or an offset such as +09:00";
    throw new InputError(`unknown time zone ${show(timeZone)}; ${advice}`);
  }
  if (dateOrder !== undefined) checkChoice("date order", dateOrder, DATE_ORDERS);
  if (decimal !== undefined) checkChoice("decimal mark", decimal, Object.keys(DECIMAL_MARKS));
  try {
    new TextDecoder(encoding);
  } catch {
    throw new InputError(`unknown encoding ${show(encoding)}; try utf-8, shift_jis, gbk, big5, euc-kr or windows-1252`);
  }
}
