import { cpSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isThorough, thoroughTest } from "../../../testbench/test-support/effort.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { ROOT, runSbm, scratchFolder, SMALL_DESIGN, startSbm } from "../test-support/sbm.js";

const folder = scratchFolder();
const verify = (...words: string[]) => runSbm(folder, ["verify", ...words]);
const read = (name: string) => readFileSync(join(folder, name), "utf8");

test("the chosen benches run on the given design, and are reported as JSON, JUnit and VCD", async () => {
  const files = ["--junit", "wall.xml", "--vcd", "wall.vcd", "--out", "wall.json"];
  const { status, stdout, stderr } = await verify("the wall", ...SMALL_DESIGN, "--seed", "5", "--json", ...files);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const { passed, benches, ...rest } = JSON.parse(stdout);
  expect(rest).toMatchObject({
    failed: 0,
    seed: 5,
    design: { spins: 16 },
    vcd: { from: 0, cycles: benches[0].cycles },
  });
  expect(passed).toBe((await verify("the wall", "--list")).stdout.trimEnd().split("\n").length);
  expect(rest.coverage.points.missed).not.toContain("fw.wall_hit");
  expect(read("wall.json")).toBe(stdout);
  expect(read("wall.xml").match(/<testcase /g)).toHaveLength(passed);
  expect(read("wall.vcd")).toMatch(/\$scope module fw \$end[^]* mux1\[0\] [^]*\n#4184\n/);
});

test("a bench that does not apply to the design is named as left out, and never counts as passed", async () => {
  const words = ["published", "divider", ...SMALL_DESIGN];
  const { status, stdout } = await verify(...words, "--junit", "some.xml", "--out", "some.json");
  expect(status).toBe(0);
  expect(stdout).toMatch(/\nskip {2}.*the divider .*\(needs algorithm=gbsb\)\n[^]*\n1 passed, 0 failed; 1 left out/);
  expect(JSON.parse(read("some.json"))).toMatchObject({ passed: 1, leftOut: [{ needs: "algorithm=gbsb" }] });
  expect(read("some.xml")).toContain('<skipped message="needs algorithm=gbsb"/>');
});

thoroughTest("a copy of the package with ≥ for > in its wall fails, and says where", () => {
  for (const name of ["dist", "package.json"]) {
    cpSync(join(ROOT, name), join(folder, "broken", name), { recursive: true });
  }
  symlinkSync(join(ROOT, "node_modules"), join(folder, "broken/node_modules"));
  const wall = "broken/dist/rtl-model/circuit/common/arithmetic.js";
  writeFileSync(join(folder, wall), read(wall).replace("x.abs().gt(1)", "x.abs().ge(1)"));

  const words = ["verify", "published", "one ulp", "--mutate", "--seed=3", "--junit=broken.xml", "--vcd=broken.vcd"];
  const options = { cwd: folder, encoding: "utf8", env: {} } as const;
  const { status, stdout } = spawnSync(process.execPath, ["broken/dist/api/cli/main.js", ...words], options);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /\nFAIL .*\n +p_o\[\d\]: expected .*, got 0\n +for the inputs of cycle \d+: .* x_i\[\d\] = -?1 .*\n +in fw, cycle \d+, seed 3\n\n +cycle /,
  );
  expect(stdout).toContain("1 passed, 1 failed, so no faults were planted");
  expect(read("broken.xml")).toContain('<failure message="p_o[');
  expect(read("broken.vcd")).toContain("$scope module fw $end");
});

test("a wall that differs on purpose keeps the contract, and each report says what was and was not checked", async () => {
  const wall = ["--design=tiny", `--replace=fw=${join(ROOT, "examples/tutorial/wall.ts")}`];
  const { status, stdout } = await verify("the wall", ...wall, "--contract", "--junit=c.xml", "--out=c.json");
  expect(status).toBe(0);
  expect(stdout).toMatch(/\npass {2}The wall: fw drops .* \[contract; your fw\]/);
  expect(stdout).toMatch(/\n {2}fw +contract: 3 benches passed; stock function: not checked\n/);
  expect(JSON.parse(read("c.json"))).toMatchObject({
    modules: [{ name: "fw", contract: 3, function: 0, failed: 0 }],
    benches: { 0: { checks: "contract", exercises: ["fw"] } },
  });
  expect(read("c.xml")).toMatch(/<property name="checks" value="contract"\/>\s*<property name="exercises" value="fw"/);

  const listed = (await verify(...wall, "--only-replaced", "--list")).stdout.trimEnd().split("\n");
  expect(listed.filter((line) => !/ \[(contract|function); your fw\]$/.test(line))).toEqual([]);
  // That bench has the wall in its card, but gives it no work.
  expect(await verify("every offset", ...wall)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("no chosen bench exercises your fw"),
  });
});

