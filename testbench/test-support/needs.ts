import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

function skipWithMessage(context, reason) {
  if (process.env.SBM_TEST_NO_SKIP) throw new Error(`a skip is a failure here: ${reason}`);
  console.warn(`SKIPPED ${context.task.name}: ${reason}`);
  context.skip(reason);
}

const DATA = process.env.SBM_TEST_DATA || fileURLToPath(new URL("../../../shared/data", import.meta.url));

/** The path of a file in the folder of public data; skips the test without it. */
export function needData(context, name) {
  const path = join(DATA, name);
  const remedy = "set SBM_TEST_DATA to a folder that has it (docs/reference/data.md)";
  if (!existsSync(path)) skipWithMessage(context, `${name} is missing; ${remedy}`);
  return path;
}

/** Skips the test unless the program is on the PATH. */
export function needProgram(context, program) {
  if (spawnSync(program, ["--help"], { stdio: "ignore" }).error) {
    skipWithMessage(context, `${program} is not installed`);
  }
}

/** Skips the test unless the file is installed. */
export function needFile(context, path) {
  if (!existsSync(path)) skipWithMessage(context, `${path} is not installed`);
}

/** Debian's Python may lie behind another on the PATH. */
function pythonWith(modules) {
  const check = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))";
  const hasModules = (python) => spawnSync(python, ["-c", check, ...modules], { stdio: "ignore" }).status === 0;
  return ["/usr/bin/python3", "python3", process.env.SBM_TEST_PYTHON].find((python) => python && hasModules(python));
}

/** A Python that has these modules; skips the test without one. */
export function needPython(context, ...modules) {
  return pythonWith(modules) ?? skipWithMessage(context, `no python3 has ${modules.join(" and ")}`);
}

/** The same for dimod, which .ci/run takes from conda-forge. */
export function needDimod(context) {
  const remedy = "run `micromamba create -p DIR -c conda-forge dimod` and set SBM_TEST_PYTHON to DIR/bin/python";
  return pythonWith(["dimod"]) ?? skipWithMessage(context, `no python3 has dimod; ${remedy}`);
}

/** The path of a Yosys that has `read_slang`, which .ci/run takes from conda-forge; skips the test without one. */
export function needSlang(context) {
  const hasSlang = (yosys) => /read_slang/.test(spawnSync(yosys, ["-H"], { encoding: "utf8" }).stdout ?? "");
  const remedy = "run `micromamba create -p DIR -c conda-forge yosys` and set SBM_TEST_SLANG to DIR/bin/yosys";
  const found = [process.env.SBM_TEST_SLANG, "yosys"].find((yosys) => yosys && hasSlang(yosys));
  return found ?? skipWithMessage(context, `no Yosys has read_slang; ${remedy}`);
}

/** The same for slang by itself. Only that checks which processes write a variable. */
export function needSlangLint(context) {
  const works = (slang) => /^slang version/.test(spawnSync(slang, ["--version"], { encoding: "utf8" }).stdout ?? "");
  const remedy =
    "run `micromamba create -p DIR -c conda-forge slang-verilog` and set SBM_TEST_SLANG_LINT to DIR/bin/slang";
  const found = [process.env.SBM_TEST_SLANG_LINT, "slang"].find((slang) => slang && works(slang));
  return found ?? skipWithMessage(context, `slang is not installed; ${remedy}`);
}
