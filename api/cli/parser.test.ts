import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { HEXAGON, runSbm, scratchFolder } from "./test-support/sbm.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const sbm = (line: string) => runSbm(folder, line.split(" "));

test.for([
  ["solve hexagon.clq --set steps=100", "steps is no design key; use --steps"],
  ["solve hexagon.clq --runs", "--runs needs a value"],
  ["solve hexagon.clq --out report.html", "give --html report.html"],
  ["solve hexagon.clq --maximize=1", "--maximize takes no value"],
  ["compare hexagon.clq -- other.clq", "nothing may follow --"],
  ["solve --demo --sheet 2", "takes no --sheet"],
  ["estimate 512", "did you mean --size 512?"],
  ["estimate --out -", "needs a path, not -"],
  ["emit", "--out is needed"],
  ["emit --design tiny --out -", "needs a path, not -"],
  ["emit --design tiny --out hexagon.clq", "cannot write hexagon.clq: it is a file, not a folder"],
  ["estimate --polish", "unknown option --polish (it belongs to solve)\n"],
  ["solve --vcd-max 1", "did you mean --vcd-max-mb?"],
  ["bindings", "c, python or command"],
  ["bindings pyton", "did you mean python?"],
])("sbm %s says what to type, and writes nothing", async ([line, message]) => {
  const { status, stdout, stderr } = await sbm(line);
  expect([status, stdout, readdirSync(folder)]).toEqual([2, "", ["hexagon.clq"]]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/See sbm.*See sbm/s);
});

test("sbm help COMMAND is that command's help", async () => {
  expect((await sbm("help sweep")).stdout).toMatch(/^sbm sweep .*Examples:/s);
});
