import { afterEach, expect, test, vi } from "vitest";
import { bits, counter, createSimulator, defineModule, elaborate, signed, vector } from "../../rtl-model/index.js";
import { needProgram } from "../test-support/needs.js";
import { cosimulate } from "./cosimulate.js";

const Ramp = defineModule("ramp", (m) => {
  const count = counter(m, "count_q", bits(8), { increment: m.constant(bits(1), 1) });
  m.assert("below_200", count.lt(200));
  const offsets = m.input("offsets_i", vector(5, signed(9)));
  return { sums_o: m.output("sums_o", offsets.addWrap(count.extend(signed(9)).broadcast(5))) };
});

async function replayRamp(options, statement) {
  const simulator = await createSimulator(elaborate(Ramp));
  const edit = (files) => files.set("ramp.sv", statement(files.get("ramp.sv")));
  return cosimulate(simulator, { ...options, edit }, () => {
    simulator.probe("offsets_i").set([0, 1, 2, -100, 4]);
    simulator.tick(50);
  });
}

const flipInCycle = (cycle, value) => (text) =>
  text.replace(/(sums_o\[9 \* i \+: 9\] =)(.*);/, `$1 ($2) ^ (count_q == ${cycle} && i >= 3 ? ${value} : 9'd0);`);

afterEach(() => vi.unstubAllEnvs());

test.for([
  ["verilator", "verilator", 49, "9'd1", "expected -51 (0x1cd), but verilator gives -52 (0x1cc)"],
  ["icarus", "iverilog", 0, "9'b0x0", "expected -100 (0x19c), but icarus gives unknown bits (1100111x0)"],
])(
  "%s reports the first difference by signal, lane and cycle",
  async ([tool, program, cycle, value, values], context) => {
    needProgram(context, program);
    expect(await replayRamp({ tool }, flipInCycle(cycle, value))).toEqual({
      cycles: cycle + 1,
      signals: 1,
      mismatch: `sums_o[3] differs in cycle ${cycle}: ${values}`,
    });
  },
);

test.for([
  ["verilator", "verilator"],
  ["icarus", "iverilog"],
])("an emitted assertion fires in %s", async ([tool, program], context) => {
  needProgram(context, program);
  const { mismatch } = await replayRamp({ tool }, (text) => text.replace("8'd200", "8'd20"));
  expect(mismatch).toBe(`assertion below_200 fails in ${tool} alone, in cycle 20`);
});

test("a replay that stops early is no pass", async (context) => {
  needProgram(context, "iverilog");
  const stop = (text) => text.replace("endmodule", "always @(posedge clk) if (count_q == 9) $finish;\nendmodule");
  await expect(replayRamp({ tool: "icarus" }, stop)).rejects.toThrow("icarus did not replay all 50 cycles");
});

test.for([
  ["verilator", "sudo apt-get install verilator make g++"],
  ["icarus", "cannot run iverilog, vvp; on Debian or Ubuntu: sudo apt-get install iverilog"],
  ["questa", 'the tool must be verilator or icarus, not "questa"'],
])("without %s the error says what to do", async ([tool, advice]) => {
  vi.stubEnv("PATH", import.meta.dirname);
  await expect(replayRamp({ tool }, String)).rejects.toThrow(advice);
});

test("a misspelt option is refused", async () => {
  await expect(replayRamp({ tool: "icarus", signal: ["count_q"] }, String)).rejects.toThrow("did you mean signals?");
});

test("Icarus is not asked for DPI calls, and a simulator that has run is not recorded", async (context) => {
  await expect(replayRamp({ tool: "icarus", floats: "dpi" }, String)).rejects.toThrow("Icarus has no DPI");
  needProgram(context, "iverilog");
  const simulator = await createSimulator(elaborate(Ramp));
  simulator.tick();
  await expect(cosimulate(simulator, { tool: "icarus" }, () => {})).rejects.toThrow("starts at power-up");
});
