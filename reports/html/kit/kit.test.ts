import * as Plot from "@observablehq/plot";
import { expect, test } from "vitest";
import { rerun } from "../../command/rerun.js";
import { textFaults } from "../test-support/text-faults.js";
import {
  cellsOf,
  contrastFaults,
  HOSTILE,
  hoverTip,
  layoutFaults,
  reportOpener,
  shownTip,
} from "../test-support/browser.js";
import {
  bars,
  COLORS,
  howMade,
  markup,
  facts,
  figure,
  keyFigures,
  note,
  page,
  plot,
  section,
  table,
  tip,
} from "./index.js";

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
          x: { label: HOSTILE.slice(0, 24) },
          marks: [Plot.dotX(POINTS, { x: "x", title: ({ name, x }) => tip(name, [[HOSTILE, x, "simulated"]]) })],
        }),
      ),
      table(POINTS, [
        { heading: HOSTILE, text: ({ name }) => name },
        { heading: "y", number: ({ y }) => y },
      ]),
    ),
  ],
});

test("users' text stays text everywhere on a page, which fits a narrow window", async (context) => {
  const tab = await open(context, REPORT, 380);
  expect(await tab.title()).toBe(HOSTILE);
  for (const place of ["h1", "h2", "nav a", "dt", "strong", ".note", ".legend", "figcaption", "th", "td"]) {
    expect(await tab.locator(place).first().textContent(), place).toBe(HOSTILE);
  }
  expect(await tab.locator("svg").textContent()).toContain(HOSTILE.slice(0, 24));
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

const DOTS = [1, 1, 1, 5, 9].map((x, index) => ({ x, name: `dot ${index}` }));
const COMMAND = rerun("solve", { input: { files: [HOSTILE], options: {} }, options: { seed: 3 } });

const LINKED = page({
  title: "Linked",
  subtitle: "Dots and rows",
  summary: [keyFigures([{ name: "A", value: "1", basis: "assumed", note: "a note" }]), note("A warning", "warning")],
  sections: [
    section(
      "Dots",
      figure(
        { title: "Dots", basis: "simulated" },
        plot({ marks: [Plot.dotX(DOTS, { x: "x", fill: COLORS.blue, title: ({ name }) => tip(name, [], name) })] }),
      ),
      table(DOTS, [{ heading: "name", text: ({ name }) => name }], { key: ({ name }) => name }),
      figure(
        { title: "Bars", basis: "derived" },
        bars([{ name: "a rather long name for a bar", to: 3, label: "and a label as long", color: COLORS.red }], {
          axis: "ms",
        }),
      ),
    ),
    howMade(COMMAND, { Job: { seed: 3, limit: null } }),
  ],
});

test("on a phone every tap shows a mark, overlapping marks take turns, and marks and rows pick one another", async (context) => {
  const tab = await open(context, LINKED, { width: 360, touch: true, dark: true });
  const tap = async (index: number) => {
    await tab.locator("circle").nth(index).tap({ force: true });
    return (await shownTip(tab)).heading;
  };
  const seen = [];
  for (const index of [3, 4, 3, 0, 0, 0, 0]) seen.push(await tap(index));
  expect(seen).toEqual([3, 4, 3, 2, 1, 0, 2].map((index) => `dot ${index}`));
  expect(await tab.locator("tr.picked").allTextContents()).toEqual(["dot 2"]);
  await tab.locator("td", { hasText: "dot 4" }).tap();
  expect(await tab.locator("circle.picked").getAttribute("data-key")).toBe("dot 4");
  expect(await tab.locator("#tip").isVisible()).toBe(false);
  expect(await layoutFaults(tab)).toEqual([]);
});

test("both themes are legible, and the button copies the command from a file", async (context) => {
  const tab = await open(context, LINKED);
  const papers = [];
  for (const colorScheme of ["light", "dark"] as const) {
    await tab.emulateMedia({ colorScheme });
    expect(await contrastFaults(tab)).toEqual([]);
    papers.push(await tab.evaluate(() => getComputedStyle(document.body).backgroundColor));
  }
  expect(papers).toEqual(["rgb(255, 255, 255)", "rgb(20, 24, 30)"]);

  await tab.locator(".command button").click();
  await tab.getByText("Copied").waitFor();
  await tab.evaluate(() => document.body.appendChild(document.createElement("textarea")).focus());
  await tab.keyboard.press("ControlOrMeta+v");
  expect(await tab.locator("textarea").inputValue()).toBe(await tab.locator("code").textContent());

  await tab.addStyleTag({ content: "h1 { color: var(--rule); }" });
  expect(await contrastFaults(tab)).toEqual([expect.stringContaining("Linked")]);
});

test("the check that all pages pass finds raw values and absolute paths", () => {
  const faultsOf = (content) => textFaults(page({ title: "T", subtitle: "", summary: content, sections: [] })).length;
  const bad = [
    "is null.",
    "NaN ms",
    "[object Object]",
    "in /home/me/a.ts:3",
    markup`<i data-tip="${tip("undefined")}"></i>`,
  ];
  expect(bad.map(faultsOf)).toEqual([1, 1, 1, 1, 1]);
  expect(["../data/a.clq", "5 GB/s", "null.clq", markup`<code>--set a=null</code>`].map(faultsOf)).toEqual([
    0, 0, 0, 0,
  ]);
});

test("a chart widens its margin for long numbers, so that none loses its sign", async (context) => {
  const chart = plot({ marks: [Plot.dot([-1_400_000.5, -1_100_000], { x: (_, k) => k, y: (y) => y })] });
  const sections = [section("Chart", figure({ title: "Losses", basis: "derived" }, chart))];
  const tab = await open(context, page({ title: "Losses", subtitle: "", sections }), 390);
  expect(await layoutFaults(tab)).toEqual([]);
});
