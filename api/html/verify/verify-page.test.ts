import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { beforeAll, describe, expect, test } from "vitest";
import { contrastFaults, HOSTILE, layoutFaults, reportOpener } from "../../../reports/html/test-support/browser.js";
import { copiedCommand, runCopied } from "../../../reports/html/test-support/command.js";
import { textFaults } from "../../../reports/html/test-support/text-faults.js";
import { bit, bits, defineModule } from "../../../rtl-model/index.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { BENCHES, expectEqual, verify } from "../../../testbench/index.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { ROOT, runSbm, scratchFolder } from "../../cli/test-support/sbm.js";
import { htmlReport } from "../report.js";

const open = reportOpener();
const folder = scratchFolder();
const read = (name) => readFileSync(join(folder, name), "utf8");
const textsOf = (html, selector) =>
  [...parseHTML(html).document.querySelectorAll(selector)].map((one) => one.textContent);
const withoutTimes = (benches) => benches.map((bench) => ({ ...bench, wallMs: 0 }));

describe("a run of the program's own benches", () => {
  const Counter = defineModule("counter", (m) => {
    const count_q = m.register("count_q", bits(4));
    count_q.next(count_q.addWrap(1), m.input("step_i", bit));
    return { count_o: m.output("count_o", count_q) };
  });
  const counting = (name, expected) => ({
    name,
    item: HOSTILE,
    run: ({ simulate }) =>
      simulate(Counter, undefined, { maxCycles: 20 }, async ({ dut, clock }) => {
        dut.step_i.set(1);
        await clock.tick(9);
        expectEqual(HOSTILE, dut.count_o.get(), expected);
      }),
  });
  const grouping = {
    name: "samples",
    item: "Mine",
    run: ({ simulate }) =>
      simulate(Counter, undefined, { maxCycles: 20 }, async ({ covergroup }) => {
        covergroup("sizes", { points: { size: { bins: { small: 1, [HOSTILE]: 2 } } } }).sample({ size: 1 });
      }),
  };
  const early = {
    name: "throws at once",
    item: "Mine",
    run: () => Promise.reject(new Error("at /some/a b/mine.ts:3")),
  };
  const options = { design: "tiny", seed: 4, benches: [counting("counts", 9), counting(HOSTILE, 8), grouping, early] };
  let [report, html] = [];
  beforeAll(async () => {
    report = await verify({ ...options, sources: true });
    html = await htmlReport(report);
  });

  test("the verdict comes first, then each failure with its message and the cycle that failed", () => {
    expect(textsOf(html, "main > :first-child")).toEqual(["Failed2 of 4 benches failed."]);
    expect(textsOf(html, ".failure > summary")).toEqual([HOSTILE, "throws at once"]);
    expect(textsOf(html, ".failure .message")[0]).toBe(`${HOSTILE}: expected 8, got 9\nin counter, cycle 9, seed 4`);
    const wide = parseHTML(html).document.querySelector(".wide svg");
    const [left, width] = ["x", "width"].map((name) => Number(wide.querySelector(".failing").getAttribute(name)));
    const shaded = [...wide.querySelectorAll("text")].filter(
      (text) => Number(text.getAttribute("x")) === left + width / 2,
    );
    expect(shaded.map((text) => text.textContent)).toEqual(["9", "9"]);
  });

  test("it shows the holes of cover groups, and gives a call where no command would do", async () => {
    expect(textsOf(html, "#coverage td .holes")).toEqual([HOSTILE]);
    expect(copiedCommand(html)).toBeUndefined();
    expect(textsOf(html, ".benches pre")).toContain('await verify({ ...options, bench: "counts" })');
    expect(await verify({ ...options, bench: "counts" })).toMatchObject({ passed: 1, failed: 0 });
  });

  test("its JSON gives the same page", async () => {
    expect(await htmlReport(JSON.parse(JSON.stringify(report)))).toBe(html);
    await expect(htmlReport(report, { replace: { fw: "wall.ts" } })).rejects.toThrow("did not replace");
  });

  test.for([390, 1280])("at %i px nothing overflows, and the dark theme is legible", async (width, context) => {
    const tab = await open(context, html, { width, dark: true });
    await tab.evaluate(() => {
      const closed = document.querySelectorAll(".benches details, .wave details, .narrow details, .file:first-of-type");
      closed.forEach((one) => one.setAttribute("open", ""));
    });
    expect([await layoutFaults(tab), await contrastFaults(tab)]).toEqual([[], []]);
    expect(await tab.locator("img").count()).toBe(0);
  });
});