thoroughTest("a seeded sample of the faults is caught or explained", async () => {
  const { status, stdout } = await verify("--mutate", "--sample", "16", "--workers", "1", "--json");
  expect(JSON.parse(stdout).mutation).toMatchObject({ planted: 16, unexplained: 0 });
  expect(JSON.parse(stdout).seed).toBe(0);
  expect(status).toBe(0);
});

test("survivors are listed with their lines, explained or not, at any number of workers", async () => {
  const words = ["splitter cuts", "one ulp", "--mutate", "--fault", "equal case"];
  const one = await verify(...words, "--workers=1");
  if (isThorough) expect(await verify(...words, "--workers=2")).toEqual(one);
  expect(one.status).toBe(1);
  expect(one.stdout).toMatch(/\n {2}splitter\.packet_beats: .*\n.*splitter\.ts:\d+\n +No effect: /);
  expect(one.stdout).toMatch(/\n {2}x_mem\.signs_q: .*\n.*x-mem\.ts:\d+\n +Unexplained/);
  expect(one.stdout).not.toContain("fw.comp");
});

test("co-simulation, here of a fixed-point design, counts as one more bench", async (context) => {
  needProgram(context, "iverilog");
  const fixed = ["format=fixed", "xBits=12", "jBits=5", "algorithm=gbsb", "overlap=true"].map((set) => `--set=${set}`);
  const { status, stdout } = await verify("published", "--cosim", "icarus", ...SMALL_DESIGN, ...fixed, "--json");
  expect(JSON.parse(stdout)).toMatchObject({ passed: 2, failed: 0, cosim: { tool: "icarus" } });
  expect(status).toBe(0);
});

test("Ctrl-C during a co-simulation leaves none of its files", async (context) => {
  needProgram(context, "verilator");
  const temporary = mkdtempSync(join(folder, "tmp-"));
  const { child, ended } = startSbm(folder, ["verify", "--cosim", "verilator", ...SMALL_DESIGN], { TMPDIR: temporary });
  const cosimFiles = () => readdirSync(temporary, { recursive: true }).filter((path) => path.startsWith("sbm-scratch"));
  await expect.poll(() => cosimFiles().length, { timeout: 120_000, interval: 20 }).toBeGreaterThan(3);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stderr: "" });
  expect(cosimFiles()).toEqual([]);
});

test("a missing tool is named with its package", async () => {
  const outcome = await runSbm(folder, ["verify", "--cosim", "verilator"], { PATH: folder });
  expect(outcome).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("install verilator") });
});

test.each([
  [["wall", "walrus"], 'no bench matches "walrus"'],
  [["divider"], "no chosen bench applies to this design"],
  [["--seed", "1.5"], "seed must be a whole number"],
  [["--list", "--out", "list.json"], "takes no --out"],
  [["--all-faults"], "--all-faults goes with --mutate"],
  [["--only-replaced"], "no module is replaced"],
  [["--contract", "one ulp"], 'no contract bench matches "one ulp"'],
  [["--sample", "3"], "--sample goes with --mutate"],
  [["--mutate", "--fault", "walrus"], 'no fault matches "walrus"'],
  [["--cosim", "ikarus"], "did you mean icarus?"],
  [["--junit", "absent/results.xml"], "its folder does not exist"],
  [["--junit", "same", "--out", "same"], "also uses that file"],
])("%j is refused before any bench runs", async (words, cause) => {
  expect(await verify(...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(cause) });
});

test("one bench runs alone on a card whose stand-in it does not exercise, and reads that card's own λ", async () => {
  const name = "every offset reads and writes as the map says, whole and by halves";
  const slower = `fw=${join(ROOT, "examples/tutorial/wall.ts")}`;
  const { status, stdout } = await verify(...SMALL_DESIGN, "--replace", slower, "--bench", name, "--json");
  expect(JSON.parse(stdout).benches).toMatchObject([{ name, passed: true, exercises: [] }]);
  expect(status).toBe(0);
});
