import { basename } from "node:path";
import { InputError, locate } from "../../../../rtl-model/support/errors.js";
import { LeftOutTally } from "../../market/left-out.js";
import { checkTableSize, type PriceTable, sharedRows } from "../../market/price-table.js";
import { firstFew, show } from "../../../../rtl-model/support/basics/wording.js";
import { type DateCell, describePlace, type Place, settleDates } from "./cells/date-order.js";
import { ZonedDays } from "./cells/zoned-days.js";
import type { PriceFileOptions } from "./options.js";
import { SplitFactors } from "./split-factors.js";

/** Times of day can make every row's date another text. */
const SPELLINGS_REMEMBERED = 100_000;

/** The prices under one spelling of a date, by stock. */
export interface Day {
  readonly date: DateCell;
  prices: Float64Array;
  /** The line that gave each, counted on through all the tables; 0 where none did. */
  origins: Uint32Array;
}

interface Source {
  readonly file: string;
  readonly linesBefore: number;
  /** What may lie behind a date with two prices. */
  readonly advice: string;
}

/** Joins prices that come in any order, from any number of tables, into one. */
export class PriceCollector {
  readonly leftOut = new LeftOutTally();
  readonly splits = new SplitFactors();
  readonly #tickers: string[] = [];
  readonly #stocks = new Map<string, number>();
  readonly #days = new Map<DateCell, Day>();
  readonly #daysByText = new Map<string, Day>();
  readonly #zonedDays: ZonedDays;
  readonly #sources: Source[] = [];
  #source: Source = { file: "", linesBefore: 0, advice: "" };
  #lastOrigin = 0;

  /** `path` is the file or folder that the user gave. */
  constructor(
    private readonly path: string,
    private readonly options: PriceFileOptions,
  ) {
    this.#zonedDays = new ZonedDays(options.timeZone);
  }

  get isEmpty(): boolean {
    return this.#days.size === 0;
  }

  /** Lines from now on are those of this file. */
  startTable(file: string, advice = ""): void {
    this.#source = { file, linesBefore: this.#lastOrigin, advice };
    this.#sources.push(this.#source);
  }

  stock(ticker: string): number {
    let stock = this.#stocks.get(ticker);
    if (stock === undefined) {
      stock = this.#tickers.push(ticker) - 1;
      this.#stocks.set(ticker, stock);
      this.#checkSize();
    }
    return stock;
  }

  /** Unlike `day`, gives the date no row in the table. */
  date(text: string, line: number): DateCell {
    return this.#zonedDays.read(text, { file: this.#source.file, line });
  }

