import * as Plot from "@observablehq/plot";
import { expect, test } from "vitest";
import { cellsOf, HOSTILE, hoverTip, layoutFaults, reportOpener, shownTip } from "../test-support/browser.js";
import { facts, figure, keyFigures, note, page, plot, section, table, tip } from "./index.js";

const open = reportOpener();

const POINTS = [
  { name: HOSTILE, x: 1, y: 10 },
  { name: "two\nlines", x: 2, y: null },
  { name: "last", x: 3, y: 9 },
];

const REPORT = page({
  title: HOSTILE,
  subtitle: HOSTILE,
  summary: [keyFigures([{ name: HOSTILE, value: HOSTILE, basis: "assumed" }]), note(HOSTILE), facts([[HOSTILE, 1]])],
  sections: [
    false,
    section(
      HOSTILE,
      figure(
        { title: HOSTILE, basis: "derived", legend: [[HOSTILE, "red"]], caption: HOSTILE },
        plot({
          x: { label: HOSTILE },
          marks: [Plot.dotX(POINTS, { x: "x", title: ({ name, x }) => tip(name, [[HOSTILE, x, "simulated"]]) })],
        }),
      ),
      table(
        POINTS,
        [
          { heading: HOSTILE, text: ({ name }) => name },
          { heading: "y", number: ({ y }) => y },
        ],
        { sortable: true },
      ),
    ),
  ],
});

test("users' text stays text everywhere on a page, which fits a narrow window", async (context) => {
  const tab = await open(context, REPORT, 380);
  expect(await tab.title()).toBe(HOSTILE);
  for (const place of ["h1", "h2", "nav a", "dt", "strong", ".note", ".legend", "figcaption", "th", "td"]) {
    expect(await tab.locator(place).first().textContent(), place).toBe(HOSTILE);
  }
  expect(await tab.locator("svg").textContent()).toContain(HOSTILE);
  expect(await hoverTip(tab.locator("circle").first())).toEqual({ heading: HOSTILE, rows: { [HOSTILE]: "1" } });
  expect(await tab.locator("b, img").count()).toBe(0);
  expect(await layoutFaults(tab)).toEqual([]);
});

test("the keyboard walks a drawing's marks and sorts a table by value, missing numbers last", async (context) => {
  const tab = await open(context, REPORT);
  const press = async (...keys: string[]) => {
    for (const key of keys) await tab.keyboard.press(key);
  };
  await press("Tab", "Tab", "ArrowRight");
  expect((await shownTip(tab)).heading).toBe("two\\u000alines");
  await press("End");
  expect((await shownTip(tab)).heading).toBe("last");

  const column = async () => (await cellsOf(tab.locator(".table"))).map(([, y]) => y);
  await press("Tab", "Tab", "Enter");
  expect(await tab.locator("#tip").isVisible()).toBe(false);
  expect(await column()).toEqual(["9", "10", "–"]);
  await press("Enter");
  expect(await column()).toEqual(["10", "9", "–"]);
});
