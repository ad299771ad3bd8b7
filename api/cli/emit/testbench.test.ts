import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { editFile, failsWith, make, PASSES, SAME_LIBRARY } from "../../../testbench/test-support/make.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { wallText } from "../../../testbench/test-support/walls.js";
import { stockBenchNamed } from "../../../dist/testbench/export/stock-bench.js";
import { exportCardBench, loadProblem } from "../../../dist/api/index.js";
import { HEXAGON, runSbm, scratchFolder, SMALL_DESIGN } from "../test-support/sbm.js";
import { checkUsage } from "./usage.js";

const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  // No register has a value at power-up.
  "wall.sv": wallText({ latency: 1 }).replace("valid_q = 1'b0", "valid_q"),
  "bad-wall.sv": wallText({ latency: 1, bug: "momentum-kept" }),
  "bench.mjs": `import { expectEqual } from "sbm-sim/testbench";
export default async ({ dut, clock }) => {
  await clock.reset();
  dut.x_i.set(0x3f800000n);
  dut.p_i.set(7n);
  dut.valid_i.set(1);
  await clock.until(dut.valid_o);
  expectEqual("p", dut.p_o.get(), 7n);
};`,
});
const emit = (out, words) => runSbm(folder, ["emit", "--out", out, "--testbench", ...words.split(" ")], process.env);
const SMALL = SMALL_DESIGN.join(" ");

test.for(["icarus", "verilator"])("in %s the card passes, and fails with one gate changed", async (tool, context) => {
  needProgram(context, tool === "icarus" ? "iverilog" : tool);
  const out = join(folder, tool);
  expect(await emit(out, SMALL)).toMatchObject({ status: 0, stderr: "" });
  expect(make(context, out, tool)).toEqual(PASSES);
  editFile(out, "fw.sv", "(x_i & ", "(x_i | ");
  expect(make(context, out, tool, SAME_LIBRARY)).toEqual(
    failsWith(/cycle \d+, core.mmte\d.te.x_o, lane \d, bit \d+: expected 'h\w{8}/),
  );
  if (tool === "verilator") return;

  const again = await emit(out, SMALL);
  expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining("fw.sv was edited") });
  expect((await emit(out, `${SMALL} --overwrite`)).status).toBe(0);
});

thoroughTest("a problem and its job give the same vectors as the API, and another seed others", async () => {
  const { stdout } = await emit("problem", `hexagon.clq ${SMALL} --steps 3 --runs 1 --seed 5 --json`);
  const { design, testbench } = JSON.parse(stdout);
  const { problem } = await loadProblem(join(folder, "hexagon.clq"));
  const vectorsIn = (out) => readFileSync(join(folder, out, testbench.vectors), "utf8");
  const job = { design, problem, steps: 3, runs: 1 };
  expect(await exportCardBench({ out: join(folder, "api"), ...job, seed: 5 })).toMatchObject(testbench);
  expect(vectorsIn("api")).toBe(vectorsIn("problem"));
  await exportCardBench({ out: join(folder, "api"), ...job, seed: 6 });
  expect(vectorsIn("api")).not.toBe(vectorsIn("problem"));
});

test.for([
  ["the card", `${SMALL} --replace fw=wall.sv`, ["outside ? '0 : p", "p"]],
  ["a stock bench", `${SMALL} --replace fw=wall.sv --bench ±1`, ["> ONE", ">= ONE"]],
  ["a bench of one's own", "--module wall.sv --bench bench.mjs --valid x_o,p_o=valid_o", ["> ONE", ">= ONE"]],
])("a Verilog wall with unreset data passes %s in Icarus, until it is changed", async ([out, words, edit], context) => {
  needProgram(context, "yosys");
  expect(await emit(out, words)).toMatchObject({ status: 0, stderr: "" });
  expect(make(context, join(folder, out), "icarus")).toEqual(PASSES);
  editFile(join(folder, out), "wall.sv", ...edit);
  expect(make(context, join(folder, out), "icarus")).toEqual(failsWith(/p_o, lane \d/));
});

test("a bench that fails is not exported", async (context) => {
  needProgram(context, "yosys");
  const { status, stderr } = await emit("failing", `${SMALL} --replace fw=bad-wall.sv --bench ±1`);
  expect([status, existsSync(join(folder, "failing"))]).toEqual([1, false]);
  expect(stderr).toContain("fails, so it is not exported");
});

test.for([
  [{ testbench: false, steps: 3 }, "--steps needs --testbench"],
  [{ module: "wall.sv" }, "needs --bench FILE"],
  [{ file: "hexagon.clq", bench: "wall" }, "a problem file is for a job on the card"],
  [{ simulation: 2 }, "--simulation goes with a stock --bench"],
  [{ penalty: 2 }, "--penalty needs a problem file"],
])("%j is refused", ([args, message]) => {
  expect(() => checkUsage({ out: "rtl", testbench: true, ...args })).toThrow(message);
});

test("an unclear bench, and a job that is too long, are refused", async () => {
  expect(() => stockBenchNamed("wall")).toThrow(/fits several benches.*\n +The wall: /);
  const out = join(folder, "long");
  await expect(exportCardBench({ out, steps: 1e6 })).rejects.toThrow("too many for a vector file");
});
