import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { needPython } from "../../../testbench/test-support/needs.js";
import { ROOT } from "../../cli/test-support/sbm.js";
import { expectedAnswers, parseAnswers } from "../test-support/answers.js";
import { outputOf } from "../test-support/run.js";
import { STAND_INS, standInFolder, standInWords } from "../test-support/stand-ins.js";

const folder = standInFolder();
const LIBRARY = join(ROOT, "api/bindings/python");

function check(python: string, words: string[]) {
  const env = { SBM_COMMAND: join(folder, "sbm"), PYTHONPATH: LIBRARY };
  return outputOf(
    python,
    ["-W", "error::ResourceWarning", join(LIBRARY, "../test-support/checks.py"), ...words],
    folder,
    env,
  );
}

test("lists and dicts of every kind of problem give TypeScript's answer", async (context) => {
  const output = await check(needPython(context), ["answers", "hexagon.clq"]);
  expect(parseAnswers(output)).toEqual(await expectedAnswers(folder));
});

test("NumPy arrays of any layout and type, and NetworkX graphs with their own nodes", async (context) => {
  expect(await check(needPython(context, "numpy", "networkx"), ["libraries"])).toBe("");
});

test("edges are told from matrices, and bad input is refused", async (context) => {
  expect(await check(needPython(context), ["inputs"])).toBe("");
});

test("the jobs of a stream give what they give alone, under their own nodes", async (context) => {
  expect(await check(needPython(context), ["stream"])).toBe("");
});

test("two devices live through refusals, threads, a fork, Ctrl-C and each other's end", async (context) => {
  expect(await check(needPython(context), ["two-devices", join(folder, "sbm.pid")])).toBe("");
});

test.concurrent.for(Object.keys(STAND_INS))("an error tells of a child that %s", async (name, context) => {
  const [reason, ...message] = (await check(needPython(context), standInWords(folder, name))).split("\n");
  expect([reason, message.join("\n")]).toEqual([
    STAND_INS[name].reason,
    expect.stringMatching(STAND_INS[name].message),
  ]);
});

thoroughTest(
  "the package and its example pass mypy --strict, as the oldest Python that they support",
  async (context) => {
    const [, oldest] = /requires-python = ">=([\d.]+)"/.exec(readFileSync(join(LIBRARY, "pyproject.toml"), "utf8"))!;
    const sources = [join(LIBRARY, "sbm_sim"), join(ROOT, "examples/bindings/solve.py")];
    const words = ["-m", "mypy", "--strict", "--python-version", oldest, "--cache-dir", "/dev/null", ...sources];
    const report = await outputOf(needPython(context, "mypy"), words, folder).catch((error) => error.stdout || error);
    expect(report).toMatch(/^Success: no issues found/);
  },
);

test("the Python package has the npm package's version", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(readFileSync(join(LIBRARY, "pyproject.toml"), "utf8")).toContain(`\nversion = "${version}"\n`);
});
