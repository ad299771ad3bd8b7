import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { bits, type BlackBoxOptions, defineModule, elaborate, latencyOf, vector } from "../../hdl/index.js";
import { countResources } from "../../resources/netlist-resources.js";
import { createSimulator } from "../../simulation/simulator.js";
import { emitSystemVerilog } from "../emit.js";

const folder = mkdtempSync(join(tmpdir(), "sbm external "));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, text: string) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const unit = (name: string, body: string) =>
  `module ${name} (input ck, rst_n, input [7:0] a_i, output [7:0] y_o);\n${body}\nendmodule\n`;

const box = (options: BlackBoxOptions, latency?: number) =>
  defineModule("box", (m) => {
    const [a_i, y_o] = [m.input("a_i", vector(2, bits(4))), m.output("y_o", vector(2, bits(4)))];
    m.blackBox({ clock: "ck", reset: "rst_n", resetActiveLow: true, ...options });
    if (latency !== undefined) m.declareLatency(latency, { from: [a_i], to: [y_o] });
    return { y_o };
  });

const Helper = defineModule("helper", (m) => ({ y_o: m.output("y_o", m.input("a_i", vector(2, bits(4))).not()) }));

const chain = (...parts: ReturnType<typeof box>[]) =>
  defineModule("chain", (m) => {
    const a_i = m.input("a_i", vector(2, bits(4)));
    const y = parts.reduce((value, part, k) => m.instance(`u${k}`, part, undefined, { a_i: value }).y_o, a_i);
    return { y_o: m.output("y_o", y.xor(m.align(a_i, y)[0])) };
  });

test("the user's text is passed through and instantiated, and our modules give way to its names", () => {
  const text = unit("box", '`include "../inc/k.svh"\nhelper h (); // module not_one;\nsbm_delay #(8, 2) d ();');
  const files = [saved("a/box.sv", `\uFEFF${text}`)];
  saved("a/helper.v", "module helper; endmodule");
  saved("inc/k.svh", "localparam K = 1;");
  const options = { files, libraryDirs: [join(folder, "a")], defines: { N: 3 }, parameters: { S: 'a"', W: 1n << 40n } };
  const design = emitSystemVerilog(elaborate(chain(box(options, 0), Helper, box(options, 0))));
  expect([...design.files.keys()]).toEqual([
    "sbm_delay.sv",
    "defines.sv",
    "box.sv",
    "helper.v",
    "undefines.sv",
    "helper_2.sv",
    "chain.sv",
  ]);
  expect(design.files.get("box.sv")).toBe(text.replace("../inc/", ""));
  expect([...design.headers]).toEqual([["k.svh", "localparam K = 1;"]]);
  expect(design.files.get("chain.sv")).toContain(
    `box #(.S("a\\042"), .W(44'h10000000000)) u0 (.ck(clk), .rst_n(!rst), .a_i(a_i), .y_o(u0_y_o));`,
  );
});

test("of two different modules with one name, the second is renamed; a file that both have is shared", () => {
  const common = saved("b/common.sv", "module common; endmodule");
  const [one, two] = ["b/1/box.sv", "b/2/box.sv"].map((name) =>
    saved(name, unit("box", `common c (); // box ${name}`)),
  );
  const { files } = emitSystemVerilog(
    elaborate(chain(box({ files: [common, one] }, 0), box({ files: [common, two] }, 0))),
  );
  expect([...files.keys()]).toEqual(["common.sv", "box.sv", "box_2.sv", "chain.sv"]);
  expect(files.get("box_2.sv")).toBe(unit("box_2", "common c (); // box b/2/box.sv"));
  expect(files.get("chain.sv")).toContain("box_2 u1 (");
});

test("a black box has its declared latency or none, and is refused by what needs its inside", async () => {
  const files = [saved("c/box.sv", `\n${unit("box", "")}`)];
  expect(latencyOf(chain(box({ files }, 2), box({ files }, 3)), undefined)).toBe(5);
  expect(() => elaborate(chain(box({ files })))).toThrow(/cannot be derived[^]*declareLatency/);
  const netlist = elaborate(box({ files }));
  expect(emitSystemVerilog(netlist).files.get("box_top.sv")).toContain("box box (.ck(clk)");
  await expect(createSimulator(netlist)).rejects.toThrow(/box \(.*box.sv:2\) is a black box/);
  expect(() => countResources(netlist)).toThrow(/is a black box/);
  expect(() => elaborate(box({ files, module: "bax" }))).toThrow(/no module "bax" in .*box.sv/);
});

test.for(["sbm_delay", "chain"])("a renamed %s of the user's leaves that file name to ours", (name) => {
  const files = [
    saved("d/box.sv", unit("box", `${name} mine (); sbm_fp32_mul stock ();`)),
    saved(`d/${name}.sv`, `module ${name}; endmodule`),
  ];
  const emitted = emitSystemVerilog(elaborate(chain(box({ files }, 0)))).files;
  expect(emitted.get(`${name}.sv`)).toMatch(new RegExp(`^module ${name} `, "m"));
  expect(emitted.get(`${name}_2.sv`)).toBe(`module ${name}_2; endmodule`);
});
