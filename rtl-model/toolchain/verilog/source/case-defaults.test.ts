import { join } from "node:path";
import { expect, test } from "vitest";
import { needProgram } from "../../../../testbench/test-support/needs.js";
import { inScratchFolder, writeFiles } from "../../../support/programs/run.js";
import { elaborate } from "../../hdl/index.js";
import { createSimulator } from "../../simulation/simulator.js";
import { importVerilog } from "../import.js";

const CASES = `module top (input [1:0] s, output reg [3:0] defaulted, unknown, bare, guarded);
  always @* begin
    defaulted = 9;
    unknown = 'bx;
    (* full_case *) case (s) 0: begin defaulted = 1; unknown = 1; end 1: begin defaulted[1:0] = 2; unknown = 2; end endcase
    (* full_case *) case (s) 0: bare = 1; 1: bare = 2; endcase
    if (s == 3) guarded = 7;
    (* full_case *) case (s) 0: guarded = 1; 1: guarded = 2; endcase
  end
endmodule`;

test("a full_case that matches nothing leaves the defaults, as in a simulator, and is no latch without them", async (context) => {
  needProgram(context, "yosys");
  const top = await inScratchFolder(async (folder) => {
    await writeFiles(folder, new Map([["top.v", CASES]]));
    return importVerilog(join(folder, "top.v"), { cache: false });
  });
  const simulator = await createSimulator(elaborate(top));
  const at = (s, names) => (simulator.probe("s").set(s), names.map((name) => simulator.probe(name).get()));
  expect(at(1, ["defaulted", "unknown", "bare", "guarded"])).toEqual([10, 2, 2, 2]);
  expect(at(2, ["defaulted", "unknown"])).toEqual([9, 0]);
});
