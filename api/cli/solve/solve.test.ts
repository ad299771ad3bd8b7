import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { needData } from "../../../testbench/test-support/needs.js";
import { loadProblem } from "../../index.js";
import { HEXAGON, ROOT, runSbm, scratchFolder, SMALL_DESIGN, startSbm } from "../test-support/sbm.js";

const ESCAPE = "\u001b";

const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  "loop.clq": "p edge 2 1\ne 1 1\n",
  "broken.clq": "p edge 3 1\ne 1 9\n",
  "design.json": '{ "version": 1, "spins": 8, "pr": 2, "pc": 2, "pb": 1 }',
  [`prices${ESCAPE}.csv`]: `Date,A\u202e,B${ESCAPE}[2J\n2024-01-01,1,5\n2024-01-02,2,4\n2024-01-03,1,5\n2024-01-04,3,2\n2024-01-05,2,3\n`,
});
const sbm = (line: string, env?: Record<string, string>) => runSbm(folder, line.split(" ").filter(Boolean), env);
const small = SMALL_DESIGN.join(" ");

describe("sbm solve", () => {
  test("prints a summary that fits one screen, in plain text when piped", async () => {
    const { status, stdout, stderr } = await sbm("solve hexagon.clq");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^Selected\n(1 3 5|2 4 6)\n\nSolution +an independent set of 3 nodes\nRuns +10 of 10 valid/);
    expect(stdout).toMatch(/Cycles +\d+ per step.*\nMACs +[\d.]+% utilisation[^]*total +[\d.]+ ms/);
    const lines = stdout.trimEnd().split("\n");
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(lines.filter((line) => line.length > 80 || line.includes(ESCAPE))).toEqual([]);
  });

  test("npm start's summary fits a screen too: a long selection is cut short, unless --full is given", async () => {
    const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    const start = `${scripts.start.split("main.js")[1]} --engine fast`;
    const [short, full] = await Promise.all([sbm(`${start} --out start.json`), sbm(`${start} --full`)]);
    const { selected } = JSON.parse(readFileSync(join(folder, "start.json"), "utf8")).best;

    const lines = short.stdout.trimEnd().split("\n");
    // The fast engine says a line more of itself than rtl.
    expect(lines.length - 1).toBeLessThanOrEqual(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    const shown = lines[1].split(" ");
    expect(shown).toEqual(selected.slice(0, shown.length));
    expect(lines[2]).toMatch(`and ${selected.length - shown.length} more; --full prints them all`);
    expect(full.stdout.split("\n\n")[0].split(/\s/)).toEqual(["Selected", ...selected]);
  });

  test("passes every option on, and writes to --out what --json prints", async () => {
    const { status, stdout } = await sbm(
      "solve hexagon.clq --design design.json --set pb=2 --set clockMHz=62.5 --host ideal --host-set launchUs=7 " +
        "--host-set toCardGBps=null --engine rtl --problem mis --runs 9 --runs 3 --steps 2e2 --seed 5 --dt .3 " +
        "--eta 0.25 --json --out result.json",
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      engine: "rtl",
      design: { spins: 8, pc: 2, pb: 2, tePipelines: 4, clockMHz: 62.5 },
      host: { mappingNsPerCoupling: 0, launchUs: 7, toCardGBps: null },
      problem: { kind: "mis", size: 6, edges: 6 },
      parameters: { runs: 3, steps: 200, seed: 5, dt: 0.3, eta: 0.25 },
      best: { value: 3 },
      source: { file: "hexagon.clq", format: "dimacs" },
    });
    expect(readFileSync(join(folder, "result.json"), "utf8")).toBe(stdout);
  });

  test("reads standard input, and says which format and problem it took", async () => {
    const piped = (text: string, ...words: string[]) => {
      const { child, ended } = startSbm(folder, ["solve", "-", "--engine", "fast", ...words]);
      child.stdin.end(text);
      return ended;
    };
    const cut = await piped("3 3\n1 2 0.1\n2 3 0.2\n1 3 -1\n");
    expect(cut.stdout).toMatch(/Solution +cut 0.3, the highest found[^]*standard input: G-set graph, read as max-cut/);
    const qubo = await piped("-1,2\n0,3\n", "--problem", "qubo", "--maximize", "--json");
    expect(JSON.parse(qubo.stdout)).toMatchObject({ best: { value: 4 }, source: { file: "-", format: "matrix" } });
  });

  test("labels the demo synthetic and fits it to the design; colour yields to NO_COLOR", async () => {
    const colored = await sbm(`solve --demo ${small} --engine fast`, { FORCE_COLOR: "1" });
    expect(colored.stdout).toMatch(/SYN00[^]*16 stocks[^]*synthetic market/);
    expect(colored.stdout).toContain(ESCAPE);
    expect(
      (await sbm(`solve --demo ${small} --engine fast`, { FORCE_COLOR: "1", NO_COLOR: "1" })).stdout,
    ).not.toContain(ESCAPE);
  });

  test("lets neither labels nor file names drive the terminal, and JSON keeps their spelling", async () => {
    const { stdout } = await sbm(`solve prices${ESCAPE}.csv ${small} --theta -0.5 --out labels.json`);
    expect(stdout).toContain('\nA\\u202e "B [2J"\n');
    expect(stdout).toContain("prices\\u001b.csv");
    const json = readFileSync(join(folder, "labels.json"), "utf8");
    expect(json).not.toContain("\u202e");
    expect(JSON.parse(json).best.selected[0]).toBe("A\u202e");
    expect((await sbm(`solve absent${ESCAPE}.csv`)).stderr).toBe("error: absent\\u001b.csv: no such file\n");
  });

  test("exits with 1 and still prints JSON when no run is valid", async () => {
    const { status, stdout, stderr } = await sbm(`solve --demo ${small} --theta -1 --steps 1 --eta 1e-9 --json`);
    expect([status, JSON.parse(stdout).best]).toEqual([1, null]);
    expect(stderr).toContain("no run ended in an independent set");
  });

  thoroughTest("is quiet when its reader has gone", async () => {
    const { child, ended } = startSbm(folder, ["solve", "hexagon.clq", ...SMALL_DESIGN]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
  });

  test("warns on standard error, and on Ctrl-C ends by that signal with no result", async () => {
    const words = ["solve", "loop.clq", ...SMALL_DESIGN, "--steps", "1e6", "--runs", "1e4", "--out", "never.json"];
    const { child, ended } = startSbm(folder, words);
    await once(child.stderr, "data");
    child.kill("SIGINT");
    const { signal, stdout, stderr } = await ended;
    expect([signal, stdout, existsSync(join(folder, "never.json"))]).toEqual(["SIGINT", "", false]);
    expect(stderr).toMatch(/^warning: loop.clq.*\n$/);
  });

  thoroughTest("finds a large independent set among 2,048 Tokyo stocks on the full-size circuit", async (context) => {
    const file = needData(context, "prices/tse_2005_2018.csv.gz");
    const options = "--theta 0.25 --from 2015-06 --to 2018-05 --runs 1 --json".split(" ");
    const { problem, best, cycles } = JSON.parse((await runSbm(folder, ["solve", file, ...options])).stdout);
    expect(problem.size).toBe(2048);
    expect(problem.edges / ((2048 * 2047) / 2)).toBeCloseTo(0.515, 3);
    expect(best.value).toBeGreaterThanOrEqual(380);
    expect(cycles.macActive).toBe(1024 * 1000);

    const original = (await loadProblem(file, { theta: 0.25, from: "2015-06", to: "2018-05" })).problem;
    const spins = Int8Array.from(original.labels, (label) => (best.selected.includes(label) ? 1 : -1));
    expect(original.evaluate(spins)).toEqual({ value: best.value, violations: 0 });
  });
});