test("the marks on the stock source add up to the counts, and survivors stand on their lines", async () => {
  const mutate = { fault: "fw." };
  const report = await verify({
    design: "tiny",
    bench: "fw drops the words in flight at a reset",
    mutate,
    sources: true,
  });
  const goals = report.sources.flatMap((source) => source.goals);
  for (const kind of ["points", "assertions", "states", "branches", "toggles"]) {
    const own = goals.filter((goal) => goal.kind === kind);
    const [hit, total] = ["hit", "total"].map((key) => sum(own.map((goal) => goal[key])));
    expect(report.coverage[kind], kind).toMatchObject({ hit, total });
  }
  const html = await htmlReport(report);
  const { document } = parseHTML(html);
  const lineOf = (link) => document.querySelector(link.getAttribute("href")).querySelector("code").textContent;
  const links = [...document.querySelectorAll("#mutation a")];
  expect(links).toHaveLength(report.mutation.survivors.length);
  expect(links.some((link) => lineOf(link).includes('"mux2"'))).toBe(true);
  expect(textsOf(html, ".verdict.bad")[0]).toMatch(/none failed.*caught under 95%/);
  expect(copiedCommand(html)).toMatch(/ --design paper .* --mutate --fault fw\.$/);
});

test("no two benches have one name", () => {
  expect(new Set(BENCHES.map(({ name }) => name)).size).toBe(BENCHES.length);
});

test("a failing run on Verilog writes its page, whose commands give the same results", async (context) => {
  needProgram(context, "yosys");
  mkdirSync(join(folder, "it's mine"));
  const file = join(folder, "it's mine", "wall.sv");
  const draft = readFileSync(join(ROOT, "examples/tutorial/draft.sv"), "utf8");
  writeFileSync(file, `// ${HOSTILE}\n${draft}`.replaceAll("\n", "\r\n"));
  const words = ["verify", "fw drops", "fw gives one", "--design", "tiny", "--replace", `fw=${file}`, "--seed", "3"];
  const more = ["--cover", "fw", "--min", "branches=50", "--json", "--html", "wall.html"];
  const { status, stdout } = await runSbm(folder, [...words, ...more]);
  const [html, { benches, coverage }] = [read("wall.html"), JSON.parse(stdout)];
  expect([status, benches.map(({ passed }) => passed)]).toEqual([1, [true, false]]);
  // A float in a waveform may be either.
  expect(textFaults(html).filter((fault) => !/^(NaN|Infinity) in "-?\1"$/.test(fault))).toEqual([]);
  expect(textsOf(html, ".source li:first-child")).toEqual([`// ${HOSTILE}`]);
  expect(textsOf(html, ".source .hit").find((line) => line.includes("new_p_q <="))).toMatch(/✓ \?: true \(\d+×\)/);

  const again = JSON.parse(await runCopied(html, folder));
  expect([withoutTimes(again.benches), again.coverage]).toEqual([withoutTimes(benches), coverage]);
  const alone = JSON.parse(await runCopied(html.replace('id="failures"', 'id="how-this-was-made"'), folder));
  expect(withoutTimes(alone.benches)).toEqual(withoutTimes(benches.slice(1)));
});

test.for([
  [{ bench: "the wall" }, "no bench has the name"],
  [{ bench: BENCHES[0].name, words: ["wall"] }, "no other choice"],
  [{ sources: "yes" }, "true or false"],
])("%j is refused", async ([options, message]) => {
  await expect(verify({ design: "tiny", ...options })).rejects.toThrow(message);
});
