import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HEXAGON, runSbm, scratchFolder } from "../test-support/sbm.js";

const folder = scratchFolder({ "<b>.clq": HEXAGON });
const sbm = (line: string) => runSbm(folder, `${line} --design tiny`.split(" "));

test.for([
  ["solve <b>.clq --engine fast", "&lt;b&gt;.clq: ", "Oscillator paths"],
  ["estimate", "Estimate for 16 spins", "Bottleneck"],
  ["sweep <b>.clq --vary pc=2,4 --workers 1", "&lt;b&gt;.clq: ", "Pareto front"],
])("%s writes its page, and leaves the JSON as it is", async ([command, ...texts]) => {
  const { status, stdout } = await sbm(`${command} --html page.html --json`);
  expect([status, JSON.parse(stdout).paths]).toEqual([0, undefined]);
  for (const text of texts) expect(readFileSync(join(folder, "page.html"), "utf8")).toContain(text);
});

test.for([
  ["solve missing.clq --html nowhere/page.html", "its folder does not exist"],
  ["solve <b>.clq --html <b>.clq", "also uses that file"],
  ["estimate --size 99 --out same --html same", "also uses that file"],
  ["sweep missing.clq --vary pc=2,4 --html .", "it is a folder"],
])("%s is refused before the work", async ([command, message]) => {
  const { status, stdout, stderr } = await sbm(command);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});
