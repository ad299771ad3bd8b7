import { expect, test } from "vitest";
import {
  cellsOf,
  contrastFaults,
  HOSTILE,
  hoverTip,
  layoutFaults,
  reportOpener,
} from "../../reports/html/test-support/browser.js";
import { FW } from "../../rtl-model/circuit/te/fw.js";
import { defineModule, float32, bit, vector } from "../../rtl-model/toolchain/hdl/index.js";
import { estimate, htmlReport, maxcut, solve } from "../index.js";

const open = reportOpener();

const grouped = (value: number) => value.toLocaleString("en-US");
const marked = (tab, section: string, heading: string) => tab.locator(`#${section} [data-tip^='["${heading}"']`);

/** Where marks lie along their drawing's x axis, in the units of its ticks. */
function extents(marks) {
  return marks.evaluateAll((all) => {
    const ticks = [...all[0].closest("svg").querySelectorAll("[aria-label='x-axis tick label'] text")].map((tick) => {
      const { left, width } = tick.getBoundingClientRect();
      return { at: left + width / 2, value: Number(tick.textContent.replaceAll(",", "")) };
    });
    const [first, last] = [ticks[0], ticks.at(-1)];
    const valueAt = (x) => first.value + ((x - first.at) * (last.value - first.value)) / (last.at - first.at);
    return all.map((mark) => mark.getBoundingClientRect()).map(({ left, right }) => [valueAt(left), valueAt(right)]);
  });
}

test("an estimate's drawings agree with its figures", async (context) => {
  const design = {
    spins: 256,
    pr: 8,
    pc: 64,
    pb: 2,
    tePipelines: 2,
    overlap: true,
    device: "alveo-u250",
    clockMHz: 900,
  };
  const result = await estimate({ design, size: 128 });
  const source = { description: "a trial design" };
  const tab = await open(context, await htmlReport(JSON.parse(JSON.stringify(result)), { source }));
  expect(await tab.locator("header p").first().textContent()).toBe(source.description);

  const [mapping, upload, compute] = result.latency.parts.map(({ ms }) => ms);
  const [[from, to]] = await extents(marked(tab, "latency", "compute"));
  expect(from / result.latency.totalMs).toBeCloseTo((mapping + upload) / result.latency.totalMs, 2);
  expect((to - from) / compute).toBeCloseTo(1, 2);

  // 8 passes of 2 tiles, each of which keeps TE busy for 8 cycles.
  const whole = tab.locator("#one-step figure").first();
  for (const [stage, busy] of [
    ["MACs", 16],
    ["TE", 64],
    ["write-back", 2],
  ] as const) {
    const spans = await extents(whole.locator(`[data-tip^='["${stage}"']`));
    expect(
      spans.reduce((sum, [start, end]) => sum + end - start, 0),
      stage,
    ).toBeCloseTo(busy, 0);
  }

  const dsp = marked(tab, "resources", "DSP").last();
  expect((await hoverTip(dsp)).rows).toMatchObject({ circuit: grouped(result.resources.dsp), device: "12,288" });
  expect((await extents(dsp))[0][1]).toBeCloseTo(100 * result.share.dsp, 0);
  expect((await cellsOf(tab.locator("#clock"))).at(-1)?.at(-1)).toBe(`${result.clock.delayNs.toFixed(2)} ns`);
  expect(await tab.locator(".warning").textContent()).toContain("900 MHz is implausible");

  expect(await tab.locator("figure h3:not(:has(.basis))").count()).toBe(0);
  expect(await tab.locator("main .simulated").count()).toBe(0);
  await tab.locator("details").evaluateAll((all) => all.forEach((details) => details.setAttribute("open", "")));
  expect(await layoutFaults(tab)).toEqual([]);
});

const CHAIN = maxcut({
  nodes: [HOSTILE, "b", "c", "d", "e", "f"],
  edges: [
    [HOSTILE, "b"],
    ["b", "c"],
    ["c", "d"],
    ["d", "e"],
    ["e", "f"],
  ],
});

