import { expect, test } from "vitest";
import { MOST_POINTS, pointsToShow } from "../../reports/html/sweep/selection.js";
import {
  cellsOf,
  contrastFaults,
  HOSTILE,
  hoverTip,
  layoutFaults,
  reportOpener,
  shownTip,
} from "../../reports/html/test-support/browser.js";
import { copiedCommand } from "../../reports/html/test-support/command.js";
import { FW } from "../../rtl-model/circuit/te/fw.js";
import { someOf, thoroughTest } from "../../testbench/test-support/effort.js";
import { htmlReport, maxcut, sweep } from "../index.js";

const open = reportOpener();

const small = sweep({
  set: { spins: 256 },
  vary: { pc: [8, 24, 32, 128], clockMHz: [100, 200, 900] },
  objectives: ["latencyMs", "dsp"],
  workers: 1,
});

const headingOf = ({ index, settings: { pc, clockMHz } }) => `#${index} pc=${pc} clockMHz=${clockMHz}`;

test("each dot shows its own design, by pointer and by keyboard, and the tables have every point", async (context) => {
  const { points, impossible, ...rest } = await small;
  const tab = await open(
    context,
    await htmlReport({ ...rest, points, impossible: impossible.map((point) => ({ ...point, reason: HOSTILE })) }),
  );

  // Dots are told apart by where they lie: more DSP to the right, and a faster clock lower down.
  const dots = await Promise.all(
    (await tab.locator("circle").all()).map(async (dot) => ({ dot, box: await dot.boundingBox() })),
  );
  dots.sort(({ box: a }, { box: b }) => Math.round((a.x + a.width / 2 - b.x - b.width / 2) / 5) || a.y - b.y);
  expect(dots).toHaveLength(9);
  for (const [place, point] of points.entries()) {
    const { heading, rows } = await hoverTip(dots[place].dot);
    expect([heading, rows.DSP, rows.flag]).toEqual([
      headingOf(point),
      point.resources.dsp.toLocaleString("en-US"),
      point.flags.at(-1),
    ]);
  }

  const front = points.filter(({ pareto }) => pareto);
  expect(front.map(({ settings }) => settings.clockMHz)).toEqual([200, 200]);
  await tab.locator("#fastest-design-that-fits button").focus();
  for (const [place, point] of front.entries()) {
    await tab.keyboard.press(place === 0 ? "Tab" : "ArrowRight");
    expect((await shownTip(tab)).heading).toBe(headingOf(point));
  }

  const numbers = async (section: string) => (await cellsOf(tab.locator(section))).map(([index]) => Number(index));
  expect(await numbers("#pareto-front > .table")).toEqual(front.map(({ index }) => index));
  expect(await numbers("#points > .table")).toEqual(points.map(({ index }) => index));
  expect((await cellsOf(tab.locator("#impossible-points")))[0]).toEqual(["3", "24", "100", HOSTILE]);
  expect(await layoutFaults(tab)).toEqual([]);
});

async function many(count: number) {
  const result = await small;
  const [model] = result.points;
  const points = Array.from({ length: count }, (_, index) => {
    const [column, row] = [index % 40, Math.floor(index / 40)];
    const resources = { ...model.resources, dsp: 1000 + 10 * column };
    const latency = { ...model.latency, totalMs: 100 - column + row };
    return { ...model, index, settings: { pc: column, clockMHz: row }, resources, latency, pareto: row === 0 };
  });
  return { ...result, points };
}

thoroughTest("with 1,000 points the labels stay apart, and the pointer still finds the right one", async (context) => {
  const tab = await open(context, await htmlReport(await many(1000)));
  expect(await tab.locator("circle").count()).toBe(1000);
  expect((await hoverTip(tab.locator(`[data-tip^='["#517 ']`))).heading).toBe("#517 pc=37 clockMHz=12");
  await tab.locator("#points button", { hasText: "latency" }).click();
  expect(await tab.locator("#points td").first().textContent()).toBe("39");
  expect(await layoutFaults(tab)).toEqual([]);
});

test("a sweep too large for a page keeps its whole front", async () => {
  const shown = pointsToShow((await many(4 * MOST_POINTS)).points.reverse());
  expect([shown.length, shown.filter(({ pareto }) => pareto).length]).toEqual([MOST_POINTS, 40]);
});

test("with a problem, a point's details have its quality and intervals", async (context) => {
  const problem = maxcut({
    nodes: 4,
    edges: [
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 0],
    ],
  });
  const result = await sweep({
    problem,
    design: "tiny",
    vary: { steps: [200] },
    runs: 10,
    objectives: ["successRate"],
    workers: 1,
  });
  const tab = await open(context, await htmlReport(result), 380);
  await tab.locator("circle").scrollIntoViewIfNeeded();
  await tab.locator("nav a").last().focus();
  await tab.keyboard.press("Tab");
  // Clopper and Pearson's lower bound for 10 of 10 is 0.025^(1/10).
  expect((await shownTip(tab)).rows).toMatchObject({ best: "4", success: "100% (69.2% to 100%)" });
  expect(await layoutFaults(tab)).toEqual([]);
});

const textOf = (html: string) => html.replace(/<(script|style)>.*?<\/\1>|<[^>]*>/gs, "");

