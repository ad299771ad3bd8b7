import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { describeFailure } from "../../failures.js";
import { HEXAGON, MAIN, scratchFolder } from "../test-support/sbm.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const read = (path) => readFileSync(join(folder, path), "utf8");
const SOLVE = "sbm solve hexagon.clq --problem maxcut --design tiny --engine fast --steps 20";

function shell(line) {
  const script = `set -o pipefail; sbm() { "$0" "$MAIN" "$@"; }; ${line}`;
  const env = { PATH: process.env.PATH, MAIN };
  return spawnSync("bash", ["--norc", "-c", script, process.execPath], { cwd: folder, env, encoding: "utf8" });
}

test
  .skipIf(!existsSync("/dev/full"))
  .for(
    someOf([
      "sbm --help > /dev/full",
      "sbm estimate --design tiny > /dev/full",
      "sbm estimate --design tiny --out /dev/full",
      "sbm sweep --design tiny --vary pc=2,4 --workers 1 --csv - > /dev/full",
      `${SOLVE} --trace-file /dev/full`,
      "sbm serve < /dev/null > /dev/full",
    ]),
  )("%s ends with status 2 and one line", (line) => {
  const { status, stderr } = shell(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: cannot write .*: the disk is full\n$/)]);
});

thoroughTest("standard output that is cut short is a failure, even in its last write", () => {
  const { status, stderr } = shell("ulimit -f 1; sbm sweep --design tiny --vary pc=1:64 --workers 1 --csv - > cut.csv");
  expect([status, stderr]).toEqual([2, expect.stringContaining("cannot write to standard output")]);
});

test.for([
  ["| head -c 1", 0, /^$/],
  ["1< hexagon.clq", 2, /^error: cannot write to standard output/],
])("with --json %s, the file is still written whole", ([redirection, status, stderr]) => {
  const ended = shell(`${SOLVE} --runs 2000 --json --out ${status}.json ${redirection}`);
  expect([ended.status, ended.stderr]).toEqual([status, expect.stringMatching(stderr)]);
  expect(JSON.parse(read(`${status}.json`)).runs).toHaveLength(2000);
});

thoroughTest("a trace may be piped to a reader that leaves early", () => {
  expect(shell(`${SOLVE} --runs 2000 --trace-file /dev/stdout | head -c 1`)).toMatchObject({ status: 0, stderr: "" });
});

test("a write-protected file is not replaced", (context) => {
  // Root may write to any file, unless it gives up that right.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) needProgram(context, "setpriv");
  const asOwner = isRoot ? "setpriv --bounding-set -dac_override --inh-caps -dac_override" : "";
  writeFileSync(join(folder, "kept.json"), "old");
  chmodSync(join(folder, "kept.json"), 0o444);
  const { status, stderr } = shell(`${asOwner} "${process.execPath}" "${MAIN}" estimate --design tiny --out kept.json`);
  expect([status, stderr, read("kept.json")]).toEqual([2, expect.stringContaining("permission was denied"), "old"]);
});

thoroughTest("emit that runs out of room leaves no new folder, and an old one as it was", () => {
  mkdirSync(join(folder, "old"));
  writeFileSync(join(folder, "old/sbm_card.f"), "old");
  for (const out of ["old/new/rtl", "old"]) {
    const { status, stderr } = shell(`ulimit -f 8; sbm emit --design tiny --overwrite --out ${out}`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("limit on a file's size")]);
    expect([readdirSync(join(folder, "old")), read("old/sbm_card.f")]).toEqual([["sbm_card.f"], "old"]);
  }
});

test.skipIf(!existsSync("/dev/full"))("a full disk under a working file is reported like any other", () => {
  expect.assertions(1);
  try {
    writeFileSync("/dev/full", "text");
  } catch (error) {
    expect(describeFailure(error)).toMatchObject({ exitStatus: 2, message: expect.stringContaining("disk is full") });
  }
});
