import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseNumber } from "../tables/numbers.js";
import { textFile } from "../test-support/text-file.js";
import { loadPrices } from "./load-prices.js";
import type { PriceFileOptions } from "./options.js";
import { readPrices } from "./read-prices.js";
import { folderMaker, xlsx } from "./test-support/files.js";

const folderOf = folderMaker();
const read = async (text: string, options: PriceFileOptions = {}) => (await readPrices(textFile(text), options))!;
const load = (content: string | Uint8Array, options?: PriceFileOptions) =>
  loadPrices(join(folderOf({ f: content }), "f"), options);

const clean = "Date,0050,NA,LOW\n2024-01-02,1.125,1200,3\n2024-01-13,2.5,,4\n";
const table = {
  tickers: ["0050", "NA", "LOW"],
  dates: ["2024-01-02", "2024-01-13"],
  prices: [Float64Array.of(1.125, 1200, 3), Float64Array.of(2.5, NaN, 4)],
};
const dated = (first: string, second: string) => clean.replace("2024-01-02", first).replace("2024-01-13", second);
const long = "2024-01-02,0050,1.125\n2024-01-13,0050,2.5\n2024-01-02,NA,1200\n2024-01-02,LOW,3\n2024-01-13,LOW,4\n";
const pairs = "2024-01-02,9,1.125,9,1200,9,3\n2024-01-13,9,2.5,9,,9,4\n";

test.for<[string, string, PriceFileOptions?]>([
  ["spaces", clean.replace(",,", ",NA,").replaceAll(",", "   ")],
  ["currency", clean.replace("1200", '"US$1,200"').replace(",3", ",3 €")],
  ["titles, empty rows and a note", `Prices,,,\nAs of,2024-02-01,3\n\n${clean},,,\nSource: none\nTotal,1,2,3\n`],
  ["no date heading", `Prices\n${clean.replace("Date", "")}`],
  ["trailing delimiters", clean.replaceAll("\n", ",\n")],
  ["row numbers and times", ",Date,Time,0050,NA,LOW\n0,2024-01-02,15:00,1.125,1200,3\n1,2024-01-13,15:00,2.5,,4"],
  ["a ticker guarded as a formula", clean.replace("0050", '="0050"')],
  ["files joined end to end", clean.replace("2024-01-13", "Date,0050,NA,LOW\n2024-01-13")],
  ["one date in two spellings", `${clean.replace(",3", ",")}2 Jan 2024,,1200,3`],
  ["a spreadsheet's day numbers", dated("45293", "45304.625")],
  ["a row of units", clean.replace("\n", "\n,TWD,CAD,USD\n")],
  ["a ticker in two cases", `Date,Ticker,Close\n${long.replace("13,LOW", "13,low")}`],
  ["a column of remarks", "Date,Remarks,0050,NA,LOW\n2024-01-02,checked,1.125,1200,3\n2024-01-13,,2.5,,4"],
  ["day first", dated("02.01.2024", "13.01.2024")],
  ["month first", dated("1/2/2024", "1/13/2024 4:00 PM EST")],
  ["month names", dated("2. Januar 2024", "13-JAN-24")],
  ["weekdays", dated("2024/01/02(火)", '"Sat, 13 janv. 2024"')],
  ["two-digit years", dated("02/01/24", "13/01/24"), { dateOrder: "dmy" }],
  ["dates across", "Name,Code,2024-01-02,2024-01-13\nx,0050,1.125,2.5\ny,NA,1200,\nz,LOW,3,4"],
  ["long, with any heading for the prices", `date,symbol,px\n${long}`],
  ["long, with named columns", `day,firm,mid\n${long}`, { tickerColumn: "FIRM", priceColumn: "mid" }],
  ["long, from Stooq", `<DATE>,<TICKER>,<CLOSE>\n${long}`],
  ["tickers over fields", `,0050,,NA,,LOW,\nDate${",Close,Adj Close".repeat(3)}\n${pairs}`],
  ["fields over tickers", `Date${",Open,Close".repeat(3)}\n,0050,0050,NA,NA,LOW,LOW\n${pairs}`],
  ["one field under each ticker", clean.replace("Date", "").replace("\n", "\nDates,PX_LAST,PX_LAST,PX_LAST\n")],
  ["quantmod's headings", `Index${table.tickers.map((t) => `,${t}.Close,${t}.Adjusted`).join("")}\n${pairs}`],
  ["flattened headings", `Date${table.tickers.map((t) => `,Close_${t},Adj Close_${t}`).join("")}\n${pairs}`],
  ["tuples", `Date${table.tickers.map((t) => `,"('Open', '${t}')","('Close', '${t}')"`).join("")}\n${pairs}`],
])("%s: the same table", async ([, text, options]) => {
  expect((await read(text, options)).table).toEqual(table);
});

