import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { needProgram } from "../../../testbench/test-support/needs.js";
import {
  bit,
  bits,
  createDesign,
  defineModule,
  elaborate,
  emitSystemVerilog,
  SbmCard,
  signed,
  vector,
} from "../../index.js";
import { Awkward } from "./test-support/awkward.js";
import { Clocks, Extremes } from "./test-support/extremes.js";
import { randomBatch } from "./test-support/batch.js";
import { inScratchFolder, writeFiles } from "../../support/programs/run.js";

const card = (settings) => elaborate(SbmCard, createDesign(settings));

/** All that the program prints, and its status unless that is 0. */
function printedBy(context, program, argumentsFor, build, floats = "gates") {
  needProgram(context, program);
  const { top, files } = emitSystemVerilog(build(), { floats });
  const sources = [...files.keys()].filter((name) => name.endsWith(".sv"));
  return inScratchFolder(async (cwd) => {
    await writeFiles(cwd, files);
    const options = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 };
    const { stdout, stderr, status } = spawnSync(program, argumentsFor(top, sources), options);
    return `${stdout}${stderr}${status === 0 ? "" : `status ${status}`}`;
  });
}

// Leaving loops rolled saves time and hides no warning.
const lint = (top, sources) => ["--lint-only", "-Wall", "--unroll-stmts", "1", "--top-module", top, ...sources];
const compile = (top, sources) => ["-g2012", "-s", top, "-o", "out.vvp", ...sources];
const yosys = (script) => (top, sources) => ["-p", `read_verilog -sv ${sources.join(" ")}; ${script(top)}`];

const NETLISTS = [
  ["the default card", () => card({}), "dpi"],
  ["the smallest card", () => card({ spins: 1, pr: 1, pc: 1, pb: 1, tags: 1, resultRuns: 1, ramLatency: 1 }), "gates"],
  [
    "a card of uneven sizes",
    () => card({ spins: 100, pr: 4, pc: 32, pb: 2, tePipelines: 2, broadcastLatency: 0 }),
    "gates",
  ],
  [
    "a card with float operators beside loops of its own",
    () => card({ spins: 16, pr: 2, pc: 4, pb: 2, format: "bf16", jBits: 5, algorithm: "heated-dsb" }),
    "gates",
  ],
  ["a fixed-point card", () => card({ spins: 16, pr: 2, pc: 4, pb: 2, format: "fixed", algorithm: "gbsb" }), "gates"],
  ["a card that streams J", () => card({ spins: 21, pr: 2, pc: 4, pb: 2, jMemory: "ddr4" }), "dpi"],
  ["awkward names and shapes", () => elaborate(Awkward), "gates"],
  ["the widest integers and long loops", () => elaborate(Extremes), "gates"],
  ["several clocks", () => elaborate(Clocks), "gates"],
];

test.for(NETLISTS)("Verilator's lint has nothing to say of %s", async ([, netlist, floats], context) => {
  expect(await printedBy(context, "verilator", lint, netlist, floats)).toBe("");
});

test.for(NETLISTS)("Icarus compiles %s without a warning", async ([, netlist], context) => {
  expect(await printedBy(context, "iverilog", compile, netlist)).toBe("");
});

test("Verilator's lint has nothing to say of random netlists", async (context) => {
  // These circuits do use one signal as a synchronous and as an asynchronous reset.
  const relaxed = (top, sources) => [...lint(top, sources), "-Wno-SYNCASYNCNET"];
  expect(await printedBy(context, "verilator", relaxed, () => randomBatch(40))).toBe("");
});

test("Icarus has nothing to say of random netlists", async (context) => {
  expect(await printedBy(context, "iverilog", compile, () => randomBatch(40))).toBe("");
});

test("Yosys synthesizes a small card, with no latch, loop or assertion, and J in RAM", async (context) => {
  const script = (top) =>
    `synth -top ${top} -run :fine; check -assert; select -assert-count 1 mm_j_mem/t:$mem_v2 mm_j_mem/r:RD_CLK_ENABLE=1'1 %i; ` +
    "select -assert-none t:$dlatch t:$assert t:$cover; techmap; stat";
  const printed = await printedBy(context, "yosys", yosys(script), () =>
    card({ spins: 4, pr: 1, pc: 2, pb: 1, tags: 2 }),
  );
  expect(printed.match(/^(ERROR|Warning).*|status \S+$/gm)).toBeNull();
  expect(printed).toMatch(/=== design hierarchy ===[^]*\$_XOR_ +\d{4}/);
});

test.for(["old", "new"])(
  "Yosys maps a RAM of mixed widths that reads %s data to block RAM",
  async (collision, context) => {
    const Ram = defineModule("ram", (m) => {
      const store = m.memory("store", { word: vector(4, bits(16)), depth: 256, readLatency: 2, collision });
      store.write(m.input("to", bits(10)), m.input("data", bits(16)), m.input("write", bit));
      return { q: m.output("q", store.read(m.input("from", bits(8)))) };
    });
    const printed = await printedBy(
      context,
      "yosys",
      yosys((top) => `synth_ice40 -top ${top} -run :map_ffram; stat`),
      () => elaborate(Ram),
    );
    expect(printed).toMatch(/SB_RAM40_4K +4\n/);
  },
);

test("Yosys reads awkward names and random netlists", async (context) => {
  const read = yosys((top) => `hierarchy -check -top ${top}; proc; check -assert`);
  for (const netlist of [() => elaborate(Awkward), () => elaborate(Clocks), () => randomBatch(6)]) {
    expect((await printedBy(context, "yosys", read, netlist)).match(/ERROR.*|status \S+$/gm)).toBeNull();
  }
});

test("Yosys reads signed arithmetic that goes straight into a delay line or a memory", async (context) => {
  const Signed = defineModule("signed_ports", (m) => {
    const [a, b, at] = [m.input("a", signed(8)), m.input("b", signed(8)), m.input("at", bits(3))];
    const store = m.memory("store", { word: signed(16), depth: 8, readLatency: 1 });
    store.write(at, a.mul(b), m.input("enable", bit));
    const results = [a.mul(b), a.shr(at), a.div(3), a.rem(3), a.mul(b).reinterpret(bits(16)), store.read(at)];
    return Object.fromEntries(results.map((result, k) => [`y${k}`, m.output(`y${k}`, result.delay(2))]));
  });
  const read = yosys((top) => `hierarchy -top ${top}`);
  expect(await printedBy(context, "yosys", read, () => elaborate(Signed))).not.toMatch(/ERROR|status \d/);
});
