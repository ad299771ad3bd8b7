/** The commands that the pages of studies offer, run through a shell. */
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { copiedCommand, runCopied, runLine } from "../../reports/html/test-support/command.js";
import { textFaults } from "../../reports/html/test-support/text-faults.js";
import { someOf } from "../../testbench/test-support/effort.js";
import { ROOT, runSbm, scratchFolder } from "../cli/test-support/sbm.js";
import { htmlReport } from "../index.js";
import { dimacsText } from "../inputs/readers/problems/dimacs-writer.js";
import { randomGraph } from "../solving/heuristics/test-support/graphs.js";
import { asCsv, editableMarket } from "../studies/portfolio/test-support/markets.js";

const stored = (name: string) => readFileSync(join(ROOT, "api/test-support/stored", name), "utf8");
const market = editableMarket(8);
const awkward = (name: string) => `-it's a $(b) <b>"${name}`;
const FILES = {
  "graph.clq": dimacsText(randomGraph(14, 0.4, 1)),
  "other.clq": dimacsText(randomGraph(14, 0.3, 2)),
  "wall.mjs": stored("wall-1.js"),
  "part.json": '{ "version": 1, "title": "Part", "extends": "stratix10-sx2800", "shell": {} }',
  "card.json": JSON.stringify({ version: 1, spins: 16, pr: 2, pc: 4, pb: 2, device: awkward("part.json") }),
  "prices.csv": asCsv(market),
  "index.csv": asCsv(editableMarket(1, 1, 2)),
  "caps.csv": ["ticker,shares", ...market.tickers.map((ticker, place) => `${ticker},${place + 1}`)].join("\n"),
};
const folder = realpathSync(
  scratchFolder(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [awkward(name), text]))),
);

/** In `line`, @NAME stands for that file's absolute path. */
async function run(line: string) {
  const words = line.split(" ").map((word) => word.replace(/@([\w.]+)/g, (_, name) => join(folder, awkward(name))));
  const { status, stdout, stderr } = await runSbm(folder, [
    ...words,
    "--workers",
    "1",
    "--json",
    "--html",
    "page.html",
  ]);
  expect(status, stderr).toBeLessThan(2);
  const html = readFileSync(join(folder, "page.html"), "utf8");
  const { document } = parseHTML(html);
  expect([textFaults(html), html.includes(folder), document.querySelector("b")]).toEqual([[], false, null]);
  const copied = (within: string) => [...document.querySelectorAll(`${within} code`)].map((code) => code.textContent!);
  return { result: plain(stdout), html, copied };
}

/** Without what may differ: real time, and the folders of the files. */
function plain(json: string) {
  const isReal = (key: string) => /^(simulation|\w*[wW]allMs|\w+AtMs|request|sources?|designFile)$/.test(key);
  const local = json.replaceAll(`${folder}/`, "").replaceAll("./-it", "-it");
  return JSON.parse(local, (key, value) => (isReal(key) ? undefined : value));
}

const again = async (html: string) => plain(await runCopied(html, folder, "--workers 1 --json"));
const alone = async (line: string) => plain(await runLine(line, folder));

const costsOf = ({ design, host, latency, energy }) => {
  return { design, host, ms: [latency.totalMs, latency.rangeMs], mJ: energy?.totalMJ };
};
const validValues = ({ runs }) => runs.filter(({ valid }) => valid).map(({ value }) => value);

const MACHINE = "--design @card.json --set clockMHz=150 --host d5005-compiled --host-set launchUs=18.9";

test.for(
  someOf(
    [
      `@graph.clq --problem clique ${MACHINE} --replace fw=@wall.mjs --vary toCardGBps=4,null --vary seed=1:5 --where seed>4 --runs 3 --steps 40 --dt 0.3 --penalty 3 --toggle-rate 0.3 --jobs 5 --rate 900 --changes h --target 2 --waive fit,clock --objectives max(dsp,1),mean`,
      "--vary design=tiny,@card.json --vary host=ideal,d5005-scripted --host-set roundTripNs=700 --set clockMHz=max --vary replace.fw=stock,@wall.mjs --vary device=alveo-u250,@part.json --size 9 --density 0.2 --runs 3",
      "@graph.clq --design tiny --vary algorithm=bsb,gbsb --vary eta=0.1,default --tune-trials 4 --runs 2 --steps 30",
      "--demo --theta 0.3 --design tiny --vary spins=16,32 --auto --runs 2 --steps 60",
    ],
    (line) => line.includes("--tune"),
  ),
)("sweep %s, and its last row alone", async (line) => {
  const { result, html, copied } = await run(`sweep ${line}`);
  expect(await again(html)).toEqual(result);

  const point = result.points.at(-1);
  const commands = copied(`#picked [data-key="${point.index}"]`);
  expect(commands).toHaveLength(point.quality && point.throughput ? 2 : 1);
  for (const command of commands) {
    const single = await alone(command);
    expect(costsOf(single)).toEqual(costsOf(point));
    if (command.startsWith("sbm estimate")) {
      expect([single.resources, single.fits]).toEqual([point.resources, point.fits]);
      expect(single.throughput?.jobsPerSecond).toBe(point.throughput?.jobsPerSecond);
      continue;
    }
    const values = validValues(single);
    expect(point.parameters).toMatchObject(single.parameters);
    expect(single.problem).toMatchObject(result.problem);
    expect(point.quality).toMatchObject({
      validRuns: values.length,
      best: values.length > 0 ? Math.max(...values) : null,
    });
  }
});

