import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { needProgram } from "../../../../testbench/test-support/needs.js";
import { written, useScratchFolder } from "../test-support/harness.js";
import { Preprocessor } from "./preprocessor.js";
import { tokenize } from "./tokens.js";

useScratchFolder();

const read = (file) => new Preprocessor(new Map([["GIVEN", "7"]]), []).read(file);

const MACROS = String.raw`
'define EMPTY
'define WIDTH 8 // not a part of it
'define ADD(a, b = 1) ((a) + \
   (b))
'define JOINED(x) reg_''x''_q
'define QUOTED(x) '"x is '\'"x'\'"'"
'define SPACED (1)
'define HEADER "inner.vh"
'include 'HEADER
'ifdef GIVEN
  'ifndef WIDTH no 'elsif INNER yes_'GIVEN 'else neither 'endif
'else
  'define WIDTH 9
  'UNDEFINED
'endif
a = 'ADD('ADD(1, {2, 3}),
  f(4, "5,)")) 'EMPTY; /* 'WIDTH */ b = "'WIDTH";
'JOINED(sum) 'QUOTED(p) 'SPACED \odd'name  'ADD(9)
'undef WIDTH
'ifdef WIDTH gone 'endif last
`.replaceAll("'", "`");

test("macros expand as in Verilator, and each token keeps its line", (context) => {
  needProgram(context, "verilator");
  const path = written({ "top.sv": MACROS, "inner.vh": "\n`define INNER\nincluded\n" });
  const tokens = read(path("top.sv"));
  const expanded = execFileSync("verilator", ["-E", "-P", "-DGIVEN=7", `-I${path()}`, path("top.sv")], {
    encoding: "utf8",
  });
  const joined = (list) => list.map(({ text }) => text).join("");
  expect(joined(tokens)).toBe(joined(tokenize(expanded, "")));
  const placeOf = (word) =>
    tokens.filter(({ text }) => text === word).map(({ file, line }) => `${file.slice(path().length)}:${line}`);
  expect(["included", "b", "reg_sum_q", "last"].flatMap(placeOf)).toEqual([
    "/inner.vh:3",
    "/top.sv:18",
    "/top.sv:19",
    "/top.sv:21",
  ]);
});

test.for([
  ["\n`NOTHING", "2: the macro `NOTHING is not defined"],
  ["`define A `A x\n`A", "2: `A leads back to itself"],
  ['`include "top.sv"', "1: `include leads back to itself"],
  ['\n`include "absent.vh"', "2: cannot find the included file absent.vh"],
  ["\n`ifdef A\n", "2: this `ifdef has no `endif"],
  ["`endif", "1: this `endif follows no `ifdef"],
  ["`define F(a) a\n`F(1, 2)", "2: `F takes 1 argument, not 2"],
  ["\n/* open", "2: this comment is never closed"],
])("%j is refused", ([text, message]) => {
  expect(() => read(written({ "top.sv": text })("top.sv"))).toThrow(`top.sv:${message}`);
});
