import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, expect, type TestContext } from "vitest";
import { needProgram } from "../../../testbench/test-support/needs.js";

/** Would end a script, add elements, leave an attribute or turn into other text, were it not escaped. */
export const HOSTILE = `</script><b>"'&amp;<img src=x onerror=alert(1)>`;

const OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = folders.map((folder) => join(folder, "chromium")).find((path) => existsSync(path));
  return chromium.launch({ executablePath, args: OFFLINE });
}

/**
 * Call it at the top level. What it returns opens a report from a file in Chromium, and fails the test if the page
 * logs anything, throws, opens a dialog or asks for any other file.
 */
export function reportOpener() {
  const folder = mkdtempSync(join(tmpdir(), "sbm-html-"));
  let browser: Promise<Browser> | undefined;
  let opened = 0;
  afterAll(async () => {
    await (await browser)?.close();
    rmSync(folder, { recursive: true });
  });

  return async (context: TestContext, html: string, width = 1200): Promise<Page> => {
    if (!browser) needProgram(context, "chromium");
    const page = await (await (browser ??= launch())).newPage({ viewport: { width, height: 900 }, offline: true });
    const file = join(folder, `${opened++}.html`);
    const url = pathToFileURL(file).href;
    const faults: string[] = [];
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => (faults.push(`dialog ${dialog.message()}`), dialog.dismiss()));
    page.on("request", (request) => request.url() === url || faults.push(`request for ${request.url()}`));
    context.onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    writeFileSync(file, html);
    await page.goto(url);
    return page;
  };
}

/** The details on show: their heading, and each row's value by its name. */
export async function shownTip(page: Page) {
  expect(await page.locator("#tip").isVisible()).toBe(true);
  const rows = await cellsOf(page.locator("#tip"));
  return { heading: await page.locator("#tip caption").textContent(), rows: Object.fromEntries(rows) };
}

/** Moves the pointer to a mark's centre, and reads the details. */
export async function hoverTip(mark: Locator) {
  // Scrolling hides the details, and its event comes only with the next frame.
  await mark.evaluate((element) => {
    element.scrollIntoView({ block: "center" });
    return new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  });
  await mark.hover({ force: true });
  return shownTip(mark.page());
}

/** The text of a table's body, row by row. */
export function cellsOf(table: Locator) {
  return table
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent.trim())));
}

/** What spoils a layout: a page wider than its window, and labels that collide or leave their drawing. */
export function layoutFaults(page: Page) {
  return page.evaluate(() => {
    const { scrollWidth, clientWidth } = document.documentElement;
    const faults = scrollWidth > clientWidth ? [`the page is ${scrollWidth} wide in a window of ${clientWidth}`] : [];
    const overlap = (a: DOMRect, b: DOMRect) => ({
      x: Math.min(a.right, b.right) - Math.max(a.left, b.left),
      y: Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
    });
    for (const svg of document.querySelectorAll("svg")) {
      const frame = svg.getBoundingClientRect();
      const labels = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
      for (const [index, [text, box]] of (labels as [string, DOMRect][]).entries()) {
        if (box.width === 0) continue;
        const inside = overlap(box, frame);
        if (inside.x < box.width - 2 || inside.y < box.height - 3) faults.push(`"${text}" is cut off`);
        for (const [other, otherBox] of labels.slice(0, index) as [string, DOMRect][]) {
          const { x, y } = overlap(box, otherBox);
          if (x > 1 && y > 3) faults.push(`"${text}" covers "${other}"`);
        }
      }
    }
    return faults;
  });
}