test.for(["OPEN,LOW,HIGH", "CODE,TIC,PX", "BCPC,C,BCpC", "Value,Growth,LAST", "=1+1,<b>,130A"])(
  "%s are tickers",
  async (names) => {
    expect((await read(clean.replace("0050,NA,LOW", names))).table).toEqual({ ...table, tickers: names.split(",") });
  },
);

test("the adjusted close wins unless another column is named, and a note says which", async () => {
  const quotes = "Stock,Toyota,7203\nDATE,ADJ. CLOSE,CLOSE\n2024-01-02,2,3\n";
  expect(await read(quotes)).toMatchObject({
    table: { tickers: ["f"], prices: [Float64Array.of(2)] },
    notes: ['prices are from the column "ADJ. CLOSE" (the adjusted close)'],
  });
  expect((await read(quotes, { priceColumn: "close" })).table.prices).toEqual([Float64Array.of(3)]);
  expect((await read("Date,Close,Close.1\n2024-01-02,3,4", { priceColumn: "Close" })).table.prices[0][0]).toBe(3);
  expect((await read("Date,Close\n2024-01-02,3")).notes[0]).toContain("no column is marked as adjusted");
});

test("every row, price and stock left out is counted", async () => {
  const rows = "2024-01-14,null,null,null,\n2024-01-13,2.5,,4,\n2024-01-15,0,-1,oops,\nthe end";
  const text = clean.replaceAll("\n", ",\n").replace("LOW,", "LOW,GONE") + rows;
  expect(await read(text, { skipBadPrices: true })).toMatchObject({
    table,
    warnings: [
      "f: left out 2 rows with no price: line 4, line 6",
      "f: left out 1 row given twice: line 5",
      "f: left out 3 prices with a zero, negative, infinite or unreadable value: line 6, line 6, line 6",
      "f: left out 1 row of text: line 7",
      "f: left out 1 stock with no price at all: GONE",
    ],
  });
});

test("lines are counted rightly through a long file", async () => {
  const rows = Array.from({ length: 9000 }, (_, stock) => `2024-01-02,S${stock},1.5\n\n`).join("");
  await expect(read(`Date,Ticker,Close\n${rows}2024-01-02,LAST,0`)).rejects.toThrow("f:18002: ");
});

test("a volume is not taken for a date, nor the stock SUM for a total", async () => {
  expect((await read("Volume,Date,Close\n19320101,45293,1")).table.dates).toEqual(["2024-01-02"]);
  expect((await read("Ticker,Date,Close\nSUM,Jan 2 2024,1")).table.tickers).toEqual(["SUM"]);
});

test("options settle what the file leaves open", async () => {
  const open = "Date;A\n01/02/2024;1,234";
  expect(await read(open, { dateOrder: "dmy", decimal: "comma" })).toMatchObject({
    table: { dates: ["2024-02-01"], prices: [Float64Array.of(1.234)] },
    notes: [expect.anything(), "dates are read as day, month, year"],
  });
  expect((await read(open, { dateOrder: "mdy", decimal: "point" })).table).toMatchObject({
    dates: ["2024-01-02"],
    prices: [Float64Array.of(1234)],
  });
});

test("another column, or a day's step, can settle the decimal mark", async () => {
  expect((await read("Date;A\n2024-01-02;1,002\n2024-01-03;987")).table.prices[0][0]).toBe(1002);
  expect((await read("Date;A\n2024-01-02;1,002\n2024-01-03;1")).table.prices[0][0]).toBe(1.002);
  expect((await read('Date,Close,Volume\n2024-01-02,"3,188","49,315,300"')).table.prices[0][0]).toBe(3188);
});

test.for(["$3/$2/$1", "$1/$2/$3", "$2/$3/$1"])("a run of dates settles two-digit years written %s", async (order) => {
  const dates = Array.from({ length: 400 }, (_, day) => new Date(Date.UTC(2011, 0, day)).toISOString().slice(0, 10));
  const rows = dates.map((date) => `${date.replace(/20(..)-(..)-(..)/, order)},1`);
  expect((await read(["Date,A", ...rows].join("\n"))).table.dates).toEqual(dates);
});

