/**
 * What users' programs rely on. A line that goes from a snapshot is a break, and a line that comes is a promise:
 * once it is meant, `npx vitest run api/public-surface -u` records it.
 */
import { join } from "node:path";
import { expect, test } from "vitest";
import { thoroughTest } from "../testbench/test-support/effort.js";
import { HEXAGON, ROOT, runSbm, scratchFolder } from "./cli/test-support/sbm.js";
import { describeExports } from "./test-support/exported-types.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const pin = (lines, name) => expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`test-support/pinned/${name}.txt`);

test("the exports, with their arguments, options and result fields", async () => {
  const entries = {
    "sbm-sim": "api",
    "sbm-sim/hdl": "rtl-model",
    "sbm-sim/testbench": "testbench",
    "sbm-sim/circuit": "rtl-model/circuit",
  };
  const files = Object.entries(entries).map(([name, source]) => [name, join(ROOT, "dist", source, "index.d.ts")]);
  await pin(describeExports(Object.fromEntries(files), ROOT), "exports");
});

test("the commands and their flags, each command with an example", async () => {
  const help = async (...words) => (await runSbm(folder, [...words, "--help"])).stdout;
  const lines = [];
  for (const [, command] of (await help()).matchAll(/^ +sbm (\w+)/gm)) {
    const [options, examples] = (await help(command)).split("Examples:");
    expect(examples, command).toContain(`sbm ${command}`);
    lines.push(...[...options.matchAll(/^ {2,6}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => `${command} ${flag}`));
  }
  await pin(lines.sort(), "flags");
});

/** Objects whose keys are the user's labels, or settings that stand elsewhere. */
const KEYED_BY_DATA = /\.(holdings|settings)$|(?<!^solve)\.(design|host)$/;

function fieldsOf(value, path) {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (typeof value !== "object" || value === null || KEYED_BY_DATA.test(path) || /children\[\].children/.test(path)) {
    return [path];
  }
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, `${path}.${key}`));
}

thoroughTest("the fields that --json prints", async () => {
  const quick = "--design tiny --runs 2 --steps 300";
  const commands = [
    `solve hexagon.clq ${quick} --engine fast --set format=fixed --tune-trials 2 --polish --inject flipped-upload`,
    "estimate --design tiny --jobs 3",
    `stream hexagon.clq ${quick} --jobs 2 --set jBanks=2 --rate 100`,
    `sweep hexagon.clq ${quick} --vary pc=3,4 --workers 1 --jobs 3`,
    `search hexagon.clq ${quick} --problem maxcut --target 4 --no-default-space --vary pc=2,4 --budget 4 --workers 1`,
    "verify wall --design tiny",
    "emit --design tiny --out rtl",
    "graph --demo",
    `backtest --demo ${quick} --workers 1`,
    `compare hexagon.clq ${quick} --solvers exact,greedy`,
  ];
  const fields = [];
  for (const words of commands.map((line) => line.split(" "))) {
    const { status, stdout, stderr } = await runSbm(folder, [...words, "--json"]);
    expect(status, stderr).toBe(0);
    fields.push(...fieldsOf(JSON.parse(stdout), words[0]));
  }
  await pin([...new Set(fields)].sort(), "json-fields");
});
