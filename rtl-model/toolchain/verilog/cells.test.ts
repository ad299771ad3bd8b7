/** Every kind of cell that Yosys can give, against Icarus on random stimuli. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range } from "../../support/basics/numbers.js";
import { COMBINATIONAL_CELLS } from "./graph/combinational.js";
import { importVerilog } from "./import.js";
import { expectAsInIcarus, FRONTENDS, using, written, useScratchFolder } from "./test-support/harness.js";

useScratchFolder();

const path = written({
  "operators.sv": readFileSync(new URL("test-support/operators.sv", import.meta.url)),
  "state.sv": readFileSync(new URL("test-support/state.sv", import.meta.url)),
  "words.hex": `// a comment\r\n${range(12)
    .map((k) => (4099 * k + 5).toString(16))
    .join("\r\n")}\r\n@e beef\r\n`,
});

for (const frontend of FRONTENDS) {
  test.for(["operators.sv", "state.sv"])(`read_${frontend} gives what Icarus does for %s`, async (file, context) => {
    const module = await importVerilog(path(file), using(context, frontend));
    await expectAsInIcarus(context, module, [path(file)], { cycles: 600 });
  });
}

const SYNTHESES = {
  "word-level optimisation": "opt -keepdc; memory -nomap -nordff; opt -keepdc",
  "clocked read ports": "opt -keepdc; memory_dff; memory_share; opt -keepdc; memory_collect",
  "gates and flip-flops": "memory -nordff; opt -keepdc; techmap; opt -fast -keepdc",
};

test.for(Object.keys(SYNTHESES))("a netlist after %s still does", async (kind, context) => {
  const { yosys } = using(context);
  const script = `read_verilog -sv state.sv; hierarchy -top state; proc; ${SYNTHESES[kind]}; write_json out.json`;
  // Beyond the end of a memory, these passes are free to do anything.
  const text = readFileSync(path("state.sv"), "utf8").replace("offset [3:12]", "offset [0:15]");
  const own = written({ "state.sv": text, "words.hex": readFileSync(path("words.hex")) });
  execFileSync(yosys, ["-q", "-p", script], { cwd: own(), stdio: "pipe" });
  await expectAsInIcarus(context, await importVerilog(own("out.json")), [own("state.sv")]);
});

/** Rows of a cell's type, its parameters, and the widths of its inputs and outputs. */
function cellTable() {
  const rows = [];
  const shapes = [
    [5, 3, 8],
    [3, 5, 2],
    [7, 4, 7],
  ];
  for (const [A, B, Y] of shapes) {
    for (const sign of [0, 1]) {
      const unary = { A_SIGNED: sign, A_WIDTH: A, Y_WIDTH: Y };
      const binary = { ...unary, B_SIGNED: sign, B_WIDTH: B };
      const add = (names, parameters, inputs, outputs = { Y }) =>
        rows.push(...names.split(" ").map((name) => [`$${name}`, parameters, inputs, outputs]));
      add("not pos neg reduce_and reduce_or reduce_xor reduce_xnor reduce_bool logic_not", unary, { A });
      add(
        "and or xor xnor add sub mul div mod divfloor modfloor lt le gt ge eq ne eqx nex logic_and logic_or",
        binary,
        { A, B },
      );
      add("shl shr sshl sshr", { ...binary, B_SIGNED: 0 }, { A, B });
      add("shift shiftx", { ...binary, A_SIGNED: 0 }, { A, B });
      add("pow", binary, { A, B });
      add("alu", binary, { A, B, CI: 1, BI: 1 }, { X: Y, Y, CO: Y });
    }
  }
  const WIDTH = 3;
  rows.push(
    ["$mux", { WIDTH }, { A: 3, B: 3, S: 1 }, { Y: 3 }],
    ["$pmux", { WIDTH, S_WIDTH: 1 }, { A: 3, B: 3, S: 1 }, { Y: 3 }],
    ["$demux", { WIDTH, S_WIDTH: 2 }, { A: 3, S: 2 }, { Y: 12 }],
    ["$slice", { OFFSET: 2, A_WIDTH: 7, Y_WIDTH: 3 }, { A: 7 }, { Y: 3 }],
    ["$concat", { A_WIDTH: 2, B_WIDTH: 3 }, { A: 2, B: 3 }, { Y: 5 }],
    ["$lut", { WIDTH, LUT: "8'b10010110" }, { A: 3 }, { Y: 1 }],
    ["$sop", { WIDTH, DEPTH: 2, TABLE: "12'b100001_001000" }, { A: 3 }, { Y: 1 }],
    ["$fa", { WIDTH }, { A: 3, B: 3, C: 3 }, { X: 3, Y: 3 }],
    ["$lcu", { WIDTH }, { P: 3, G: 3, CI: 1 }, { CO: 3 }],
    ["$equiv", {}, { A: 1, B: "A" }, { Y: 1 }],
    [
      "$macc",
      { A_WIDTH: 9, B_WIDTH: 2, Y_WIDTH: 8, CONFIG_WIDTH: 20, CONFIG: "20'b000_010_10_100_011_01_0011" },
      { A: 9, B: 2 },
      { Y: 8 },
    ],
  );
  const gates = {
    "BUF NOT": "A",
    "AND NAND OR NOR XOR XNOR ANDNOT ORNOT": "AB",
    "AOI3 OAI3": "ABC",
    "AOI4 OAI4": "ABCD",
    "MUX NMUX": "ABS",
  };
  const bitsNamed = (ports) => Object.fromEntries([...ports].map((port) => [port, 1]));
  for (const [names, ports] of Object.entries({
    ...gates,
    MUX4: "ABCDST",
    MUX8: "ABCDEFGHSTU",
    MUX16: "ABCDEFGHIJKLMNOPSTUV",
  })) {
    rows.push(...names.split(" ").map((name) => [`$_${name}_`, {}, bitsNamed(ports), { Y: 1 }]));
  }
  for (const level of [0, 1]) {
    const flop = (name, ...controls) => {
      const values = controls.filter((port) => port.endsWith("RST")).map((port) => [`${port}_VALUE`, "3'b101"]);
      const parameters = Object.fromEntries([...controls.map((port) => [`${port}_POLARITY`, level]), ...values]);
      const inputs = Object.fromEntries(controls.map((port) => [port, 1]));
      rows.push([`$${name}`, { WIDTH, CLK_POLARITY: 1, ...parameters }, { CLK: "clk", D: 3, ...inputs }, { Q: 3 }]);
    };
    const enabled = (name, ...controls) => [flop(name, ...controls), flop(`${name}e`, ...controls, "EN")];
    for (const [name, ...controls] of [["dff"], ["sdff", "SRST"], ["adff", "ARST"]]) enabled(name, ...controls);
    flop("sdffce", "SRST", "EN");
    // The models heed only the edges of these controls, so they get pulses of one cycle.
    const pulse = (k, width = 1) => `{${width}{pulses[${k}] == ${level}}}`;
    const polarities = (...ports) =>
      Object.fromEntries(
        [["CLK", 1], ...ports.map((port) => [port, level])].map(([port, value]) => [`${port}_POLARITY`, value]),
      );
    for (const EN of [[], ["EN"]]) {
      const common = { CLK: "clk", D: 3, ...bitsNamed(EN) };
      const e = EN.length > 0 ? "e" : "";
      rows.push(
        [`$aldff${e}`, { WIDTH, ...polarities("ALOAD", ...EN) }, { ...common, ALOAD: pulse(0), AD: "held" }, { Q: 3 }],
        [
          `$dffsr${e}`,
          { WIDTH, ...polarities("SET", "CLR", ...EN) },
          { ...common, SET: pulse(0, 3), CLR: pulse(1, 3) },
          { Q: 3 },
        ],
      );
    }
    const [p, n] = level ? "PN" : "NP";
    rows.push(
      [`$_ALDFFE_P${p}${n}_`, {}, { C: "clk", D: 1, E: 1, L: pulse(0), AD: "held[0]" }, { Q: 1 }],
      [`$_DFFSRE_P${p}${p}${n}_`, {}, { C: "clk", D: 1, E: 1, S: pulse(0), R: pulse(1) }, { Q: 1 }],
    );
    const gateLevel = { DFF_P: "", [`DFFE_P${p}`]: "E", [`DFF_P${p}${level}`]: "R", [`DFFE_P${p}1${n}`]: "RE" };
    const synchronous = { [`SDFF_P${p}1`]: "R", [`SDFFE_P${n}${level}${p}`]: "RE", [`SDFFCE_P${p}1${n}`]: "RE" };
    for (const [name, ports] of Object.entries({ ...gateLevel, ...synchronous })) {
      rows.push([`$_${name}_`, {}, { C: "clk", ...bitsNamed(`D${ports}`) }, { Q: 1 }]);
    }
  }
  return rows;
}