test("a code page can be named, and a byte-order mark outranks it", async () => {
  const gbk = Buffer.concat([Buffer.from("Date,"), Buffer.from("c3a9cca8", "hex"), Buffer.from("\n2024-01-02,1")]);
  expect(await load(gbk, { encoding: "gbk" })).toMatchObject({ table: { tickers: ["茅台"] }, warnings: [] });
  expect((await load("\ufeffDate,茅台\n2024-01-02,1", { encoding: "gbk" })).table.tickers).toEqual(["茅台"]);
  await expect(load(Buffer.from("Date,\xe9\n", "latin1"), { encoding: "utf-8" })).rejects.toThrow(
    "f:1: the text is not",
  );
});

test("one stock's quotes under unknown headings are not taken for stocks in silence", async () => {
  const row = (day: number, [open, close]: number[]) =>
    `2024-01-${10 + day},${open},${Math.max(open, close) + (day % 2)},${Math.min(open, close) - 1},${close}`;
  const rows = Array.from({ length: 20 }, (_, day) => row(day, [100 + (day % 3), 100 + (day % 4)]));
  const { warnings } = await read(["Dato,Åpning,Høy,Lav,Slutt", ...rows].join("\n"));
  expect(warnings).toEqual([expect.stringContaining("--price-column")]);
});

test.for<[string, string, PriceFileOptions?]>([
  [dated("01/02/2024", "01/03/2024"), 'f:2: "01/02/2024" is ambiguous: it may be 2024-02-01 (--date-order dmy) or'],
  [dated("02/01/24", "13/01/24"), "2002-01-24 (--date-order ymd)"],
  [dated("13/01/2024", "01/14/2024"), 'f:3: "01/14/2024" and "13/01/2024" on line 2 put day and month in opposite'],
  [dated("1/2/2024", "13/01/2024"), 'f:3: "13/01/2024" is no day of the calendar with', { dateOrder: "mdy" }],
  [dated("2024-01-02", "2024-02-30"), 'f:3: "2024-02-30" is not a day of the calendar'],
  [dated("2024-01-02", "45304"), 'f:3: "45304" is a number among dates'],
  [dated("2024-01-02", "2024/1/2"), 'f:3: "2024-01-02" is given twice, and "0050" is 2.5 here and 1.125 on line 2'],
  [
    `Date,Ticker,Close\n${long}2024-01-02,NA,7`,
    'f:7: "2024-01-02" is given twice, and "NA" is 7 here and 1200 on line 4',
  ],
  [`Date,Firm,Close\n${long}`, "--ticker-column"],
  ["Date,Firm,Mid\n2024-01-02,A,1\n2024-01-02,B,2", "--ticker-column"],
  [`Date,Ticker,Close\n${long.replace("NA", "")}`, "f:4: column 2 names no ticker"],
  ["Date;A\n2024-01-02;1,234\n2024-01-03;1,240", 'f:2: "1,234" is ambiguous: it may be 1234 (--decimal point)'],
  ["Date;A\n2024-01-02;1,5\n2024-01-03;1.5", "have a decimal comma"],
  [clean.replace("2.5", "0"), 'f:3: the price of "0050" is "0"'],
  [clean.replace("2.5", "-1"), "must be positive"],
  [clean.replace("2.5", "1e999"), "must be positive and finite"],
  [`"two\nlines"\n\n${clean.replace("2.5", "0x10")}`, 'f:6: the price of "0050" is "0x10", which is not a number'],
  [clean.replace("LOW", "NA"), 'f:1: the ticker "NA" heads both column 3 and column 4'],
  [clean.replace("2.5", "2,5"), 'f:3: column 5 holds "4" but has no heading'],
  [`${clean}2024-01-14,2`, "f:4: the row is cut short"],
  [`${clean}2024-01`, "f:4: the row is cut short"],
  [`${clean}2024-01-14,"2,3,4`, "f:4: a quoted cell is not closed"],
  [clean.slice(clean.indexOf("\n") + 1), "f:1: prices start here with no header"],
  ["Date,Close,AdjC\n2024-01-02,1,", 'f:1: no prices follow the header in the column "AdjC"'],
  ["Date,A,B\n", "f:1: no prices follow"],
  ["Date,Open,High,Low,Volume\n2024-01-02,1,2,1,9", "f:1: no column holds closing prices"],
  ["Date,Close,Open,Close\n2024-01-02,1,2,3", 'f:1: "Close" heads both column 2 and column 4'],
  ["Date,Close,Close.1\n2024-01-02,1,2", 'f:1: "Close" heads both column 2 and column 3'],
  ["A,B,Ticker\nClose,Close,Date\n1,2,2024-01-02", 'f:2: "Close" heads both column 1 and column 2'],
  [clean, 'no column is headed "Close"', { priceColumn: "Close" }],
  [clean, "--sheet applies to workbooks", { sheet: "1" }],
  [clean, 'unknown encoding "klingon"', { encoding: "klingon" }],
  ["hello, world", "no price table was found"],
])("refuses %j", async ([text, message, options]) => {
  await expect(load(text, options)).rejects.toThrow(message);
});

