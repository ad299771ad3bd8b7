import { expect, test } from "vitest";
import { textFile } from "../../test-support/text-file.js";
import type { PriceFileOptions } from "../options.js";
import { readPrices } from "../read-prices.js";

async function read(header: string, row: string, options?: PriceFileOptions) {
  const { table } = (await readPrices(textFile(`${header}\n2023-06-05,${row}`), options ?? {}))!;
  return Object.fromEntries(table.tickers.map((ticker, stock) => [ticker, table.prices[0][stock]]));
}

test.for<[string, string, Record<string, number>, PriceFileOptions?]>([
  ["date,1. open,2. high,3. low,4. close,5. volume", "20,23,19,21,900", { f: 21 }],
  ["date,1. open,4. close,5. adjusted close,7. dividend amount", "20,21,7,0", { f: 7 }],
  ["date,1. open,4. close,5. adjusted close", "20,21,7", { f: 21 }, { priceColumn: "4. close" }],
  ["date,1. open,4. close,5. adjusted close", "20,21,7", { f: 21 }, { priceColumn: "close" }],
  ["date,X1..open,X4..close", "20,21", { f: 21 }],
  ["1) Date,2) Symbol,3) Close", "A,21", { A: 21 }],
  [",A,A,B,B\ndate,1. open,4. close,1. open,4. close", "20,21,30,31", { A: 21, B: 31 }],
  ["date,A_1. open,A_4. close,B_1. open,B_4. close", "20,21,30,31", { A: 21, B: 31 }],
  ["Date,Code,O,H,L,C,UL,LL,Vo,Va,AdjFactor,AdjO,AdjC", "130A0,20,23,19,21,0,0,9,9,1,6,7", { "130A0": 7 }],
  ["Date,Code,C,Vo", "72030,21,900", { 72030: 21 }],
  ["Date,O,H,L,C,V", "20,23,19,21,900", { f: 21 }],
  ["date,sym,c,h,l,o", "A,21,23,19,20", { A: 21 }],
  [",A,A,A,A,B,B,B,B\nDate,O,H,L,C,O,H,L,C", "20,23,19,21,30,33,29,31", { A: 21, B: 31 }],
])("%j heads fields", async ([header, row, prices, options]) => {
  expect(await read(header, row, options)).toEqual(prices);
});

test.for<[string, string, Record<string, number>]>([
  ["Date,O,H,L,C,V", "55,150,75,60,270", { O: 55, H: 150, L: 75, C: 60, V: 270 }],
  ["Date,C,CODE,VO", "60,12.5,240", { C: 60, CODE: 12.5, VO: 240 }],
  ["Date,1_Close,2_Close", "20,30", { 1: 20, 2: 30 }],
  ["Date,5.Open,5.Close", "20,21", { 5: 21 }],
  ["Date,1.HK,5.L", "20,30", { "1.HK": 20, "5.L": 30 }],
])("%j names stocks", async ([header, row, prices]) => {
  expect(await read(header, row)).toEqual(prices);
});
