import { expect, test } from "vitest";
import { runSbm, scratchFolder } from "../test-support/sbm.js";

const pairs = [...Array(49).keys()].map((k) => [1 + Math.floor(k / 7), 1 + (k % 7)]).filter(([i, j]) => i < j);
/** A complete graph whose header counts each edge from both ends. */
const folder = scratchFolder({ "k7.col": `p edge 7 42\n${pairs.map(([i, j]) => `e ${i} ${j}\n`).join("")}` });
const MACHINE = "--design tiny --set clockMHz=900";

test.for([
  [`solve k7.col ${MACHINE} --vcd run.vcd --vcd-from 99999999`, 4],
  [`compare k7.col ${MACHINE} --solvers greedy`, 2],
  [`sweep k7.col ${MACHINE} --vary pc=2,4`, 2],
  [`backtest --demo ${MACHINE} --runs 2 --steps 200 --from 2005-10`, 1],
  [`estimate ${MACHINE}`, 1],
])("every warning that sbm %s prints is in its result", async ([line, least]) => {
  const { stdout, stderr } = await runSbm(folder, [...line.split(" "), "--json"]);
  const printed = [...stderr.matchAll(/^warning: (.*)/gm)].map(([, warning]) => warning);
  expect(printed.length, stderr).toBeGreaterThanOrEqual(least);
  expect(JSON.parse(stdout).warnings).toEqual(printed);
});

test("--auto solves what the paper's values cannot, and says how to repeat it", async () => {
  const { stdout, stderr } = await runSbm(folder, "solve k7.col --engine fast --auto".split(" "));
  expect(stdout).toMatch(/independent set of 1 node\nAuto .*--penalty\s+1\.5/s);
  expect(stderr).not.toContain("--auto");
});