const NEWER_CELLS = [
  // Yosys 0.23 has this cell, but its model of it is wrong.
  ["$bmux", { WIDTH: 3, S_WIDTH: 2 }, { A: 12, S: 2 }, { Y: 3 }],
  ["$buf", { WIDTH: 3 }, { A: 3 }, { Y: 3 }],
  ["$bwmux", { WIDTH: 3 }, { A: 3, B: 3, S: 3 }, { Y: 3 }],
  ["$bweqx", { WIDTH: 3 }, { A: 3, B: 3 }, { Y: 3 }],
  [
    "$macc_v2",
    {
      ...{
        NPRODUCTS: 2,
        NADDENDS: 1,
        A_WIDTHS: "32'h00020003",
        B_WIDTHS: "32'h00030002",
        C_WIDTHS: "16'h4",
        Y_WIDTH: 8,
      },
      ...{ PRODUCT_NEGATED: "2'b10", ADDEND_NEGATED: "1'b1", A_SIGNED: "2'b01", B_SIGNED: "2'b01", C_SIGNED: "1'b1" },
    },
    { A: 5, B: 5, C: 4 },
    { Y: 8 },
  ],
];

/** Each cell takes its inputs from one random word. */
function moduleOf(rows) {
  const outputs = [];
  const instances = rows.map(([type, parameters, inputs, results], row) => {
    let taken = row % 7;
    const ports = {};
    for (const [port, width] of Object.entries(inputs)) {
      ports[port] =
        typeof width === "string" ? (ports[width] ?? width) : `noise[${(taken += width) - width} +: ${width}]`;
    }
    for (const [port, width] of Object.entries(results)) {
      outputs.push(`output [${width - 1}:0] ${(ports[port] = `${type.slice(1)}_${row}_${port}`)}`);
    }
    const list = (table) => Object.entries(table).map(([key, value]) => `.${key}(${value})`);
    return `\\${type} ${list(parameters).length > 0 ? `#(${list(parameters)})` : ""} u${row} (${list(ports)});`;
  });
  return `module cells (input clk, input rst, input [31:0] noise, ${outputs.join(", ")});
    reg [2:0] held = 0;
    reg [1:0] pulses = 0;
    always @(posedge clk) begin
      held <= noise[2:0];
      pulses <= pulses != 0 || &noise[4:3] ? 2'd0 : noise[4:3];
    end
    ${instances.join("\n")}\nendmodule\n`;
}

