import { InputError } from "../../../rtl-model/support/errors.js";
import { firstFew, show } from "../../../rtl-model/support/basics/wording.js";
import { describeLeftOut, type LeftOut, LeftOutTally } from "./left-out.js";
import { lastPrice, lastRowUpTo, type PriceTable } from "./price-table.js";

/** One stock's size on one day. A figure that is not known is NaN. */
export interface Capitalization {
  readonly ticker: string;
  readonly cap: number;
  readonly shares: number;
  readonly price: number;
}

export interface Shares {
  /** For each stock of the table, what its price is multiplied by to give its capitalisation; NaN if not known. */
  readonly shares: Float64Array;
  readonly notes: string[];
  readonly warnings: string[];
  readonly leftOut: LeftOut[];
}

/** How far a quoted price may lie outside all of a stock's adjusted prices before a split is the likely cause. */
const SPLIT_FACTOR = 1.5;

/**
 * Adjusted prices are restated after each split, and a number of shares is not. So given the `date` of the figures
 * (YYYY-MM-DD), a stock's shares are its capitalisation over the table's price on that day.
 */
export function sharesOf(table: PriceTable, capitalizations: readonly Capitalization[], date?: string): Shares {
  const row = date === undefined ? table.dates.length - 1 : rowOfDate(table, date);
  const exact = new Map(capitalizations.map((entry) => [entry.ticker, entry]));
  const loose = new Map(capitalizations.map((entry) => [looseTicker(entry.ticker), entry]));
  const tally = new LeftOutTally();
  const methods = new Set<string>();
  const suspects: string[] = [];

  const shares = Float64Array.from(table.tickers, (ticker, stock) => {
    const { cap = NaN, shares = NaN, price = NaN } = exact.get(ticker) ?? loose.get(looseTicker(ticker)) ?? {};
    const [stated, value] = [shares || cap / price, cap || shares * price];
    const implied = value / lastPrice(table, stock, row);
    if (implied && (date !== undefined || !stated)) {
      methods.add(`capitalisation over the price on ${table.dates[row]}`);
      return implied;
    }
    if (!stated) tally.add("stock", value ? `with no price by ${table.dates[row]}` : "with no capitalisation", ticker);
    else methods.add("as given");
    if (stated && isOffScale(table, stock, price)) suspects.push(ticker);
    return stated;
  });
  const leftOut = tally.list();
  if (methods.size === 0) {
    throw new InputError(`no stock of the prices has a capitalisation: ${leftOut.map(describeLeftOut).join("; ")}`);
  }
  const warnings = leftOut.map(describeLeftOut);
  if (suspects.length > 0) {
    const cause = `the shares of ${firstFew(suspects)} do not fit their prices, as after a split`;
    warnings.push(`${cause}; give the date of the capitalisations to correct this`);
  }
  return { shares, notes: [`shares are ${[...methods].join(", or ")}, and held constant`], warnings, leftOut };
}

function rowOfDate(table: PriceTable, date: string): number {
  if (!/^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/.test(date)) {
    throw new InputError(`the date of the capitalisations must be written YYYY-MM-DD, not ${show(date)}`);
  }
  const row = lastRowUpTo(table, date);
  if (row < 0) {
    throw new InputError(`the capitalisations of ${date} are older than the first price, of ${table.dates[0]}`);
  }
  return row;
}

/** BRK.B, BRK-B and brk/b are one stock. */
function looseTicker(ticker: string): string {
  return ticker.toUpperCase().replace(/[-/ ]/g, ".");
}

function isOffScale({ prices }: PriceTable, stock: number, quoted: number): boolean {
  const isNear = (row: Float64Array): boolean => Math.abs(Math.log(row[stock] / quoted)) < Math.log(SPLIT_FACTOR);
  return !Number.isNaN(quoted) && !prices.some(isNear);
}
