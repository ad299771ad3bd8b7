/** Stock modules that were emitted and put back, and modules written by hand, as the fast engine and the resource count see them. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SbmCard } from "../../circuit/card/sbm-card.js";
import { createDesign } from "../../spec/design/design.js";
import { elaborate } from "../../toolchain/hdl/index.js";
import { countResources } from "../../toolchain/resources/netlist-resources.js";
import { emitSystemVerilog } from "../../toolchain/systemverilog/emit.js";
import { importVerilog, verilogReplacement } from "../../toolchain/verilog/import.js";
import {
  FRONTENDS,
  importText,
  using,
  written,
  useScratchFolder,
} from "../../toolchain/verilog/test-support/harness.js";
import { CardModules } from "../modules/card-modules.js";
import { programOf } from "./program/extract.js";

useScratchFolder();

const WALL = readFileSync(new URL("../../../examples/verilog/wall.sv", import.meta.url), "utf8");

const emitted = (design) => Object.fromEntries(emitSystemVerilog(elaborate(SbmCard, design)).files);
function costOf(design, replace?) {
  const { resources, clock } = countResources(elaborate(SbmCard, design, { replace }));
  return [resources, clock.delayNs];
}

test.for([
  ["fp32", "te", "fw", "adder_tree", "accumulators"],
  ["fixed", "te", "multipliers"],
])("in %s, unedited modules cost and compute what the stock ones do", async ([format, ...names], context) => {
  using(context);
  const design = createDesign("tiny", { format });
  const path = written(emitted(design));
  for (const name of names) {
    const replace = { [name]: verilogReplacement(path(`${name}.sv`)) };
    expect(costOf(design, replace), name).toEqual(costOf(design));
    expect(programOf(design, CardModules.of(replace)).key, name).toBe(programOf(design, CardModules.of()).key);
  }
});

test("a RAM in banks keeps its blocks and their registers", async (context) => {
  using(context);
  const design = createDesign({ spins: 128, pr: 2, pc: 16, pb: 1 });
  const [stock] = costOf(design);
  const [own] = costOf(design, { mm: verilogReplacement(written(emitted(design))("mm.sv")) });
  expect([stock.ramBlocks > 0, own.ramBlocks, own.registers]).toEqual([true, stock.ramBlocks, stock.registers]);
});

test("our library is found without its files, and a unit that was edited is taken at its word", async (context) => {
  using(context);
  const design = createDesign("tiny");
  const files = emitted(design);
  const operatorsWith = (all) =>
    elaborate(SbmCard, design, { replace: { fp: verilogReplacement(written(all)("fp.sv")) } })
      .nodes.filter(({ scope }) => [scope.moduleName, scope.parent?.moduleName].includes("fp"))
      .map(({ operator }) => operator);
  expect(operatorsWith({ "fp.sv": files["fp.sv"] })).toContain("fmul");
  const edited = files["sbm_fp32_mul.sv"].replace(/assign y = .*;/, "assign y = a_i ^ b_i;");
  const operators = operatorsWith({ ...files, "sbm_fp32_mul.sv": edited });
  expect(["xor", "fmul"].map((operator) => operators.includes(operator))).toEqual([true, false]);
});

test("another operator in an emitted module gives another kernel", async (context) => {
  using(context);
  const design = createDesign("tiny");
  const path = written({ "fx.sv": emitted(design)["fx.sv"].replace("sbm_fp32_sub", "sbm_fp32_add") });
  const program = programOf(design, CardModules.of({ fx: verilogReplacement(path("fx.sv")) }));
  expect([program.isStock.te, program.updates.length]).toEqual([false, 1]);
});

test.for(FRONTENDS)("read_%s's slices of flat vectors become lanes", async (frontend, context) => {
  const design = createDesign("tiny", { format: "fixed", pr: 8 });
  const replace = { fw: await importText(WALL, using(context, frontend)) };
  expect(programOf(design, CardModules.of(replace)).updates.length).toBe(1);
  const { nodes } = elaborate(SbmCard, design, { replace });
  const own = nodes.filter(({ scope }) => scope.moduleName === "bouncing_wall");
  const lanesOf = (kind) => own.filter(({ operator }) => operator === kind).map(({ type }) => type.lanes);
  // In each of two units.
  expect([lanesOf("lt"), lanesOf("sub")]).toEqual([
    [8, 8, 8, 8],
    [8, 8],
  ]);
});

test("a latency that cannot be derived is stated in a comment, and checked", async (context) => {
  const design = createDesign("tiny", { format: "fixed" });
  const smoothing = WALL.replace("x_q <= x_i;", "if (valid_i) x_q <= x_i ^ (x_q & 1);");
  const timingWith = async (comment) =>
    CardModules.of({ fw: await importText(`// sbm latency: ${comment}\n${smoothing}`, using(context)) }).doubt(design);
  expect(await timingWith(2)).toBeUndefined();
  await expect(timingWith(3)).rejects.toThrow(/top\.sv:1: .*after 2 clocks, but 3 are declared/);
});

test("a module within the user's Verilog cannot be replaced as well", async (context) => {
  const design = createDesign("tiny");
  const path = written(emitted(design));
  const replace = { te: verilogReplacement(path("te.sv")), fw: await importVerilog(path("fw.sv"), using(context)) };
  expect(() => elaborate(SbmCard, design, { replace })).toThrow(/fw cannot be replaced within your te/);
});
