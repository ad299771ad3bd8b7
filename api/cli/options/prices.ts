import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { MarketGraphOptions } from "../../inputs/market/market-graph.js";
import type { PriceFileOptions } from "../../inputs/readers/prices/options.js";
import { numberOption, textOption } from "./kinds.js";

export const UNIVERSE_OPTION = {
  universe: textOption("Eligible stocks: default (by each window's prices) or survivors"),
};

export const MARKET_OPTIONS = {
  theta: numberOption("theta", "Least correlation of an edge (default: 0.25)"),
  from: textOption("First month, YYYY-MM (default: a 36-month window)"),
  to: textOption("Last month, YYYY-MM (default: the file's last)"),
  ...UNIVERSE_OPTION,
};

export const PRICE_FILE_OPTIONS = {
  "price-column": textOption("Heading of the prices (default: adjusted close, else close)"),
  "ticker-column": textOption("Heading of the tickers in a long table"),
  "date-order": textOption("dmy, mdy or ymd, where the dates leave it open"),
  "time-zone": textOption("The exchange's zone, such as Asia/Tokyo, for times in another"),
  decimal: textOption("point or comma, where the prices leave it open"),
  encoding: textOption("Code page of the text, such as gbk (default: detected)"),
  sheet: textOption("The one sheet of a workbook to read, by name or number"),
  "skip-bad-prices": { type: "boolean", describe: "Treat zero, negative and unreadable prices as gaps" },
} as const;

export type MarketArguments = Partial<InferredOptionTypes<typeof MARKET_OPTIONS>>;
export type PriceFileArguments = Partial<InferredOptionTypes<typeof PRICE_FILE_OPTIONS>>;

/** The functions that take these check the values. */
export function marketFrom({ theta, from, to, universe }: MarketArguments): MarketGraphOptions {
  return { theta, from, to, universe: universe as MarketGraphOptions["universe"] };
}

export function priceFileFrom(args: PriceFileArguments): PriceFileOptions {
  return {
    priceColumn: args["price-column"],
    tickerColumn: args["ticker-column"],
    dateOrder: args["date-order"] as PriceFileOptions["dateOrder"],
    timeZone: args["time-zone"],
    decimal: args.decimal as PriceFileOptions["decimal"],
    encoding: args.encoding,
    sheet: args.sheet,
    skipBadPrices: args["skip-bad-prices"],
  };
}

/** The demo's market is made, not read. */
export function refuseReadingForDemo(args: PriceFileArguments): void {
  const stray = Object.keys(PRICE_FILE_OPTIONS).find((name) => args[name as keyof PriceFileArguments] !== undefined);
  if (stray !== undefined) throw new InputError(`--demo reads no prices, so it takes no --${stray}`);
}
