/** No vendor's tool runs here. slang holds the code to IEEE 1800, and the rest is held to what the vendors document. */
import { expect, test } from "vitest";
import { needProgram, needSlang, needSlangLint } from "../../../testbench/test-support/needs.js";
import { bit, bits, createDesign, defineModule, elaborate, emitSystemVerilog, SbmCard, vector } from "../../index.js";
import { inScratchFolder, run, writeFiles } from "../../support/programs/run.js";
import { Awkward } from "./test-support/awkward.js";
import { randomBatch } from "./test-support/batch.js";
import { Clocks, Extremes } from "./test-support/extremes.js";

const smallCard = () => elaborate(SbmCard, createDesign({ spins: 4, pr: 1, pc: 2, pb: 1, tags: 2, resultRuns: 1 }));

function readBy(yosys, netlist, script) {
  const { top, files } = emitSystemVerilog(netlist);
  return inScratchFolder(async (folder) => {
    await writeFiles(folder, files);
    return run(yosys, ["-p", script([...files.keys()].join(" "), top)], folder);
  });
}

test.for([
  ["a small card", smallCard],
  ["several clocks", () => elaborate(Clocks)],
  ["random netlists", () => randomBatch(8)],
])("Yosys's read_slang takes %s, with its checks, and has no warning", async ([, netlist], context) => {
  const script = (sources, top) => `read_slang --no-synthesis-define --top ${top} ${sources}`;
  expect(await readBy(needSlang(context), netlist(), script)).toContain("0 errors, 0 warnings");
});

function linted(context, { top, files }) {
  const slang = needSlangLint(context);
  return inScratchFolder(async (folder) => {
    await writeFiles(folder, files);
    return run(slang, ["--top", top, ...[...files.keys()].filter((name) => name.endsWith(".sv"))], folder);
  });
}

test.for([
  ["the default card", () => elaborate(SbmCard, createDesign()), "gates"],
  ["a card with DPI calls", smallCard, "dpi"],
  ["awkward names and shapes", () => elaborate(Awkward), "gates"],
  ["the widest integers and long loops", () => elaborate(Extremes), "gates"],
  ["random netlists", () => randomBatch(40), "gates"],
])("slang finds %s legal", async ([, netlist, floats], context) => {
  needSlangLint(context);
  expect(await linted(context, emitSystemVerilog(netlist(), { floats }))).toContain("0 errors, 0 warnings");
});

test("slang would refuse a RAM that is cleared at power-up and written in always_ff", async (context) => {
  const { top, files } = emitSystemVerilog(smallCard());
  const edited = new Map(files).set("mm_j_mem.sv", files.get("mm_j_mem.sv").replaceAll("always @", "always_ff @"));
  await expect(linted(context, { top, files: edited })).rejects.toThrow("cannot be written to by any other process");
});

test("Yosys sees the assertions when it reads for a proof, and only then", async (context) => {
  needProgram(context, "yosys");
  for (const [flags, count] of [
    ["-formal", 3],
    ["", 0],
  ]) {
    const script = (sources, top) =>
      `read_verilog -sv ${flags} ${sources}; hierarchy -top ${top}; proc; flatten; select -count ${top}/t:$assert`;
    expect(await readBy("yosys", elaborate(Clocks), script)).toContain(`\n${count} objects.`);
  }
});

const Huge = defineModule("huge", (m) => {
  const address = m.input("address", bits(25));
  const deep = m.memory("deep", { word: bit, depth: 2 ** 25, readLatency: 1 });
  deep.write(address, address.bit(0), address.bit(1));
  const banked = m.memory("banked", { word: vector(6000, bit), depth: 2, readLatency: 1, init: [0, 1] });
  banked.write(address, deep.read(address), address.bit(1));
  m.output("y", banked.read(address.bit(0)).toFloat());
  m.output("quotient", m.input("a", bits(6000)).div(7));
  return {};
});

/** With parameters at their largest. */
function roundsOf(loop) {
  const [, first, condition, step = 1] = /= (\w+); (.*); \w+(?:\+\+| \+= (\d+))\)/.exec(
    loop.replace(/LANES/g, 65536).replace(/CYCLES/g, 1024),
  );
  const [end, span] = condition.match(/\b\d+\b/g).map(Number);
  return (span ?? end - Number(first)) / step;
}

test("the code keeps to what Quartus Standard, VCS and Questa take", () => {
  const netlists = [elaborate(SbmCard, createDesign()), elaborate(Awkward), elaborate(Huge), randomBatch(10)];
  const texts = netlists.flatMap((netlist) => [...emitSystemVerilog(netlist).files.values()]);
  const all = texts.join("");
  expect(all).not.toMatch(/always_ff|for \(genvar/);
  expect(Math.max(...all.match(/^ *for .*/gm).map(roundsOf))).toBe(1024);
  const outsideGenerate = all.replace(/^ *generate$[^]*?endgenerate/gm, "");
  expect(outsideGenerate).not.toMatch(/begin : g_/);
  const checks = /^ *(assert|cover) \(|\$error/m;
  expect(all).toMatch(checks);
  expect(all.replace(/\/\/ altera translate_off[^]*?\/\/ altera translate_on/g, "")).not.toMatch(checks);
});

test("the registers behind a crossing are marked, and no others", () => {
  const text = emitSystemVerilog(elaborate(Clocks)).files.get("clocks.sv");
  const marked = (attribute) =>
    [...text.matchAll(new RegExp(`${attribute}.*\\n *logic (\\w+)`, "g"))].map(([, name]) => name);
  expect(marked("sbm_crossing")).toEqual(["cdc"]);
  expect(marked('ASYNC_REG = "TRUE"')).toEqual(["first_q", "second_q", "delayed_stage0", "delayed_stage1"]);
});

test("each further clock has ports of its own, and a module on one clock serves in any domain", () => {
  const { files, clocks } = emitSystemVerilog(elaborate(Clocks));
  expect(clocks.flatMap(Object.values)).toEqual([
    "clk",
    "rst",
    "fast_clk",
    "fast_rst",
    "slow_side_clk",
    "slow_side_rst",
  ]);
  expect([...files.keys()]).toEqual(["counter.sv", "clocks.sv"]);
  expect(files.get("clocks.sv")).toContain("counter there (.clk(slow_side_clk), .rst(slow_side_rst), ");
});
