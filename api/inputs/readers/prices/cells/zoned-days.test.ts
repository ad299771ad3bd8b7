import fc from "fast-check";
import { expect, test } from "vitest";
import { textFile } from "../../test-support/text-file.js";
import { checkPriceFileOptions, type PriceFileOptions } from "../options.js";
import { readPrices } from "../read-prices.js";

const read = async (dates: string[], options: PriceFileOptions = {}, heading = "Date") =>
  (await readPrices(textFile([`${heading};Close`, ...dates.map((date) => `${date};5`)].join("\n")), options))!;
const tokyo = { timeZone: "Asia/Tokyo" };

test.for([
  "2023-05-31 15:00:00+00:00",
  "2023-05-31T15:00:00.000Z",
  "20230531T150000Z",
  "2023-05-31 15:00:00 +0000 UTC",
  "2023-05-31 15:00 (UTC)",
  "Wed, 31 May 2023 15:00:00 GMT",
  "Wed May 31 2023 11:00:00 GMT-0400 (Eastern Daylight Time)",
  "5/31/2023 11:00 AM EDT",
  "5/31/2023 11:00 AM ET",
  "31.05.2023 17:00 Europe/Berlin",
  "2023-05-31T20:30+05:30[Asia/Kolkata]",
  "2023-06-02 02:59+13",
  "2023-06-01",
  "1685545200",
  "1685545200000",
  "1685545200000000000",
])("%s is the first of June in Tokyo", async (date) => {
  for (const timeZone of ["Asia/Tokyo", "asia/tokyo", "+09:00", "UTC+9"]) {
    expect(await read([date], { timeZone })).toMatchObject({ table: { dates: ["2023-06-01"] }, warnings: [] });
  }
});

test("the heading may give the zone, or call Unix times a time", async () => {
  expect((await read(["2023-05-31 15:00"], tokyo, "Date (UTC)")).table.dates).toEqual(["2023-06-01"]);
  expect((await read(["1685545200"], tokyo, "time")).table.dates).toEqual(["2023-06-01"]);
});

test("the day is the one that the zone's calendar shows, in summer and winter", async () => {
  const zones = fc.constantFrom("Europe/London", "America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu");
  await fc.assert(
    fc.asyncProperty(zones, fc.integer({ min: 1e6, max: 2e6 }), async (timeZone, quarterHours) => {
      const instant = new Date(quarterHours * 900_000);
      const { table } = await read([instant.toISOString()], { timeZone });
      expect(table.dates).toEqual([instant.toLocaleDateString("sv", { timeZone })]);
    }),
    { numRuns: 300, seed: 1 },
  );
});

test("two times of one written day may be two days", async () => {
  const { table } = await read(["2023-03-27T00:00Z", "2023-03-27T23:00Z"], { timeZone: "Europe/London" });
  expect(table.dates).toEqual(["2023-03-27", "2023-03-28"]);
});

test.for<[string[], string, PriceFileOptions?]>([
  [["2023-06-01T15:00Z", "2023-06-04T15:00Z"], 'f:3: "2023-06-04T15:00Z" is read as 2023-06-04, on a weekend'],
  [["2023-05-31T23:00Z", "2023-06-01T23:00Z"], "--time-zone"],
  [["2023-06-02 05:00+09:00", "2023-06-03 05:00+09:00"], "--time-zone"],
  [["2023-06-05T00:00Z"], "is 2023-06-04 in America/New_York, on a weekend", { timeZone: "America/New_York" }],
  [["2023-06-01 15:00"], "names no zone", tokyo],
])("%j gets a warning", async ([dates, warning, options]) => {
  expect((await read(dates, options)).warnings).toEqual([expect.stringContaining(warning)]);
});

test.for(["T00:00:00Z", " 00:00:00-04:00", " 09:00:00+09:00", " 04:00:00+00:00", "T20:00:00Z", " 15:00"])(
  "weekdays at %j are taken as written",
  async (time) => {
    const dates = ["2023-06-01", "2023-06-02", "2023-06-05"];
    expect(await read(dates.map((date) => date + time))).toMatchObject({ table: { dates }, warnings: [] });
  },
);

test("what leaves the day open is refused", async () => {
  await expect(read(["1685545200"])).rejects.toThrow(/f:2: .*Unix time.*--time-zone/);
  await expect(read(["2023-06-01 15:00 CST"], tokyo)).rejects.toThrow(/f:2: .*several meanings/);
  for (const timeZone of ["Tokyo", "BST", "+25:00", ""]) {
    expect(() => checkPriceFileOptions({ timeZone })).toThrow("unknown time zone");
  }
});
