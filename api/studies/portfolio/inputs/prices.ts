import { isList } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { jumpWarnings } from "../../../inputs/market/jumps.js";
import { type PriceTable, sharedRows } from "../../../inputs/market/price-table.js";
import { checkKeys, checkLength, copyLabels } from "../../../inputs/problems/validate.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import type { LoadedPrices } from "../../../inputs/readers/prices/loaded-prices.js";
import type { PriceFileOptions } from "../../../inputs/readers/prices/options.js";
import type { PriceData, Prices } from "../options.js";

export async function pricesFrom(source: Prices, options: PriceFileOptions): Promise<LoadedPrices> {
  if (typeof source !== "string") {
    const table = copyTable(source);
    return { table, notes: [], warnings: jumpWarnings(table), leftOut: [] };
  }
  return (await import("../../../inputs/readers/prices/load-prices.js")).loadPrices(source, options);
}

function isDay(date: unknown): boolean {
  return typeof date === "string" && /^\d{4}-/.test(date) && new Date(date).toJSON()?.slice(0, 10) === date;
}

function copyTable(data: PriceData): PriceTable {
  checkKeys(data, "a table of prices, if not a path,", ["tickers", "dates", "prices"]);
  for (const name of ["tickers", "dates", "prices"] as const) {
    if (Array.isArray(data[name]) && data[name].length > 0) continue;
    throw new InputError(`${name} must be an array that is not empty, not ${show(data[name])}`);
  }
  const tickers = copyLabels(data.tickers, "tickers", data.tickers.length);
  const dates = [...data.dates];
  checkLength(data.prices, "prices", dates.length);
  const prices = sharedRows(dates.length, tickers.length);
  for (const [day, date] of dates.entries()) {
    if (!isDay(date)) throw new InputError(`dates[${day}] is ${show(date)}, not a day written YYYY-MM-DD`);
    if (date <= dates[day - 1]) throw new InputError(`dates must ascend, but ${date} follows ${dates[day - 1]}`);
    const row = data.prices[day];
    if (!isList(row)) throw new InputError(`prices[${day}] is ${show(row)}, not a row of prices`);
    checkLength(row, `prices[${day}]`, tickers.length);
    for (let stock = 0; stock < tickers.length; stock++) {
      const price = row[stock] ?? NaN;
      if (typeof price !== "number" || price <= 0 || price === Infinity) {
        throw new InputError(
          `the price of ${show(tickers[stock])} on ${date} is ${show(price)}, not a positive number`,
        );
      }
      prices[day][stock] = price;
    }
  }
  return { tickers, dates, prices };
}
