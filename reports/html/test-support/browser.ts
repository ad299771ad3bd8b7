import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, expect, type TestContext } from "vitest";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { textFaults } from "./text-faults.js";

/** Would end a script, add elements, leave an attribute or turn into other text, were it not escaped. */
export const HOSTILE = `</script><b>"'&amp;<img src=x onerror=alert(1)>`;

const OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

interface Screen {
  readonly width?: number;
  readonly dark?: boolean;
  readonly touch?: boolean;
}

function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = folders.map((folder) => join(folder, "chromium")).find((path) => existsSync(path));
  return chromium.launch({ executablePath, args: OFFLINE });
}

/**
 * Call it at the top level. What it returns opens a report from a file in Chromium, and fails the test if the page
 * has `textFaults`, logs anything, throws, opens a dialog or asks for any other file. It removes the form of each
 * drawing that is not on show, so that a test finds each mark once.
 */
export function reportOpener() {
  const folder = mkdtempSync(join(tmpdir(), "sbm-html-"));
  let browser: Promise<Browser> | undefined;
  let opened = 0;
  afterAll(async () => {
    await (await browser)?.close();
    rmSync(folder, { recursive: true });
  });

  return async (context: TestContext, html: string, screen: number | Screen = {}): Promise<Page> => {
    expect(textFaults(html)).toEqual([]);
    const { width = 1200, dark = false, touch = false } = typeof screen === "number" ? { width: screen } : screen;
    if (!browser) needProgram(context, "chromium");
    const page = await (
      await (browser ??= launch())
    ).newPage({
      viewport: { width, height: 900 },
      colorScheme: dark ? "dark" : "light",
      hasTouch: touch,
      offline: true,
    });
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
    await page
      .locator(".forms > div")
      .evaluateAll((forms) =>
        forms.filter((form) => getComputedStyle(form).display === "none").forEach((form) => form.remove()),
      );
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

/** What spoils a layout: a page or a drawing wider than its room, and labels that are tiny, collide or leave their drawing. */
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
      const room = svg.closest(".drawing");
      const title = svg.closest("figure")?.querySelector("h3")?.textContent;
      if (!svg.checkVisibility()) continue;
      if (room && room.scrollWidth > room.clientWidth + 1) faults.push(`"${title}" scrolls sideways`);
      else if ((12 * frame.width) / svg.viewBox.baseVal.width < 9) faults.push(`"${title}" has text under 9 px`);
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

/** Text whose contrast with what lies behind it is under WCAG's 4.5 to 1. */
export function contrastFaults(page: Page) {
  return page.evaluate(() => {
    const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true })!;
    /** Of these colours, painted one over another. */
    const luminance = (colors: string[]) => {
      for (const color of colors) {
        canvas.fillStyle = color;
        canvas.fillRect(0, 0, 1, 1);
      }
      const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b;
    };
    const backgrounds = (element: Element | null): string[] =>
      element ? [...backgrounds(element.parentElement), getComputedStyle(element).backgroundColor] : [];
    const boxesUnder = (text: Element) => {
      const { x, y, width, height } = text.getBoundingClientRect();
      const [cx, cy] = [x + width / 2, y + height / 2];
      return [...(text.closest("svg")?.querySelectorAll("rect") ?? [])].flatMap((rect) => {
        const { left, right, top, bottom } = rect.getBoundingClientRect();
        const { fill, fillOpacity } = getComputedStyle(rect);
        const isUnder = left < cx && cx < right && top < cy && cy < bottom && fill !== "none";
        return isUnder ? `color-mix(in srgb, ${fill} ${100 * Number(fillOpacity)}%, transparent)` : [];
      });
    };
    return [...document.body.querySelectorAll("*")].flatMap((element) => {
      const hasText = [...element.childNodes].some((node) => node instanceof Text && node.data.trim());
      if (!hasText || !element.checkVisibility()) return [];
      const { color, fill, stroke } = getComputedStyle(element);
      const behind = [...backgrounds(element), ...(stroke === "none" ? boxesUnder(element) : [stroke])];
      const [a, b] = [luminance(behind), luminance([...behind, element instanceof SVGElement ? fill : color])];
      const ratio = (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);
      return ratio < 4.5 ? `"${element.textContent}" has a contrast of ${ratio.toFixed(1)}` : [];
    });
  });
}
