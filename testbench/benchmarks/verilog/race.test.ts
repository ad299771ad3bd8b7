import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { inScratchFolder, writeFiles } from "../../../rtl-model/support/programs/run.js";
import { needProgram } from "../../test-support/needs.js";

/** With `slip`, Verilator alone adds 1 in a single cycle. */
const design = (slip) => `module sums (input ck, input clear_n, input [69:0] a, input b, output reg [69:0] sum);
  reg [15:0] age = 0;
  always @(posedge ck) age <= age + 1;
\`ifdef VERILATOR
  wire slip = ${Number(slip)} && age == 1234;
\`else
  wire slip = 0;
\`endif
  always @(posedge ck or negedge clear_n) if (!clear_n) sum <= 0; else sum <= sum + (b ? a : 0) + slip;
endmodule`;

test.for([false, true])(
  "the benchmark takes any design, and gives figures only if both sides agree (slip: %s)",
  async (slip, context) => {
    needProgram(context, "verilator");
    needProgram(context, "yosys");
    const { stdout } = await inScratchFolder(async (folder) => {
      await writeFiles(folder, new Map([["sums.v", design(slip)]]));
      const wiring = ["--top", "sums", "--clock", "ck", "--reset-n", "clear_n", "--reset-every", "500"];
      const words = ["--file", join(folder, "sums.v"), ...wiring, "--cycles", "3000"];
      return spawnSync(process.execPath, ["dist/testbench/benchmarks/main.js", ...words], { encoding: "utf8" });
    });
    expect(/sums, imported .* x Verilator[^]*first cycle .* x sooner/.test(stdout)).toBe(!slip);
    expect(stdout.includes("the simulators disagree")).toBe(slip);
  },
);
