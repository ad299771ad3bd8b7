import { join } from "node:path";
import { expect, test } from "vitest";
import { needDimod, needPython } from "../../../testbench/test-support/needs.js";
import { MAIN, ROOT, scratchFolder } from "../../cli/test-support/sbm.js";
import { outputOf } from "../test-support/run.js";

const folder = scratchFolder();
const env = { SBM_COMMAND: MAIN, PYTHONPATH: join(ROOT, "api/bindings/python") };

test.for([
  ["the sampler passes dimod's own tests", "Conformance"],
  ["the sampler finds what ExactSolver does, and reports the card's latency", "Answers"],
  ["sbm solve finds what ExactSolver does in files that dimod writes", "Files"],
])("%s", async ([, checks], context) => {
  const words = [join(ROOT, "api/bindings/test-support/dimod_checks.py"), checks];
  const report = await outputOf(needDimod(context), words, folder, env).catch((error) => error.stdout || error);
  expect(report).toMatch(/Ran [1-9]\d* tests.*\n\nOK\n$/);
});

test("the sampler's example runs", async (context) => {
  const output = await outputOf(needDimod(context), [join(ROOT, "examples/bindings/sample.py")], folder, env);
  expect(output).toMatch(/^\[4, 5, 6\] and \[7, 8\], energy 0\nprojected latency: [\d.]+ ms\n$/);
});

test("without dimod the package loads, and naming the sampler says what to install", async (context) => {
  const program = "from sbm_sim import *; print(Device.__name__); from sbm_sim import SbmSampler";
  // -S hides every installed package.
  await expect(outputOf(needPython(context), ["-S", "-c", program], folder, env)).rejects.toMatchObject({
    stdout: "Device\n",
    stderr: expect.stringContaining("ModuleNotFoundError: SbmSampler needs dimod; install it"),
  });
});
