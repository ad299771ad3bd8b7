import { expect, test } from "vitest";
import { cosimulate } from "../../../../testbench/cosim/cosimulate.js";
import { needProgram } from "../../../../testbench/test-support/needs.js";
import { bits, defineModule, elaborate } from "../../hdl/index.js";
import { createVerilatorSimulator } from "../../verilator/simulator.js";
import { importVerilog } from "../../verilog/import.js";
import { simulated, using, written, useScratchFolder } from "../../verilog/test-support/harness.js";
import { emitSystemVerilog } from "../emit.js";

useScratchFolder();

const rom = (name, more = "") => `module rom #(parameter FILE = "") (output [7:0] q);
  reg [7:0] words [0:0];
  initial $readmemh(${name}, words); ${more}
  assign q = words[0];
endmodule`;

test("files for $readmem reach Icarus and Verilator, whether text, macro or parameter names them", async (context) => {
  needProgram(context, "iverilog");
  needProgram(context, "verilator");
  const path = written({
    ...{ "a/rom.v": rom('"rom.hex"'), "a/rom.hex": "\uFEFF11\r\n", "b/rom.v": rom('"rom.hex"'), "b/rom.hex": "22\n" },
    ...{ "c/rom.v": rom("FILE"), "c/sub/x y.hex": "33\n", "d/rom.v": rom("`ROM"), "inc/rom.hex": "44\n" },
  });
  const options = {
    a: {},
    b: {},
    c: { parameters: { FILE: "sub/x y.hex" } },
    d: { defines: { ROM: '"rom.hex"' }, includeDirs: [path("inc")] },
  };
  const names = Object.keys(options);
  const roms = await Promise.all(
    names.map((name) => importVerilog(path(`${name}/rom.v`), { ...using(context), ...options[name] })),
  );
  const Top = defineModule("roms", (m) =>
    Object.fromEntries(names.map((name, k) => [name, m.output(name, m.instance(`u${k}`, roms[k], undefined, {}).q)])),
  );
  const { simulator } = await simulated(Top);
  expect(await cosimulate(simulator, { tool: "icarus" }, () => simulator.tick(2))).toEqual({ cycles: 2, signals: 4 });

  const verilated = await createVerilatorSimulator(simulator.netlist);
  const found = names.map((name) => verilated.probe(name).get());
  await verilated.close();
  expect(found).toEqual([0x11, 0x22, 0x33, 0x44]);
}, 120_000);

test("other strings are left alone, and a file that cannot be copied is told of", () => {
  const emitted = (text) => {
    const path = written({ "rom.v": text, "sub/a.hex": "1", "sub/log.txt": "" });
    const Box = defineModule("rom", (m) => {
      const q = m.output("q", bits(8));
      m.blackBox({ files: [path("rom.v")] });
      return { q };
    });
    return emitSystemVerilog(elaborate(Box));
  };
  const log = 'integer f = $fopen("sub/log.txt"); // "sub/log.txt"';
  const { files, headers, warnings } = emitted(rom('"sub/a.hex"', log));
  expect([files.get("rom.v"), [...headers], warnings]).toEqual([rom('"a.hex"', log), [["a.hex", "1"]], []]);
  expect(emitted(rom('{"sub/", FILE}')).warnings).toEqual([expect.stringMatching(/rom.v:3: .* from parts/)]);
  expect(emitted(rom('"b.hex"')).warnings).toEqual([expect.stringMatching(/rom.v:3: .*"b.hex" is not found/)]);
});
