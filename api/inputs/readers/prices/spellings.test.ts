/** One table, written in every way that people have it, reads the same. */
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { caseCount } from "../../../../testbench/test-support/effort.js";
import type { PriceTable } from "../../market/price-table.js";
import { loadPrices } from "./load-prices.js";
import { folderMaker, type SheetCell, xlsx } from "./test-support/files.js";

const folderOf = folderMaker();

interface Quote {
  ticker: string;
  date: Date;
  price: number | null;
}

/** The first price and the last date leave no doubt of the decimal mark and the order of day and month. */
const quotes = fc
  .record({
    tickers: fc.shuffledSubarray(["0050", "130A", "NA", "null", "LOW", "BRK.B", "=1+1", "<b>", "A, Inc"], {
      minLength: 1,
      maxLength: 4,
    }),
    days: fc.uniqueArray(fc.integer({ min: 1, max: 900 }), { maxLength: 5 }),
    cents: fc.array(fc.option(fc.integer({ min: 1, max: 3e8 })), { minLength: 24, maxLength: 24 }),
  })
  .map(({ tickers, days, cents }) =>
    [...days, 1125].flatMap((day, row, all) =>
      tickers.map((ticker, stock): Quote => {
        const given = cents[4 * row + stock];
        const price = row === all.length - 1 ? 1234.5 + stock : given && given / 100;
        return { ticker, date: new Date(Date.UTC(1998, 0, day)), price };
      }),
    ),
  );

const distinct = <T>(items: T[]) => [...new Set(items)];
type Layout = (all: Quote[], heading: (text: string) => string) => Record<string, SheetCell[][]>;
const byDate = (all: Quote[], cells: (quote: Quote) => SheetCell[]) =>
  distinct(all.map(({ date }) => date.getTime())).map((time) => [
    new Date(time),
    ...all.filter(({ date }) => date.getTime() === time).flatMap(cells),
  ]);
const tickersOf = (all: Quote[]) => distinct(all.map(({ ticker }) => ticker));

const LAYOUTS: Record<string, Layout> = {
  wide: (all, heading) => ({ all: [[heading("Date"), ...tickersOf(all)], ...byDate(all, ({ price }) => [price])] }),
  long: (all, heading) => ({
    all: [
      ["Symbol", "Close", "Date", "Adj Close"].map(heading),
      ...all.map(({ ticker, date, price }) => [ticker, 7, date, price]),
    ],
  }),
  stacked: (all, heading) => ({
    all: [
      [heading("Price"), ...tickersOf(all).flatMap(() => ["Close", "Volume"].map(heading))],
      [heading("Ticker"), ...tickersOf(all).flatMap((ticker) => [ticker, ticker])],
      [heading("Date"), ...tickersOf(all).flatMap(() => [null, null])],
      ...byDate(all, ({ price }) => [price, 7]),
    ],
  }),
  separate: (all, heading) =>
    Object.fromEntries(
      tickersOf(all).map((name) => [
        name,
        [
          ["Date", "Open", "Close"].map(heading),
          ...byDate(all, ({ ticker, price }) => (ticker === name ? [7, price] : [])),
        ],
      ]),
    ),
};

const inUtc = (locale: string, options: Intl.DateTimeFormatOptions = {}) =>
  new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options }).format;
const DATES = [
  (date: Date) => date.toISOString(),
  (date: Date) => date.toISOString().slice(0, 10).replaceAll("-", ""),
  (date: Date) => date.toUTCString(),
  ...["en-US", "en-GB", "de", "ja", "ko"].map((locale) => inUtc(locale)),
  ...["en-US", "en-GB", "ja", "fr"].map((locale) => inUtc(locale, { dateStyle: "long" })),
];
const NUMBERS = [
  String,
  (price: number) => price.toExponential(),
  ...["en-US", "de", "fr", "de-CH", "en-IN"].map((locale) => new Intl.NumberFormat(locale).format),
];
const ENCODINGS = [
  (text: string) => Buffer.from(text),
  (text: string) => Buffer.from(`\ufeff${text}`),
  (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text: string) => Buffer.from(text, "utf16le").swap16(),
  (text: string) => gzipSync(text),
];

const styles = fc.record({
  layout: fc.constantFrom(...Object.keys(LAYOUTS)),
  heading: fc.constantFrom(
    String,
    (text: string) => text.toUpperCase(),
    (text: string) => ` ${text.toLowerCase()}`,
  ),
  title: fc.constantFrom<SheetCell[][]>([], [["Daily prices"], []], [["Exported", "2024-05-06"]]),
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  newline: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
  quotes: fc.boolean(),
  date: fc.constantFrom(...DATES),
  number: fc.constantFrom(...NUMBERS),
  missing: fc.constantFrom("", "null", "NA", "#N/A", "NaN", "-"),
  encode: fc.constantFrom(...ENCODINGS),
  workbook: fc.oneof({ arbitrary: fc.constant(false), weight: 4 }, fc.constant(true)),
});

function listed({ tickers, dates, prices }: PriceTable): string[] {
  return dates
    .flatMap((date, row) => tickers.map((ticker, stock) => `${date} ${ticker} ${prices[row][stock]}`))
    .filter((entry) => !entry.endsWith("NaN"));
}

test("layout, spelling and encoding change nothing", { timeout: 60_000 }, async () => {
  await fc.assert(
    fc.asyncProperty(quotes, styles, async (all, style) => {
      const tables = Object.entries(LAYOUTS[style.layout](all, style.heading));
      const spelt = (cell: SheetCell) =>
        cell instanceof Date ? style.date(cell) : typeof cell === "number" ? style.number(cell) : cell;
      const asText = (rows: SheetCell[][]) => {
        const cells = rows.map((row) =>
          row.map((cell) => spelt(cell) ?? (row.some((one) => one instanceof Date) ? style.missing : "")),
        );
        return style.encode(Papa.unparse([...style.title, ...cells], style));
      };
      const inXml = (name: string) => name.replace("<", "&lt;").replace(">", "&gt;");
      const files = style.workbook
        ? {
            [`${tables[0][0]}.xlsx`]: xlsx(
              Object.fromEntries(tables.map(([name, rows]) => [inXml(name), [...style.title, ...rows]])),
            ),
          }
        : Object.fromEntries(tables.map(([name, rows]) => [`${name}.csv`, asText(rows)]));
      const [folder, names] = [folderOf(files), Object.keys(files)];
      const { table } = await loadPrices(names.length > 1 ? folder : join(folder, names[0]));

      const expected = all.filter(({ price }) => price !== null);
      expect(listed(table).sort()).toEqual(
        expected.map(({ date, ticker, price }) => `${date.toISOString().slice(0, 10)} ${ticker} ${price}`).sort(),
      );
      expect(table.dates).toEqual(distinct([...table.dates]).sort());
    }),
    { numRuns: caseCount(300) },
  );
});
