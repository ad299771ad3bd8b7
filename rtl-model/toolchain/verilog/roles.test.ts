import { expect, test } from "vitest";
import { clockDomain, mainClock } from "../hdl/index.js";
import { importText, simulated, using, useScratchFolder } from "./test-support/harness.js";

useScratchFolder();

const counter = (reset, isLow) => `module top (input clk, input ${reset}, output reg [7:0] n);
  always @(posedge clk or ${isLow ? "negedge" : "posedge"} ${reset}) if (${isLow ? "!" : ""}${reset}) n <= 0; else n <= n + 1;
endmodule`;

test("a reset's level follows from its name, unless a register says otherwise", async (context) => {
  const levels = { rst_n_i: true, rstn_i: true, resetb: true, i_nrst: true, rst_btn: false, reset_i: false };
  for (const [reset, isLow] of Object.entries(levels)) {
    const { simulator, get } = await simulated(await importText(counter(reset, isLow), { ...using(context), reset }));
    simulator.tick(5);
    expect(get("n"), reset).toBe(5);
  }
  await expect(importText(counter("rst", true), using(context))).rejects.toThrow(/top.sv:2: .*state the level/);
});

test("an assertion without a clock is checked at the edges of each", async (context) => {
  const text = `module top (input a_clk, input b_clk, output reg [7:0] a = 0, output reg [7:0] b = 0);
    always @(posedge a_clk) a <= a + 1;
    always @(posedge b_clk) b <= b + 1;
    always @* assert (b != 5);
  endmodule`;
  const clock = { a_clk: mainClock, b_clk: clockDomain("b", { ratio: 4 }) };
  const { simulator } = await simulated(await importText(text, { ...using(context), clock }));
  expect(() => simulator.tick(10)).toThrow(/top.sv:4: .* cycle 5 of the clock "b"/);
});
