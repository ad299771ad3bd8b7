import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CardModules } from "../../../rtl-model/engines/modules/card-modules.js";
import { createDesign } from "../../../rtl-model/spec/design/design.js";
import { C_HEADER_FILE, cHeader } from "../../../rtl-model/spec/registers/c-header.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { ROOT } from "../../cli/test-support/sbm.js";
import { expectedAnswers, parseAnswers } from "../test-support/answers.js";
import { outputOf } from "../test-support/run.js";
import { STAND_INS, standInFolder, standInWords } from "../test-support/stand-ins.js";

const folder = standInFolder();
const LIBRARY = join(ROOT, "api/bindings/c");
const STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I", LIBRARY, join(LIBRARY, "sbm_sim.c")];
const SANITIZED = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

let built: Promise<unknown> | undefined;

async function check(context, words: string[]) {
  needProgram(context, "gcc");
  if (!built) {
    writeFileSync(join(folder, C_HEADER_FILE), cHeader(createDesign(), CardModules.of().timing(createDesign())));
  }
  const checks = join(LIBRARY, "../test-support/checks.c");
  await (built ??= outputOf("gcc", ["-std=c99", ...STRICT, ...SANITIZED, "-I.", checks, "-o", "checks"], folder));
  return outputOf("./checks", words, folder, { SBM_COMMAND: join(folder, "sbm"), ASAN_OPTIONS: "detect_leaks=1" });
}

test("every kind and form of problem gives TypeScript's answer", async (context) => {
  const answers = parseAnswers(await check(context, ["answers", join(folder, "hexagon.clq")]));
  expect(answers).toEqual(await expectedAnswers(folder));
  expect(answers.at(-1).best).toBeNull();
});

test("two devices live through refusals, a cancelled job and each other's end", async (context) => {
  expect(await check(context, ["two-devices", join(folder, "sbm.pid")])).toBe("");
});

test.concurrent.for(Object.keys(STAND_INS))("an error tells of a child that %s", async (name, context) => {
  const [reason, ...message] = (await check(context, standInWords(folder, name))).split("\n");
  expect([reason, message.join("\n")]).toEqual([
    STAND_INS[name].reason,
    expect.stringMatching(STAND_INS[name].message),
  ]);
});

test("the library also compiles as C++", async (context) => {
  needProgram(context, "g++");
  expect(await outputOf("g++", ["-fsyntax-only", "-x", "c++", "-std=c++11", ...STRICT], folder)).toBe("");
});
