import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../api/cli/test-support/sbm.js";
import { SbmCard } from "../../circuit/card/sbm-card.js";
import { STOCK_MODULES } from "../../circuit/index.js";
import { createDesign } from "../../spec/design/design.js";
import { parametersIn, portsIn } from "../../toolchain/external/scan.js";
import { readSources } from "../../toolchain/external/sources.js";
import { blackBoxFor } from "../../toolchain/hdl/black-box.js";
import { elaborate } from "../../toolchain/hdl/index.js";
import { emitSystemVerilog } from "../../toolchain/systemverilog/emit.js";
import { CardModules } from "../modules/card-modules.js";
import { cardAccess } from "./card-access.js";

const design = createDesign("tiny");
const { files } = emitSystemVerilog(elaborate(SbmCard, design));
const folder = scratchFolder(Object.fromEntries(files));

function sourcesOf(text: string) {
  writeFileSync(join(folder, "edited.sv"), text);
  return readSources({ files: [join(folder, "edited.sv")], libraryDirs: [folder] });
}

function replacing(name: string, edit = (text: string) => text) {
  const sources = sourcesOf(edit(files.get(`${name}.sv`)!));
  const [clock, reset] = ["clk", "rst"].map((port) => (portsIn(sources, name).has(port) ? port : undefined));
  return { [name]: blackBoxFor(STOCK_MODULES[name], sources, name, () => ({ clock, reset })) };
}

test.for(["fw", "te", "mm", "accumulators", "alpha_ramp", "random_states", "mmte", "fifo", "dma_engine"])(
  "the emitted %s, as a black box, leaves the rest of the card as it was",
  (name) => {
    const emitted = emitSystemVerilog(elaborate(SbmCard, design, { replace: replacing(name) }));
    expect([...emitted.files.values()].sort()).toEqual([...files.values()].sort());
  },
);

test("a stated latency lengthens a step by the difference, where the module may have another", () => {
  const stating = (name: string, latency: unknown) =>
    CardModules.of(replacing(name, (text) => `// sbm latency: ${latency}\n${text}`));
  expect(stating("fw", 4).timing(design).lambda).toBe(CardModules.of().timing(design).lambda + 3);
  expect(stating("fw", "variable").doubt(design)).toBeDefined();
  expect(() => stating("fw", -1)).toThrow(/edited.sv:1: a latency is "variable" or from 0/);
  expect(() => stating("fx", "variable").timing(design)).toThrow("the latency of fx may not vary");
  expect(() => stating("controller", 2).timing(design)).toThrow("cannot state a latency");
});

test("Verilog that has lost what the probe reads is refused before it is built", () => {
  const access = (edit?: (text: string) => string) => {
    const netlist = elaborate(SbmCard, design, { replace: replacing("mmte", edit) });
    return cardAccess(design, netlist, emitSystemVerilog(netlist), []);
  };
  expect(
    [...access().memories.keys()]
      .map(({ name }) => name)
      .sort()
      .join(),
  ).toBe("j_mem,j_mem,p_b,p_b,x_b,x_b");
  expect(() => access((text) => text.replace(/\bp_b\b/g, "momenta"))).toThrow("the card's probe reads core.mmte0.p_b");
});

test.for([
  "module m #(parameter int A = f(1, 2), B = 3, localparam C = 4) (input wire clk, input logic [A-1:0] a, b [2], output reg y = 0);",
  "module m (clk, a, b, y); parameter A = 1, B = {2, 3}; input clk; input [3:0] a, /* c, */ b; output y; function f(input z); endfunction",
])("ports and parameters are found in %s", (text) => {
  const sources = sourcesOf(`module other (input q); endmodule\n${text}\nendmodule`);
  expect(Object.fromEntries(portsIn(sources, "m"))).toEqual({ clk: "input", a: "input", b: "input", y: "output" });
  expect(parametersIn(sources, "m")).toEqual(["A", "B"]);
});