test("a solve's page has its paths and quantisation, keeps labels as text, and fits a phone", async (context) => {
  const design = { spins: 16, pr: 2, pc: 4, pb: 2, format: "fixed", xBits: 12, jBits: 2 } as const;
  const result = await solve(CHAIN, { design, engine: "fast", workers: 1, runs: 2, steps: 200, paths: true });
  const source = { file: "folder/<b>.clq", description: HOSTILE, warnings: [HOSTILE] };
  const tab = await open(context, await htmlReport(result, { source }), { width: 360, dark: true });

  expect(await tab.locator("header p").first().textContent()).toContain(`<b>.clq: ${HOSTILE}`);
  expect(await tab.locator(".warning").first().textContent()).toContain(HOSTILE);
  expect(await tab.locator("b, img").count()).toBe(0);

  const paths = await tab.locator("#solution path[data-tip]").evaluateAll((lines: SVGPathElement[]) => {
    const walls = document.querySelectorAll("#solution [aria-label=rule] line");
    const [low, high] = [...walls].map((wall) => Number(wall.getAttribute("y1")));
    const positionAt = ({ y }) => (2 * (y - low)) / (high - low) - 1;
    const ends = (line) => [0, line.getTotalLength()].map((length) => positionAt(line.getPointAtLength(length)));
    return lines.map((line) => [JSON.parse(line.dataset.tip)[0], ...ends(line)]);
  });
  const near = (position: number) => expect.closeTo(position, 3);
  expect(paths).toEqual(result.paths.oscillators.map(({ label, x }) => [label, near(x[0]), near(x.at(-1))]));
  expect(await tab.locator("#quantisation strong").last().textContent()).toBe(grouped(result.precision.saturations));
  expect(await tab.locator("#how-this-was-made .note").textContent()).toContain("made in memory");
  await tab.locator("details").evaluateAll((all) => all.forEach((details) => details.setAttribute("open", "")));
  expect(await contrastFaults(tab)).toEqual([]);
  expect(await layoutFaults(tab)).toEqual([]);
});

test("a replaced module shows in the diagram and the resources, and its step in the figure of one step", async (context) => {
  const SlowWall = defineModule("slow_wall", (m, design) => {
    const lanes = vector(design.tePipelines / design.pb, float32);
    const [valid_i, x_i, p_i] = [m.input("valid_i", bit), m.input("x_i", lanes), m.input("p_i", lanes)];
    const wall = m.instance("plain", FW, design, { valid_i, x_i, p_i });
    return Object.fromEntries(
      Object.entries(wall).map(([name, port]) => [name, m.output(name, port.delay(5, { reset: true }))]),
    );
  });
  const replace = { fw: SlowWall };
  const result = await solve(CHAIN, { design: "tiny", runs: 1, steps: 2, replace });
  await expect(htmlReport(result)).rejects.toThrow("the modules that the result was made with (fw)");
  const tab = await open(context, await htmlReport(result, { replace }));

  const wall = marked(tab, "block-diagram", "core.mmte0.te.fw");
  expect((await hoverTip(wall)).rows.module).toBe("slow_wall");
  const fillOf = (path: string) => marked(tab, "block-diagram", path).first().getAttribute("fill");
  expect(await fillOf("core.mmte0.te")).toBe(await wall.getAttribute("fill"));
  expect(await fillOf("core.x_mem")).not.toBe(await wall.getAttribute("fill"));
  expect((await cellsOf(tab.locator("#resources"))).map(([, module]) => module)).toContain("slow_wall");
  expect(await tab.locator("#one-step .warning").count()).toBe(0);
  expect(await tab.locator("#one-step").textContent()).toContain(`${result.cycles.perStep} cycles`);
});

test.for([
  [[Promise.resolve()], "takes an awaited result"],
  [[null], "takes an awaited result"],
  [[{ version: 2, points: [] }], "takes an awaited result"],
  [[{}, { source: "graph.clq" }], "an object with a description"],
  [[{}, { sorce: {} }], "source"],
])("htmlReport refuses %j", async ([args, message]) => {
  await expect(htmlReport(...args)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
});
