/** What `read_verilog` gets wrong unless it is reworded. */
import { describe, expect, test } from "vitest";
import { importVerilog } from "../import.js";
import { expectAsInIcarus, FRONTENDS, importText, using, written, useScratchFolder } from "../test-support/harness.js";

useScratchFolder();

const SIGNS = `module scaled #(parameter signed A = 4'hd, B = 4'he, parameter C = 4'hd, parameter signed F = 1)
  (input [7:0] c, output [15:0] a, b, d, e, output reg spare = 0);
  always @* spare = c[F];
  localparam signed D = 8'hfd;
  localparam E = D * 2;
  assign a = $signed(c) * A, b = $signed(c) * B + D[1], d = $signed(c) * C, e = $signed(c) * E + D;
endmodule
module top (input clk, input rst, input [7:0] c, output [63:0] plain, given);
  localparam signed A = 3'h5;
  scaled u (c, plain[15:0], plain[31:16], plain[47:32], plain[63:48], );
  scaled #(.A(8'h81), .B(A)) v (c, given[15:0], given[31:16], given[47:32], given[63:48], );
endmodule`;

const LOADS = `module top (input clk, input rst, input [2:0] c, output [7:0] filled, apart, patched);
  reg [7:0] f [0:7], a [0:7], p [0:7];
  integer i;
  initial begin
    for (i = 0; i < 8; i = i + 1) f[i] = 7;
    $readmemh("four.hex", f, 0, 3);
    f[1] = 9;
    a[2] = 5;
  end
  initial $readmemh("four.hex", a, 0, 3);
  initial begin $readmemh("four.hex", p, 0, 3); p[2] = 8; end
  assign filled = f[c], apart = a[c], patched = p[c];
endmodule`;

describe.for(FRONTENDS)("with read_%s", (frontend) => {
  test.for([
    ["signed parameters without a range", SIGNS],
    ["$readmemh among other initial values", LOADS],
  ])("%s are as in Icarus", async ([, text], context) => {
    const file = written({ "top.sv": text, "four.hex": "1 2 3 4\n" })("top.sv");
    await expectAsInIcarus(context, await importVerilog(file, using(context, frontend)), [file]);
  });
});

test("a task's inout argument is refused where it would be lost", async (context) => {
  const text = `module top (input [7:0] a, output reg [7:0] y);
    task increment(inout [7:0] p); p = p + 1; endtask
    always @* begin y = a; increment(y); end
  endmodule`;
  await expect(importText(text, using(context))).rejects.toThrow(/top.sv:2: .*inout argument/);
});
