import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { HEXAGON, ROOT, runSbm, scratchFolder } from "../test-support/sbm.js";

const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  "=1+1.json": '{ "version": 1, "spins": 16, "pr": 2, "pb": 2, "clockMHz": 50 }',
});
const sweep = (line: string, env?: Record<string, string>) => runSbm(folder, ["sweep", ...line.split(" ")], env);
const read = (name: string) => readFileSync(join(folder, name), "utf8");

test("the table, the CSV and the JSON tell of the same points", async () => {
  const grid = "--vary design==1+1.json --vary pc=2:4 --set jBits=4";
  const { status, stdout } = await sweep(`hexagon.clq ${grid} --workers 1 --csv out.csv --out out.json`);
  expect(status).toBe(0);
  const { points, impossible } = JSON.parse(read("out.json"));
  const { data } = Papa.parse(read("out.csv").trim(), { header: true, dynamicTyping: true });
  const rowOf = ({ design, latency, resources, quality, pareto }) => ({
    ...{ design: "'=1+1.json", pc: design.pc, latencyMs: latency.totalMs, ...resources, pareto },
    ...{ mean: quality.mean, successRateLow: quality.successInterval[0], target: 3 },
  });
  expect(data).toMatchObject([
    rowOf(points[0]),
    { pc: 3, dsp: null, impossible: impossible[0].reason },
    rowOf(points[1]),
  ]);

  const rows = stdout.split("\n").filter((line) => /^[* ] +=1\+1\.json/.test(line));
  expect(rows.map((line) => line.startsWith("*"))).toEqual([...points, ...points].map(({ pareto }) => pareto));
  expect(rows[1]).toMatch(new RegExp(`json +4 +${points[1].cycles.perStep} `));
  expect(stdout).toMatch(/Impossible\n {2}pc must be a power of two.*\n {4}design==1\+1.json pc=3\n/);
  expect(stdout).toMatch(/Target +3, the best found in this sweep/);
  expect(stdout).toMatch(/Front .* by least latencyMs, least dsp, least ramBlocks, least logic, most mean/);
  expect(stdout).toMatch(/Means\s+are[^]*TTS\s+is[^]*ETS\s+is/);
});

test("--columns prints one table of the figures and keys that it names, with a stream if one needs it", async () => {
  const columns = "--columns best,pc,resources.logic,macs --columns jobsPerSecond";
  const { stdout } = await sweep(`hexagon.clq --design tiny --vary pc=2,4 --workers 1 ${columns} --out some.json`);
  const [table, summary] = stdout.split("\n\n");
  const [headings, , ...rows] = table.split("\n").map((line) => line.slice(1).trim().replaceAll(",", "").split(/ +/));
  expect(headings).toEqual(["pc", "best", "logic", "macs", "jobs/s"]);
  expect(rows.map((row) => row.map(Number))).toEqual(
    JSON.parse(read("some.json")).points.map(({ design: { pc }, resources, throughput }) => {
      return [pc, 3, resources.logic, 4 * pc, expect.closeTo(throughput.jobsPerSecond, 0)];
    }),
  );
  expect(summary).toMatch(/^Points/);
  expect(summary).not.toMatch(/Means|TTS|ETS/);
});

test("with no point left the status is 1, and the JSON still says why", async () => {
  const { status, stdout } = await sweep("--vary pc=3 --json");
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { points: [], impossible: [{ settings: { pc: 3 } }] }]);
});

test("without sbatch the slurm executor says what it needs", async () => {
  expect(await sweep("--vary pc=4 --executor slurm", { PATH: folder })).toMatchObject({
    status: 2,
    stderr: "error: sbatch is not on the PATH; the slurm executor needs a machine that can submit Slurm jobs\n",
  });
});

test.each([
  ["--vary pc=4 --sbatch time=5", "--sbatch needs --executor slurm"],
  ["--vary pc=4 --columns logik", "did you mean logic?"],
  ["--vary pc=4 --columns mean", "mean needs a problem"],
  ["--vary pc=4 --theta 0.3", "--theta needs a FILE"],
  ["hexagon.clq --vary pc=4 --checkpoint hexagon.clq", "also uses that file"],
])("%s is refused", async (line, message) => {
  expect(await sweep(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

thoroughTest("the example finds a front", () => {
  const { stdout } = spawnSync(process.execPath, ["examples/explore-design.mjs"], { cwd: ROOT, encoding: "utf8" });
  expect(stdout).toMatch(/^best cut found: \d+; 3 impossible points; on the front:\n(pc=\d+ jBits=\d: .*\n){2,}$/);
});
