import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isThorough, thoroughTest } from "../../../testbench/test-support/effort.js";
import { mockSite } from "../../studies/runner/test-support/mock-site.js";
import { HEXAGON, MAIN, runSbm, scratchFolder } from "../test-support/sbm.js";

const FILE = "it's a $ring.clq";
const folder = scratchFolder({ [FILE]: HEXAGON });
const GRID = "--no-default-space --design tiny --set format=fixed --vary pc=2,4 --steps 200 --runs 8 --workers 1";
const search = (more: string, env?: Record<string, string>) =>
  runSbm(folder, ["search", FILE, ...`${GRID} ${more}`.split(" ")], env);

thoroughTest("the printed command and design file rerun the winner", async () => {
  const more = "--target 3 --vary penalty=3 --auto --vary launchUs=1,9 --host ideal --budget 4 --objective latencyMs";
  const { status, stdout, stderr } = await search(`${more} --out result.json`);
  expect(status, stderr).toBe(0);
  const { best } = JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
  const [, file, command] = /^Design file\n {2}(.*)\nRerun\n {2}(.*)$/m.exec(stdout)!;
  expect(stdout).toContain(`is ${Number((100 * best.deviceShare).toPrecision(3))}% full, counting any shell`);
  const [{ seeds, trials, successes }] = best.evidence.problems;
  const script = `sbm() { "$NODE" "$MAIN" "$@"; }; ${command} --json --out job.json >/dev/null
    echo "$DESIGN" > card.json; ${command.replace(/( --set \S+)+/, " --design card.json")} --json --seed ${seeds[0]} --runs ${trials}`;
  const env = { NODE: process.execPath, MAIN, DESIGN: file };
  const confirmed = JSON.parse(execFileSync("/bin/sh", ["-c", script], { cwd: folder, env, encoding: "utf8" }));
  const { design, host, latency, parameters } = JSON.parse(readFileSync(join(folder, "job.json"), "utf8"));

  expect([design, confirmed.design, host, latency.totalMs]).toEqual([
    best.design,
    best.design,
    best.host,
    best.latency.totalMs,
  ]);
  expect({ ...parameters, penalty: 3 }).toEqual({ ...best.parameters, seed: 0 });
  expect(command).toContain("--penalty 3");
  expect(confirmed.runs.filter(({ valid, value }) => valid && value >= 3)).toHaveLength(successes);
});

test("a miss has status 1 and writes no design, and Slurm gives the same result", async () => {
  const local = await search("--target 4 --budget 3 --json --save-design none.json");
  expect([local.status, JSON.parse(local.stdout).best]).toEqual([1, null]);
  if (isThorough) {
    const site = mockSite(folder, {});
    const sent = await search("--target 4 --budget 3 --json --executor slurm", { PATH: site.path });
    expect([sent.stdout, site.arrays().length]).toEqual([local.stdout, 2]);
  }
  expect(readdirSync(folder).filter((name) => /checkpoint|none/.test(name))).toEqual([]);
});

test("bad input has status 2", async () => {
  const { status, stderr } = await search("--budget 9");
  expect([status, stderr]).toEqual([2, expect.stringContaining("--target")]);
});
