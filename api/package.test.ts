import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { isThorough, thoroughTest } from "../testbench/test-support/effort.js";
import { readManual } from "../testbench/test-support/manual.js";
import { needProgram, needPython } from "../testbench/test-support/needs.js";
import { HEXAGON, ROOT, runSbm, scratchFolder, SMALL_DESIGN } from "./cli/test-support/sbm.js";

const PROGRAM = `
import { mis, solve, type SolveResult } from "sbm-sim";
import { bits, createSimulator, defineModule, elaborate } from "sbm-sim/hdl";

const Echo = defineModule("echo", (m) => ({ y_o: m.output("y_o", m.register("y_q", m.input("x_i", bits(8)))) }));
const simulator = await createSimulator(elaborate(Echo));
simulator.probe("x_i").set(42);
simulator.tick();

const path = mis({ nodes: 3, edges: [[0, 1], [1, 2]] });
const result: SolveResult = await solve(path, { design: { spins: 4, pr: 2, pc: 2, pb: 1 } });
console.log(simulator.probe("y_o").get(), result.best?.selected.join());

// @ts-expect-error: this fails to compile if the design's type has decayed to any.
export const misspelt = () => result.design.spinz;
`;

const CONNECTIONS = `
import { type Design, FP } from "sbm-sim/circuit";
import { defineModule } from "sbm-sim/hdl";

export default defineModule("around", { inputs: FP.inputs }, (m, design: Design, { p_i, dt_i }) => {
  // @ts-expect-error: dt_i is missing.
  m.instance("a", FP, design, { p_i });
  // @ts-expect-error: there is no such input.
  m.pipeline("b", FP, design, { p_i, dt_i, x_i: p_i });
  // @ts-expect-error: there is no such output.
  return { dx_o: m.output("dx_o", m.instance("c", FP, design, { p_i, dt_i }).dp_o) };
});
`;

const folder = scratchFolder({
  "package.json": '{ "type": "module", "private": true }',
  "hexagon.clq": HEXAGON,
  "program.ts": PROGRAM,
  "connections.ts": CONNECTIONS,
  "wall.ts": readFileSync(join(ROOT, "examples/tutorial/wall.ts"), "utf8"),
});

function run(command: string, words: string[], cwd = folder) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

let packed: string[];

