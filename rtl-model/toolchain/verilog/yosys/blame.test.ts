import { expect, test } from "vitest";
import { importText, using, useScratchFolder } from "../test-support/harness.js";
import { blame } from "./blame.js";

useScratchFolder();

const design = (body) => `module top (input clk, rst, clear, input [1:0] a, output [1:0] y);
  inner #(.W(2)) u (clk, rst, clear, a, y);
endmodule
module inner #(parameter W = 1) (input clk, rst, clear, input [1:0] a, output [1:0] y);
  reg [1:0] p, q, r;
  always @(posedge clk or posedge rst) if (rst) r <= 0; else r <= a;
  ${body}
endmodule`;

test.for([
  ["always @(posedge clk or posedge rst) if (rst || clear) p <= 0; else p <= a;", /top.sv:7: [^]*else if \(clear\)/],
  ["always @(posedge clk or posedge rst) begin p <= a; q <= a; if (rst) p <= 3; end", /top.sv:7: [^]*hint: /],
  ["nand g [1:0] (y, a, clear);", /top.sv:7: [^]*generate loop/],
])("what Yosys refuses has a line: %s", async ([body, message], context) => {
  await expect(importText(design(body), using(context))).rejects.toThrow(message);
});

test("any other error gets the line of the module being read, or else the top module's", () => {
  const text = { text: `${design("")}\nwrapper\n`, places: Array(9) };
  const log = "2. Executing AST frontend.\nGenerating RTLIL representation for module `$paramod\\inner\\W=2'.\n";
  expect(blame(text, "odd", log).line).toBe(4);
  expect(blame(text, "odd", `${log}3. Executing JSON backend.\n`).line).toBe(9);
});