test.for([
  ["verilog", cellTable()],
  ["slang", NEWER_CELLS],
])("each cell does what its model in the Yosys for read_%s does", async ([frontend, rows], context) => {
  const { yosys } = using(context, frontend);
  const program = realpathSync(spawnSync("which", [yosys], { encoding: "utf8" }).stdout.trim());
  const models = ["simlib.v", "simcells.v"]
    .map((name) => readFileSync(join(program, "../../share/yosys", name), "utf8"))
    .join("\n");
  const isUsed = (model) => [...rows, ["$bmux"]].some(([type]) => model.startsWith(`module \\${type} `));
  const own = written({
    "cells.v": moduleOf(rows),
    // The models of some cells build on those of others.
    "models.v": models
      .match(/^module [^]*?^endmodule/gm)
      .filter(isUsed)
      .join("\n"),
  });
  execFileSync(yosys, ["-q", "-p", "read_verilog -icells cells.v; proc; write_json cells.json"], { cwd: own() });
  await expectAsInIcarus(context, await importVerilog(own("cells.json")), [own("cells.v"), own("models.v")], {
    cycles: 300,
  });
});

test("the table leaves out no cell but the tri-states, which are refused", () => {
  const tried = [...cellTable(), ...NEWER_CELLS].map(([type]) => type);
  expect(COMBINATIONAL_CELLS.filter((type) => !tried.includes(type))).toEqual(["$tribuf", "$_TBUF_"]);
});