beforeAll(() => {
  if (!isThorough) {
    // Packing and installing are slow and need a registry. A link still tries the package's exports and types.
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(ROOT, join(folder, "node_modules/sbm-sim"), "junction");
    return;
  }
  const [tarball] = JSON.parse(run("npm", ["pack", "--ignore-scripts", "--json", "--pack-destination", folder], ROOT));
  packed = tarball.files.map(({ path }: { path: string }) => path);
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball.filename}`]);
});

thoroughTest("the tarball holds the build and the manual, and no tests, benchmarks or build state", () => {
  expect(packed).toEqual(expect.arrayContaining(["LICENSE", "docs/reference/api.md", "dist/api/index.d.ts"]));
  expect(packed.filter((path) => /tsbuildinfo|benchmarks\/|\.test\.|test-support/.test(path))).toEqual([]);
});

thoroughTest("the manual links only to files that are shipped, or to TypeScript source", async () => {
  const links = [...(await readManual()).values()].flatMap((page) => page.links);
  const isShipped = (file: string) =>
    packed.some((path) => path === file || path.startsWith(file.replace(/\/?$/, "/")));
  expect(links.filter(({ file }) => !isShipped(file) && !file.endsWith(".ts")).map(({ where }) => where)).toEqual([]);
});

thoroughTest("the installed command solves a file", () => {
  const output = run(join(folder, "node_modules/.bin/sbm"), ["solve", "hexagon.clq", "--json", ...SMALL_DESIGN]);
  expect(JSON.parse(output).best.value).toBe(3);
});

test.for(["friction.ts", "tutorial/wall.ts"])("the example %s suits the narrowest fixed point too", async (name) => {
  const words = "estimate --design tiny --set format=fixed --set xBits=6 --replace".split(" ");
  expect(await runSbm(folder, [...words, `fw=${join(ROOT, "examples", name)}`])).toMatchObject({
    status: 0,
    stderr: "",
  });
});

thoroughTest("the installed command takes a module in TypeScript", () => {
  const words = "estimate --design tiny --replace fw=wall.ts --json".split(" ");
  expect(JSON.parse(run("node_modules/.bin/sbm", words)).step.loop).toContainEqual({ name: "FW", cycles: 3 });
});

thoroughTest("a program that imports the package type-checks, declarations included, and runs", () => {
  const options = `--strict --module nodenext --target es2022 --skipLibCheck ${!isThorough}`.split(" ");
  run(process.execPath, [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    ...options,
    "program.ts",
    "connections.ts",
    "wall.ts",
  ]);
  expect(run(process.execPath, ["program.js"])).toBe("42 0,2\n");
});

test("the declarations of every entry point need no types but the package's and its dependencies'", () => {
  const { exports, dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.values<{ types?: string }>(exports).flatMap(({ types }) => (types ? join(ROOT, types) : []));
  const files = new Set(entries);
  const lacking: string[] = [];
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/(?:\bfrom |\bimport\()"([^"]+)"[;)]/g)) {
      if (name.startsWith(".")) files.add(join(dirname(file), name.replace(/\.js$/, ".d.ts")));
      else if (!Object.keys(dependencies).some((own) => `${name}/`.startsWith(`${own}/`))) {
        lacking.push(`${file}: ${name}`);
      }
    }
  }
  expect(files.size).toBeGreaterThan(entries.length);
  expect(lacking).toEqual([]);
});

thoroughTest("the timing example's estimate is what its solve then takes", () => {
  const output = run(process.execPath, ["node_modules/sbm-sim/examples/estimate-timing.mjs"]);
  expect(output).toMatch(/estimated ([\d.]+) ms, simulated \1 ms\n$/);
});

test("the pipeline example passes its module, and catches the valid bit that is a clock early", () => {
  const output = run(process.execPath, ["node_modules/sbm-sim/examples/verify-pipeline.mjs"]);
  expect(output).toMatch(/^valid delayed by 9: 500 sums as expected\nvalid delayed by 8: .*expected.*\nin dot, cycle/);
});

thoroughTest("the example finds the Petersen graph's four nodes on both designs", () => {
  const output = run(process.execPath, ["node_modules/sbm-sim/examples/solve.mjs"]);
  expect(output).toMatch(/^pc=2: 4 nodes .* ms\npc=16: 4 nodes .* ms\n$/);
});

thoroughTest(
  "the C, C++ and Python examples find the installed simulator by themselves, and print the same",
  (context) => {
    needProgram(context, "g++");
    const [c, python] = ["c", "python"].map((what) => run("node_modules/.bin/sbm", ["bindings", what]).trimEnd());
    const example = "node_modules/sbm-sim/examples/bindings/solve";
    const fromPython = run("env", ["-u", "SBM_COMMAND", `PYTHONPATH=${python}`, needPython(context), `${example}.py`]);
    expect(fromPython).toMatch(/best: 4 nodes\n.*compute: [\d.]+ ms \(simulated\)/s);

    const strict = ["-Wall", "-Wextra", "-Wpedantic", "-Werror", "-I", c];
    // Some warnings come only from the optimiser.
    run("gcc", [...strict, "-std=c99", "-O2", "-c", join(c, "sbm_sim.c")]);
    for (const compiler of ["gcc", "g++"]) {
      run(compiler, [...strict, `${example}.c`, "sbm_sim.o", "-o", "solve"]);
      expect(run("env", ["-u", "SBM_COMMAND", "./solve"])).toBe(fromPython);
    }
  },
);

test("sbm bindings names the folders of the C and Python clients", async () => {
  for (const [client, entry] of Object.entries({ c: "sbm_sim.h", python: "sbm_sim" })) {
    expect(readdirSync((await runSbm(folder, ["bindings", client])).stdout.trimEnd())).toContain(entry);
  }
});

thoroughTest("the installed arbitraries bring fast-check with them", () => {
  const program = `
    import fc from "fast-check";
    import { bits } from "sbm-sim/hdl";
    import { arbitrary } from "sbm-sim/testbench";
    console.log(fc.check(fc.property(arbitrary(bits(8)), (x) => x < 77), { seed: 1 }).counterexample.join());`;
  expect(run(process.execPath, ["--input-type=module", "--eval", program])).toBe("77\n");
});