test.for(
  someOf(
    [
      `@graph.clq @other.clq --problem maxcut --target 12,8 ${MACHINE} --no-default-space --vary pc=2,4 --vary roundTripNs=1000,800 --runs 8 --steps 100 --budget 8 --confidence 0.5 --seed 3 --where dsp>0 --objective latencyMs`,
      "@graph.clq --target 14 --design tiny --no-default-space --vary replace.fw=stock,@wall.mjs --penalty 3 --steps 50 --budget 3",
      "--demo --stocks 12 --target 2 --budget 6 --set format=fixed",
    ],
    (line) => line.includes("replace.fw"),
  ),
)("search %s, and its winner or nearest miss alone", async (line) => {
  const { result, html, copied } = await run(`search ${line}`);
  expect(await again(html)).toEqual(result);

  const shown = result.best ?? result.nearestMiss;
  const [designFile, ...commands] = copied(result.best ? "#winner" : "#nearest-miss");
  expect(commands).toHaveLength(result.problems.length + 1);
  const estimate = await alone(commands.pop()!);
  expect([costsOf(estimate), estimate.resources]).toEqual([costsOf(shown), shown.resources]);
  const solved = await alone(commands.pop()!);
  expect([solved.design, solved.host, solved.problem.edges]).toEqual([
    shown.design,
    shown.host,
    result.problems.at(-1).edges,
  ]);
  expect({ penalty: solved.problem.penalty, ...solved.parameters }).toMatchObject(shown.parameters);
  expect(shown.design).toMatchObject(plain(designFile));
  for (const runnerUp of result.runnersUp.slice(0, 1)) {
    expect(costsOf(await alone(copied('#picked [data-key="2"]').at(-1)!))).toEqual(costsOf(runnerUp));
  }
});

test.for(
  someOf([
    `@prices.csv ${MACHINE} --window 6 --rebalance 2 --cost 0.3% --theta 0.4,-0.1 --weights ivw --min-stocks 2 --index @index.csv --caps @caps.csv --difr 2001-08:2001-10 --date-order ymd --runs 2 --steps 80 --auto --seed 4`,
    "--demo --design tiny --replace fw=@wall.mjs --from 2005-09 --runs 2 --steps 50 --dt 0.3 --cross-check 1 --universe survivors",
  ]),
)("backtest %s", async (line) => {
  const { result, html } = await run(`backtest ${line}`);
  expect(await again(html)).toEqual(result);
});

test.for(
  someOf([
    `@graph.clq @other.clq --problem clique --penalty 3 ${MACHINE} --solvers greedy --runs 2 --steps 40 --dt 0.3 --seed 2`,
    "@prices.csv --sizes 5,7 --graphs 2 --theta 0.4 --design tiny --solvers greedy --tune-trials 2 --steps 30 --seed 2",
    "--demo --design tiny --replace fw=@wall.mjs --graphs 1 --solvers greedy --auto --steps 30",
  ]),
)("compare %s", async (line) => {
  const { result, html } = await run(`compare ${line}`);
  const rerun = await again(html);
  expect({ ...rerun, groups: undefined }).toEqual({ ...result, groups: undefined });
});

test.for(["sweep", "backtest", "compare"])(
  "a stored %s gets no command that might give other figures",
  async (name) => {
    const html = await htmlReport(JSON.parse(stored(`${name}-1.json`)));
    expect([copiedCommand(html), textFaults(html)]).toEqual([undefined, []]);
    expect(html).toMatch(/an earlier release.*<dt>toCardGBps<\/dt><dd>5.45/s);
  },
);