test("the fastest design that fits is named, even if a waiver puts a faster one on the front", async () => {
  const { points, request, ...rest } = await small;
  const plausible = points.filter(({ design }) => design.clockMHz < 900 && design.pc < 128);
  const [winner, second] = plausible.toSorted((a, b) => a.latency.totalMs - b.latency.totalMs);
  const verdict = async (change: (point: (typeof points)[number]) => object, more = {}) =>
    textOf(
      await htmlReport({ ...rest, request, points: points.map((point) => ({ ...point, ...change(point) })), ...more }),
    );

  const plain = await verdict(() => ({}));
  expect(plain).toContain(`Fastest design that fits${headingOf(winner)}: `);
  expect(plain).not.toContain("waived");
  const misfit = { fits: false, routable: false, flags: ["it needs more"] };
  const waived = await verdict((point) => (point === winner ? { ...misfit, pareto: true } : {}));
  expect(waived).toContain(`Fastest design that fits${headingOf(second)}: `);
  expect(waived).toMatch(/fit is waived: .* 1 point\./);
  expect(await verdict(() => ({}), { request: { ...request, waive: ["clock"] } })).toMatch(
    /clock is waived: .* 0 points/,
  );
  expect(await verdict(() => misfit)).toMatch(/No design fits. The nearest is #0 .*: it needs more/);
  expect(await verdict(() => ({ clockPlausible: false }))).toContain("each that fits is clocked too fast");
});

test("jobs of different sizes each have a fastest design", async (context) => {
  const result = await sweep({ design: "tiny", vary: { size: [8, 16], clockMHz: [50, 100] }, workers: 1 });
  const tab = await open(context, await htmlReport(result));
  const rows = await cellsOf(tab.locator("#fastest-design-that-fits"));
  expect(rows.map((row) => row.slice(0, 4).join())).toEqual(["1,fits,8,100", "3,fits,16,100"]);
});

test("a module in memory leaves only its own points without a command", async () => {
  const html = await htmlReport(await sweep({ design: "tiny", vary: { "replace.fw": ["stock", FW] }, workers: 1 }));
  expect(copiedCommand(html)).toBeUndefined();
  expect(textOf(html)).toMatch(/#0 replace.fw=stock[^#]*sbm estimate.*#1 replace.fw=fw[^#]*fw is a module in memory/s);
});

test.for(
  someOf([
    ["finger", { width: 390, touch: true, dark: true }],
    ["mouse", { width: 1200 }],
    ["keyboard", { width: 1200, dark: true }],
  ] as const),
)("points that coincide can all be picked by %s, and the label names the first", async ([means, screen], context) => {
  // The host's figures change neither axis.
  const vary = { pc: [2, 4], toHostGBps: [null, 5, 6] };
  const result = await sweep({ design: "tiny", vary, objectives: ["cycles", "dsp"], workers: 1 });
  const tab = await open(context, await htmlReport(result), screen);
  const picked = () =>
    tab
      .locator(".picked")
      .evaluateAll((all) => all.map((one) => `${one.localName} ${(one as HTMLElement).dataset.key}`));
  const everywhere = (key) => ["circle", "tr", "tr", "div"].map((name) => `${name} ${key}`).sort();
  const top = tab.locator(".first circle").first();
  const labels = await tab.locator("svg text", { hasText: "#" }).allTextContents();
  await top.evaluate((dot) => {
    // Where the panel would open over it.
    scrollBy(0, dot.getBoundingClientRect().y - innerHeight + 40);
    return new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  });
  const { x, y, width, height } = (await top.boundingBox())!;

  const reached: string[] = [];
  if (means === "keyboard") await top.focus();
  for (let turn = 0; turn < (means === "keyboard" ? 6 : 3); turn++) {
    if (means === "mouse") await tab.mouse.click(x + width / 2, y + height / 2);
    else if (means === "finger") await tab.touchscreen.tap(x + width / 2, y + height / 2);
    else for (const key of [turn === 0 ? "Home" : "ArrowRight", "Enter"]) await tab.keyboard.press(key);
    const key = /^#(\d+) /.exec((await shownTip(tab)).heading!)![1];
    expect((await picked()).sort()).toEqual(everywhere(key));
    expect(await tab.locator("#picked").innerText()).toMatch(new RegExp(`^#${key} pc=[^#]*sbm estimate[^#]*$`));
    reached.push(key);
  }
  if (means === "keyboard") {
    expect(reached.sort().join("")).toBe("012345");
    await tab.keyboard.press("Tab");
    expect(await tab.locator("#picked .picked button:focus").count()).toBe(1);
  } else {
    expect(labels).toContain(`#${reached[0]} +2`);
    expect(reached.sort().join("")).toBe("012");
  }

  await tab.locator("#points tr[data-key='4']").click();
  expect((await picked()).sort()).toEqual(everywhere(4));
  const fit = (await tab.locator("#points th", { hasText: /^fit$/ }).boundingBox())!;
  expect(fit.x + fit.width).toBeLessThan(200);
  expect([await layoutFaults(tab), await contrastFaults(tab)]).toEqual([[], []]);
  await tab.getByLabel("Close").click();
  expect([await picked(), await tab.locator("#picked").isVisible()]).toEqual([[], false]);
});