describe("usage", () => {
  test.for([
    ["", "a command is needed"],
    ["solv", "did you mean solve?"],
    ["solve", "give a FILE to solve, or --demo"],
    ["solve hexagon.clq --demo", "--demo takes no FILE"],
    ["solve hexagon.clq more", 'unexpected argument "more"'],
    ["solve hexagon.clq --pb 4", "unknown option --pb; use --set pb=VALUE"],
    ["solve hexagon.clq --stesp=3", "unknown option --stesp; did you mean --steps?"],
    ["solve hexagon.clq --seed 0x10", '--seed takes a number, not "0x10"'],
    ["solve hexagon.clq --set spins", "--set takes KEY=VALUE"],
    ["solve hexagon.clq --set spins=4", "set spins=6 or more"],
    ["solve hexagon.clq --design papr", "did you mean paper?"],
    ["solve hexagon.clq --problem max-cut", "did you mean maxcut?"],
    ["solve hexagon.clq --penalty 1", "must be less than the penalty A (1)"],
    ["solve --demo --problem qubo --set spins=64", "gives the problems mis and clique"],
    ["solve hexagon.clq --out hexagon.clq", "also uses that file"],
    ["solve absent.clq --runs 0", "runs must be a whole number"],
    ["solve broken.clq --json", "broken.clq:2: "],
  ])("sbm %s exits with 2", async ([line, message]) => {
    const { status, stdout, stderr } = await sbm(line);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("--version is the package's, and the help has examples", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect((await sbm("--version")).stdout).toBe(`${version}\n`);
    const { status, stdout } = await sbm("solve --help");
    expect(status).toBe(0);
    expect(stdout).toContain("Examples:\n  sbm solve --demo");
  });
});
