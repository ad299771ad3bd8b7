import { expect, test, vi } from "vitest";
import { readPrices } from "./read-prices.js";
import { type SheetCell, xlsx } from "./test-support/files.js";

async function datesOf(date: SheetCell, options: Parameters<typeof xlsx>[1], timeZone?: string) {
  const rows = [
    ["Date", "A"],
    [date, 5],
  ];
  const workbook = Buffer.from(xlsx({ S: rows }, options));
  return (await readPrices({ file: "f", workbook }, { timeZone }))!.table.dates;
}
const day = new Date("2023-06-01");
const flagged = (element: string) => (xml: string) => xml.replace(/<workbookPr.*?>/, element);

test.for([
  '<workbookPr date1904="true"/>',
  "<workbookPr codeName='x' date1904 = '1' />",
  '<workbookPr\ndate1904=" True "></workbookPr>',
  '<x:workbookPr xmlns:x="x" date1904="on"/>',
])("%j counts from 1904", async (element) => {
  expect(await datesOf(day, { from1904: true, edit: flagged(element) })).toEqual(["2023-06-01"]);
});

test.for(['<workbookPr date1904="false"/>', "<workbookPr/>", ""])("%j counts from 1900", async (element) => {
  expect(await datesOf(day, { edit: flagged(element) })).toEqual(["2023-06-01"]);
});

test("a flag that is neither true nor false is refused", async () => {
  await expect(datesOf(day, { edit: flagged('<workbookPr date1904="2"/>') })).rejects.toThrow('date1904 is "2"');
});

test("a day number with no format follows the calendar, and a text does not", async () => {
  for (const date of [43616, 43616.625, "2023-06-01"]) {
    expect(await datesOf(date, { from1904: true })).toEqual(["2023-06-01"]);
  }
});

test("an ISO date cell is read as written, wherever the computer is", async ({ onTestFinished }) => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  onTestFinished(() => void vi.unstubAllEnvs());
  const iso = (text: string) => (xml: string) => xml.replace(/s="1"><v>.*?</, `t="d"><v>${text}<`);
  expect(await datesOf(day, { from1904: true, edit: iso("2023-06-01T00:00:00") })).toEqual(["2023-06-01"]);
  expect(await datesOf(day, { edit: iso("2023-05-31T15:00:00Z") }, "Asia/Tokyo")).toEqual(["2023-06-01"]);
});
