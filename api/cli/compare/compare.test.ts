import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { cellsOf, HOSTILE, hoverTip, layoutFaults, reportOpener } from "../../../reports/html/test-support/browser.js";
import { needPython } from "../../../testbench/test-support/needs.js";
import { independenceNumber, randomGraph } from "../../solving/heuristics/test-support/graphs.js";
import { type Comparison, htmlReport, syntheticMarket } from "../../index.js";
import { dimacsText } from "../../inputs/readers/problems/dimacs-writer.js";
import { HEXAGON, runSbm, scratchFolder, startSbm } from "../test-support/sbm.js";

const graph = randomGraph(34, 0.4, 1);
const { tickers, dates, prices } = syntheticMarket({ stocks: 20, years: 1 });
const folder = scratchFolder({
  "random.clq": dimacsText(graph),
  "hexagon.clq": HEXAGON,
  "prices.csv": [["Date", ...tickers], ...dates.map((date, day) => [date, ...prices[day]])].join("\n"),
  "networkx.py": "raise SystemExit('the current folder was imported from')",
});
const QUICK = ["--search-time", "0.02", "--time-limit", "600"];
const compare = (words: string[], env?: Record<string, string>) => runSbm(folder, ["compare", ...QUICK, ...words], env);
const read = (name: string) => readFileSync(join(folder, name), "utf8");
const open = reportOpener();

thoroughTest(
  "all five solvers run on graph files, with NetworkX found behind a Python that lacks it",
  async (context) => {
    const python = needPython(context, "networkx");
    const [first, second] = ["first", "second"].map((name) => (mkdirSync(join(folder, name)), join(folder, name)));
    writeFileSync(join(first, "python3"), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
    if (python.startsWith("/")) symlinkSync(python, join(second, "python3"));
    const PATH = [first, second, process.env.PATH].join(delimiter);
    const { stdout, stderr, status } = await compare(["random.clq", "hexagon.clq", "--out", "files.json"], { PATH });
    expect([status, stderr]).toEqual([0, ""]);

    const { graphs }: Comparison = JSON.parse(read("files.json"));
    expect(graphs.map(({ solvers }) => solvers.exact)).toMatchObject([
      { status: "proved", size: independenceNumber(graph) },
      { status: "proved", size: 3 },
    ]);
    expect(graphs[1].solvers.networkx).toMatchObject({ status: "done", size: 3 });
    expect(stdout).toMatch(/hexagon.clq: 6 nodes\n.*\n +SBM +3 +100% +1\/1 .* projected\n +no mapping .* projected\n/);
    expect(stdout).toMatch(/exact solver +3 .* measured, proved\n/);
  },
);

test("a price file gives a series of graphs, and NetworkX is said to be skipped when absent", async () => {
  const { stdout, stderr, status } = await compare(["prices.csv", "--solvers", "networkx", "--json"], { PATH: folder });
  const { groups, methods }: Comparison = JSON.parse(stdout);
  expect(groups).toMatchObject([{ name: "20 stocks", graphs: 10, solvers: [{ solved: 10 }, { skipped: 10 }] }]);
  expect([status, methods.networkx]).toEqual([0, expect.stringMatching(/^skipped/)]);
  expect(stderr).toContain("NetworkX was skipped on 10 graphs: no Python on the PATH has networkx");
});

test("a dash is standard input", async () => {
  const { child, ended } = startSbm(folder, ["compare", "-", "random.clq", "--solvers", "greedy", "--json"]);
  child.stdin.end(HEXAGON);
  const { graphs }: Comparison = JSON.parse((await ended).stdout);
  expect(graphs.map(({ nodes }) => nodes)).toEqual([34, 6]);
});

test("the page plots the result's figures, and keeps names as text", async (context) => {
  const words = ["prices.csv", "--sizes", "5,19,20", "--graphs", "2", "--solvers", "greedy,ils", "--json"];
  const { stdout } = await compare([...words, "--html", "page.html"]);
  expect(read("page.html")).toContain("prices.csv: 2 market graphs of each size");
  const result: Comparison = JSON.parse(stdout.replaceAll('"5 stocks"', JSON.stringify(HOSTILE)));
  const tab = await open(context, await htmlReport(result));
  const [time, size] = [0, 1].map((place) => tab.locator("figure").nth(place).locator("circle"));
  expect([await time.count(), await size.count()]).toEqual([3 * 4, 3 * 3]);
  expect((await hoverTip(size.first())).rows.graphs).toBe(HOSTILE);
  const rows = await cellsOf(tab.locator("#every-graph table").first());
  expect(rows.map((row) => Number(row[3]))).toEqual(result.graphs.map(({ solvers }) => solvers.sbm.size));
  expect(await tab.locator("#who-wins").textContent()).toContain(result.groups[0].findings.join(" "));
  expect(await layoutFaults(tab)).toEqual([]);
});

test.each([
  [["prices.csv", "hexagon.clq", "--sizes", "5"], "graphs are drawn from one FILE, of prices"],
  [["hexagon.clq", "--out", "hexagon.clq"], "also uses that file"],
])("%j is bad usage", async (words, message) => {
  const { status, stderr } = await compare(words);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
