import { cpSync, existsSync, mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { someOf } from "../../../testbench/test-support/effort.js";
import { HEXAGON, ROOT, runSbm, scratchFolder, SMALL_DESIGN } from "../test-support/sbm.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON, "cut-short.clq": "p edge 6 6\ne 1 2\n" });
const FAST = ["--engine", "fast"];

/** The word in this form takes the command past the bundle, and changes nothing else. */
const UNBUNDLED = "--cross-check=0";

const timeless = ({ stdout, ...rest }) => ({ ...rest, stdout: stdout.replace(/"wallMs": *[\d.e-]+/g, "") });

test.for(
  someOf(
    [
      ["a design of its own, tuned", ["hexagon.clq", ...SMALL_DESIGN, "--tune", "--polish", "--steps", "20"], 0],
      ["a fault", ["hexagon.clq", "--inject", "flipped-memory"], 0],
      ["a bad file", ["cut-short.clq"], 2],
      ["another command's option", ["hexagon.clq", "--vary", "pr=2"], 2],
    ],
    (_, k) => k % 2 === 1,
  ),
)("the bundle gives what the modules give for %s", async ([, words, status]) => {
  const line = ["solve", ...words, ...FAST, "--json"];
  const [bundled, modules] = await Promise.all([runSbm(folder, line), runSbm(folder, [...line, UNBUNDLED])]);
  expect(bundled.status).toBe(status);
  expect(timeless(bundled)).toEqual(timeless(modules));
});

test("only a plain solve on the fast engine uses the bundle, and only that of the latest build", () => {
  const copy = join(folder, "copy");
  const files = ["api/cli/main.js", "api/cli/bundle/choose.js", "rtl-model/support/files/latest-build.js"];
  for (const file of files) cpSync(join(ROOT, "dist", file), join(copy, file));
  cpSync(join(ROOT, "package.json"), join(copy, "package.json"));
  const [bundle, compiled] = [join(copy, "api/cli/precompiled/program.js"), join(copy, ".tsbuildinfo")];
  writeFileSync(join(copy, "api/cli/program.js"), 'export const runProgram = () => console.log("modules");');
  mkdirSync(dirname(bundle));
  writeFileSync(bundle, 'export const runProgram = () => console.log("bundle");');
  const used = (...words) =>
    spawnSync(process.execPath, [join(copy, files[0]), ...words], { encoding: "utf8" }).stdout.trim();

  expect([used("solve", ...FAST), used("solve", "--engine=fast")]).toEqual(["bundle", "bundle"]);
  for (const other of ["--replace=fw=a.ts", "--html", UNBUNDLED]) expect(used("solve", ...FAST, other)).toBe("modules");
  expect([used("solve"), used("sweep", ...FAST)]).toEqual(["modules", "modules"]);
  writeFileSync(compiled, "");
  utimesSync(bundle, 0, 0);
  expect(used("solve", ...FAST)).toBe("modules");
  expect(existsSync(join(ROOT, "dist/api/cli/precompiled/program.js"))).toBe(true);
});
