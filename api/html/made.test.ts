import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { page } from "../../reports/html/kit/index.js";
import { copiedCommand, runCopied } from "../../reports/html/test-support/command.js";
import { textFaults } from "../../reports/html/test-support/text-faults.js";
import { someOf, thoroughTest } from "../../testbench/test-support/effort.js";
import { HEXAGON, ROOT, runSbm, scratchFolder } from "../cli/test-support/sbm.js";
import { estimate, htmlReport, loadProblem, mis, solve, solveStream, syntheticMarket } from "../index.js";
import { estimateMade, solveMade, streamMade } from "./made.js";

const AWKWARD = `it's "a" $HOME; \`x\`\t株.clq`;
const { tickers, dates, prices } = syntheticMarket({ stocks: 12, years: 1 });
const rows = dates.map((date, day) => [date, ...prices[day]].join(","));

const folder = scratchFolder({
  [AWKWARD]: HEXAGON,
  "hexagon.clq": HEXAGON,
  "cut.txt": "4 4\n1 2 3\n2 3 -1\n3 4 2\n4 1 5\n",
  "prices.csv": [["Date", ...tickers].join(","), ...rows].join("\n"),
  "my wall.mjs": readFileSync(join(ROOT, "api/test-support/stored/wall-1.js"), "utf8"),
  "my board.json": '{ "version": 1, "title": "Mine", "extends": "alveo-u250" }',
  "design.json": '{ "version": 1, "spins": 16, "pr": 2, "pc": 4, "pb": 2, "format": "fixed", "jBits": 8 }',
});

const words = (line: string) => line.split(" ").map((word) => word.replace("AWKWARD", AWKWARD).replace("_", " "));
const pageOf = (section) => page({ title: "", subtitle: "", sections: [section] });
const textOf = (html: string) => html.replace(/<(script|style)>.*?<\/\1>/gs, "").replace(/(<[^>]*>|\s)+/g, " ");

/** All but real time, and the way in which things were asked for. */
const figuresOf = (result) =>
  JSON.parse(JSON.stringify(result), (key, value) => (["wallMs", "source", "given"].includes(key) ? undefined : value));

const JOB = "--design tiny --runs 2 --steps 60 --engine fast --workers 1";

thoroughTest(
  "the command on a solve's page writes the same page, which has the penalty, the goal and the faults",
  async () => {
    const line = `solve ${folder}/AWKWARD ${JOB} --penalty 3 --inject flipped-upload --device ${folder}/my_board.json --html a.html`;
    expect((await runSbm(folder, words(line))).stderr).not.toContain("error");
    const html = readFileSync(join(folder, "a.html"), "utf8");
    expect(textFaults(html)).toEqual([]);
    expect(textOf(html)).toMatch(/1 fault injected.*flipped-upload: bit.*goal maximize penalty 3 /);
    await runCopied(html, folder, "--html b.html");
    expect(readFileSync(join(folder, "b.html"), "utf8")).toBe(html);
  },
);

const MADE = { solve: solveMade, estimate: estimateMade, stream: streamMade };

test.for(
  someOf([
    `stream hexagon.clq cut.txt ${JOB} --jobs 5 --seed 4 --rate 900 --no-keep-j --inject random --toggle-rate 0.125`,
    `solve AWKWARD ${JOB} --auto --polish --problem clique --set algorithm=heated-dsb --gamma 0.3`,
    `solve hexagon.clq ${JOB} --tune-trials 4 --auto --eta 0.3 --inject random --retries 9`,
    `solve hexagon.clq ${JOB} --tune-trials 4 --reward 1.5 --host d5005-scripted --host-set launchUs=18.9`,
    `solve prices.csv ${JOB} --theta 0.1 --from ${dates[30].slice(0, 7)} --to ${dates[200].slice(0, 7)} --host ideal`,
    `solve cut.txt ${JOB} --minimize --design design.json --device my_board.json --host-set toCardGBps=null`,
    `solve hexagon.clq ${JOB} --replace fw=my_wall.mjs --engine rtl --activity-windows 4`,
    `solve --demo ${JOB} --theta 0.3 --problem clique --set clockMHz=max --set fpgas=2 --set spins=32`,
    "estimate --design tiny --size 9 --density 0.3 --host d5005-compiled --jobs 7 --changes h --interval 0.2 --paths 2",
    "estimate --design fpl2019 --device alveo-u280 --set dmaClockMHz=250 --set jMemory=ddr4 --runs 1 --steps 5 --toggle-rate 0.2",
    `stream --demo ${JOB} --jobs 3 --auto --set jBanks=2 --replace fw=my_wall.mjs`,
  ]),
)("the copied command gives the result of %s", async (line) => {
  const { stdout, stderr } = await runSbm(folder, words(`${line} --json`));
  const result = JSON.parse(stdout);
  expect(result.version, stderr).toBe(1);
  const replace = line.includes("--replace") ? { fw: "my wall.mjs" } : undefined;
  const html = pageOf(MADE[words(line)[0]](result, { input: result.source?.input, replace }));
  expect(textFaults(html)).toEqual([]);
  expect(figuresOf(JSON.parse(await runCopied(html, folder))), copiedCommand(html)).toEqual(figuresOf(result));
});

const API = { design: "tiny", engine: "fast", workers: 1 } as const;

thoroughTest("a page from the API has the command, and a polished value heads it when no run is valid", async () => {
  const source = await loadProblem(join(folder, AWKWARD), { problem: "clique" });
  const result = await solve(source.problem, {
    ...API,
    steps: 100,
    dt: 1.5,
    eta: 3,
    penalty: 1.01,
    polish: true,
    inject: ["flipped-upload"],
  });
  const html = await htmlReport(result, { source });
  expect(textFaults(html)).toEqual([]);
  expect(textOf(html)).toContain("Best clique size, polished 2 derived repaired on the host; 0 of 10 runs valid");
  expect(textOf(html)).toMatch(/1 fault injected.*flipped-upload: bit.*goal maximize penalty 1.01 /);
  expect(figuresOf(JSON.parse(await runCopied(html, process.cwd())))).toEqual(figuresOf(result));
});

test("where no command gives the result, the page says why", async () => {
  const { problem, input } = await loadProblem(join(folder, "hexagon.clq"));
  const stream = async (jobs) =>
    streamMade(
      await solveStream(
        jobs.map((job) => ({ problem, runs: 1, steps: 5, ...job })),
        API,
      ),
      { input },
    );
  const timing = await estimate({ design: "tiny" });
  const sections = {
    "each round with the next seed": await stream([{ seed: 1 }, { seed: 1 }]),
    "in turn": await stream([{}, { seed: 1, problem: mis({ nodes: 2, edges: [] }) }]),
    "arrival times of their own": await stream([{}, { seed: 1, arrivalMs: 3 }]),
    "an earlier release": estimateMade({ ...timing, given: undefined }, {}),
    poll: estimateMade({ ...timing, completion: "poll" }, {}),
  };
  for (const [reason, section] of Object.entries(sections)) {
    expect([copiedCommand(pageOf(section)), textOf(pageOf(section))]).toEqual([
      undefined,
      expect.stringContaining(reason),
    ]);
  }
  expect(copiedCommand(pageOf(await stream([{}, { seed: 1 }])))).toContain("--jobs 2");
});