test("a folder joins its files by date, and says what it passed over", async () => {
  const folder = folderOf({
    "0050.csv": "Date,Close,Adj Close\n01/13/2024,9,2.5\n01/02/2024,9,1.125",
    "NA.TXT": "Date\tClose\n01/02/2024\t1200",
    "others.xlsx": xlsx({ Sheet1: [["Date", "LOW"], ...table.dates.map((date, i) => [date, 3 + i])] }),
    "failed.csv": "",
    "chart.png": "\0",
    "old/A.csv": clean,
    ".DS_Store": "\0",
  });
  const loaded = await loadPrices(folder);
  expect(loaded.table).toEqual(table);
  expect(loaded.leftOut.map(({ items }) => items)).toEqual([["chart.png", "old/"], ["failed.csv"]]);
  expect(loaded.warnings.at(-1)).toContain("only some stocks have an adjusted close");
});

test("two files that disagree are both named", async () => {
  const folder = folderOf({ "a.csv": clean, "b.csv": `\n${clean.replace("2.5", "7")}` });
  await expect(loadPrices(folder)).rejects.toThrow(/b\.csv:4: .* 7 here and 2\.5 on line 3 of .*a\.csv/);
  await expect(loadPrices(folderOf({}))).rejects.toThrow("no price table was found");
});

const [first, second] = table.dates.map((date) => new Date(`${date}T15:00Z`));
const sheet = [["Closes"], [], ["Date", ...table.tickers], [first, 1.125, 1200, 3], [second, "2,5", "#N/A", 4]];

test.for([false, true])("a workbook gives its first table (1904 dates: %s)", async (from1904) => {
  const volumes = [
    ["Date", 7203],
    [first, 9],
  ];
  const book = xlsx({ About: [["Read me"]], Prices: sheet, Volume: volumes, Empty: [] }, { from1904 });
  expect(await load(book)).toMatchObject({
    table,
    notes: [expect.anything(), 'prices are from the sheet "Prices"'],
    leftOut: [{ items: ["About"] }, { items: ["Volume"], reason: expect.stringContaining("--sheet") }],
  });
  for (const name of ["volume", "3"]) expect((await load(book, { sheet: name })).table.tickers).toEqual(["7203"]);
});

test.for<[string, Uint8Array, PriceFileOptions?]>([
  ['f[S]:6: the price of "0050" is "-1.5"', xlsx({ S: [...sheet, ["2024-02-01", -1.5]] })],
  ['there is no sheet "2"', xlsx({ S: sheet }), { sheet: "2" }],
  ["damaged or cut short", xlsx({ S: sheet }).subarray(0, 300)],
  ["reaches cell XFD1048576", xlsx({ S: sheet }, { lastCell: "XFD1048576" })],
  ["an xls or a password-protected workbook", Buffer.from("d0cf11e0a1b11ae1", "hex")],
])("refuses a workbook with: %s", async ([message, bytes, options]) => {
  await expect(load(bytes, options)).rejects.toThrow(message);
});

test("the quick path for plain decimals rounds as the language does", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^\d{1,10}\.\d{0,10}$/), (cell) => parseNumber(cell, ".") === Number(cell)),
    { numRuns: 2000 },
  );
});

test.for(["Date", "Month", ""])("months under the heading %j stand for their last days", async (heading) => {
  const { table, notes } = await read(`${heading},A,B\n2024-02,3,4\n2023/12,1,2\n`);
  expect(table).toEqual({
    tickers: ["A", "B"],
    dates: ["2023-12-31", "2024-02-29"],
    prices: [Float64Array.of(1, 2), Float64Array.of(3, 4)],
  });
  expect(notes).toContain("dates are months, each read as its last day");
});

test("a month is refused among days, and passed over beside them", async () => {
  await expect(read(dated("2024-01-02", "2024-01"))).rejects.toThrow(':3: "2024-01" is a month among days');
  const beside = await read("Month,Date,Close\n2024-01,2024-01-02,1\n2024-01,2024-01-13,2\n");
  expect(beside.table.dates).toEqual(table.dates);
});

test("a table of returns is told from one with a bad price", async () => {
  await expect(read(clean.replace("2.5", "-0.012"))).rejects.toThrow("turn returns into prices first");
  await expect(read(clean.replace("2.5", "-25"))).rejects.toThrow("left empty; --skip-bad-prices");
});