  day(text: string, line: number): Day {
    let day = this.#daysByText.get(text);
    if (day !== undefined) return day;
    const date = this.date(text, line);
    day = this.#days.get(date);
    if (day === undefined) {
      day = { date, prices: new Float64Array(0), origins: new Uint32Array(0) };
      this.#days.set(date, day);
      this.#checkSize();
    }
    if (this.#daysByText.size >= SPELLINGS_REMEMBERED) this.#daysByText.clear();
    this.#daysByText.set(text, day);
    return day;
  }

  /** False if this very price was given before. Another price for the same day and stock is an error. */
  add(day: Day, stock: number, price: number, line: number): boolean {
    this.#lastOrigin = this.#source.linesBefore + line;
    return this.#put(day, stock, price, this.#lastOrigin);
  }

  leaveOut(what: "row" | "price", reason: string, line: number, file = this.#source.file): void {
    this.leftOut.add(what, reason, file === this.path ? `line ${line}` : `${basename(file)}:${line}`);
  }

  finish(): { table: PriceTable; notes: string[]; warnings: string[] } {
    const days = [...this.#days.values()];
    const { order, notes } = settleDates([...this.#days.keys()], this.options.dateOrder);
    const byDate = new Map<string, Day>();
    for (const day of days) {
      const date = day.date.readings[order] as string;
      const first = byDate.get(date);
      if (first === undefined) byDate.set(date, day);
      else this.#merge(day, first);
    }
    const dates = [...byDate.keys()].sort();
    const joined = this.#joinSpellings([...byDate.values()]);
    const stocks = this.#pricedStocks(days, joined);
    const prices = sharedRows(dates.length, stocks.length);
    for (const [row, date] of dates.entries()) copyPrices(byDate.get(date) as Day, stocks, prices[row]);
    const pairs = Array.from(
      joined,
      ([stock, first]) => `${show(this.#tickers[stock])} as ${show(this.#tickers[first])}`,
    );
    if (pairs.length > 0) notes.push(`tickers that differ only in case or width are joined: ${firstFew(pairs)}`);
    const table = { tickers: stocks.map((stock) => this.#tickers[stock]), dates, prices };
    const places = new Map(stocks.map((stock, place) => [stock, place]));
    const splits = this.splits.apply(table, order, (stock) => places.get(joined.get(stock) ?? stock) ?? -1);
    const zones = this.#zonedDays.report(order);
    const warnings = [...zones.warnings, ...splits.warnings.map((warning) => locate(warning, { file: this.path }))];
    return { table, notes: [...notes, ...zones.notes, ...splits.notes], warnings };
  }

  #put(day: Day, stock: number, price: number, origin: number): boolean {
    if (stock >= day.prices.length) widen(day, Math.max(this.#tickers.length, 2 * day.prices.length));
    if (day.origins[stock] === 0) {
      day.prices[stock] = price;
      day.origins[stock] = origin;
      return true;
    }
    if (day.prices[stock] === price) return false;
    const here = this.#place(origin);
    const prices = `${price} here and ${day.prices[stock]} on ${describePlace(this.#place(day.origins[stock]), here.file)}`;
    const cause = `${show(day.date.text.trim())} is given twice, and ${show(this.#tickers[stock])} is ${prices}`;
    throw new InputError(cause + here.advice, here);
  }

  #merge({ prices, origins }: Day, into: Day): void {
    const repeats = new Set(
      origins.filter((origin, stock) => origin && !this.#put(into, stock, prices[stock], origin)),
    );
    for (const origin of repeats) {
      const { file, line } = this.#place(origin);
      this.leaveOut("row", "given twice", line, file);
    }
  }

  /** AAPL and aapl are one stock, unless both are priced on some day. Gives each stock that became an earlier one. */
  #joinSpellings(days: readonly Day[]): Map<number, number> {
    const firsts = new Map<string, number>();
    const joined = new Map<number, number>();
    for (const [stock, ticker] of this.#tickers.entries()) {
      const key = ticker.normalize("NFKC").toUpperCase();
      const first = firsts.get(key);
      if (first === undefined) {
        firsts.set(key, stock);
        continue;
      }
      const priced = days.filter(({ origins }) => origins[stock] > 0);
      if (priced.some(({ origins }) => origins[first] > 0)) continue;
      for (const day of priced) this.#put(day, first, day.prices[stock], day.origins[stock]);
      joined.set(stock, first);
    }
    return joined;
  }

  #pricedStocks(days: readonly Day[], joined: ReadonlyMap<number, number>): number[] {
    return [...this.#tickers.keys()].filter((stock) => {
      if (joined.has(stock)) return false;
      const isPriced = days.some(({ origins }) => origins[stock] > 0);
      if (!isPriced) this.leftOut.add("stock", "with no price at all", this.#tickers[stock]);
      return isPriced;
    });
  }

  #place(origin: number): Place & Source {
    const source = this.#sources.findLast(({ linesBefore }) => linesBefore < origin) as Source;
    return { ...source, line: origin - source.linesBefore };
  }

  #checkSize(): void {
    checkTableSize(this.#days.size, this.#tickers.length, { file: this.path });
  }
}

function widen(day: Day, stocks: number): void {
  const { prices, origins } = day;
  (day.prices = new Float64Array(stocks)).set(prices);
  (day.origins = new Uint32Array(stocks)).set(origins);
}

function copyPrices({ prices }: Day, stocks: readonly number[], row: Float64Array): void {
  for (let i = 0; i < stocks.length; i++) row[i] = stocks[i] < prices.length ? prices[stocks[i]] || NaN : NaN;
}
