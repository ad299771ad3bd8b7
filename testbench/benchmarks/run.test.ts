import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { InputError } from "../../rtl-model/support/errors.js";
import { inScratchFolder, writeFiles } from "../../rtl-model/support/programs/run.js";
import { needData } from "../test-support/needs.js";
import { matrixTimesVector } from "./baseline.js";
import { TOKYO_PRICES } from "./data.js";
import { onTokyo } from "./market.js";
import { dataFiles, RELEASE, YOSYS } from "./needs.js";
import { runBenchmark } from "./run.js";
import { SECTIONS } from "./sections.js";

afterEach(() => vi.unstubAllEnvs());

const giving = (name) => () => [{ name, value: 1, unit: "x" }];
const STUBS = {
  earlier: { needs: [RELEASE], run: giving("earlier") },
  graph: {
    run: ({ market }) => [{ name: `${market.name} graph`, value: 1, unit: "x", atLeast: onTokyo(market, 2) }],
    extra: { name: "published", needs: [dataFiles(["mis/a.clq"])], run: giving("published") },
  },
  files: { needs: [dataFiles(["mis/a.clq", "mis/b.clq"])], run: giving("files") },
};

async function bench(args, sections = STUBS) {
  const lines = [];
  const status = await runBenchmark(args, sections, (line) => lines.push(line.replace(/ +/g, " ")));
  return { status, lines: lines.slice(2).filter((line) => !line.startsWith("(")), text: lines.join("\n") };
}

test("with nothing but the project, sections that lack a need say what to get, and the rest run", async () => {
  expect(await bench([])).toMatchObject({
    status: 0,
    lines: [
      expect.stringMatching(/^SKIPPED earlier: give --release FOLDER/),
      "synthetic graph 1 x",
      "SKIPPED graph, published: give --data FOLDER, with 1 file: mis/a.clq; see docs/reference/data.md",
      expect.stringMatching(/^SKIPPED files: .* 2 files: mis\/a.clq, mis\/b.clq/),
    ],
  });
});

test("a named section that lacks a need is refused before any other runs", async () => {
  const run = vi.fn();
  vi.stubEnv("PATH", "");
  const sections = { first: { run }, synthesis: { needs: [YOSYS], run } };
  await expect(bench(["first", "synthesis"], sections)).rejects.toThrow(/synthesis cannot run.*apt-get install yosys/);
  expect(run).not.toHaveBeenCalled();
});

test("--data and --shared find the same files, and only those that are missing are asked for", async () => {
  await inScratchFolder(async (folder) => {
    mkdirSync(join(folder, "data/mis"), { recursive: true });
    await writeFiles(folder, new Map([["data/mis/a.clq", ""]]));
    const { lines } = await bench(["--data", join(folder, "data")]);
    expect(lines.slice(2)).toEqual(["published 1 x", expect.stringMatching(/lacks 1 file: mis\/b.clq;/)]);
    expect((await bench(["--shared", folder])).lines).toEqual(lines);
  });
});

test("a target for the Tokyo graph is not judged on another that has its file's name", async () => {
  await inScratchFolder(async (folder) => {
    const days = [1, 2, 3, 4, 5].map((day) => `2020-01-0${day},${100 + (day % 2)},${100 + (day % 3)}\n`);
    await writeFiles(folder, new Map([["tse_2005_2018.csv", `Date,A,B\n${days.join("")}`]]));
    const { status, lines } = await bench(["graph", "--prices", join(folder, "tse_2005_2018.csv")]);
    expect([status, lines[0]]).toEqual([0, "tse_2005_2018.csv graph 1 x"]);
  });
});

test("it is judged on the Tokyo graph", async (context) => {
  const { status, lines } = await bench(["graph", "--data", join(needData(context, TOKYO_PRICES), "../..")]);
  expect([status, lines[0]]).toEqual([1, "Tokyo graph 1 x MISSED: at least 2"]);
});

test.for([
  [new Error("the engines disagree"), 1],
  [new InputError("too few months"), 2],
])("a section that throws %s fails the run, and the next still runs", async ([error, status]) => {
  const run = () => {
    throw error;
  };
  expect(await bench([], { broken: { run }, next: { run: giving("next") } })).toMatchObject({
    status,
    lines: [`FAILED broken: ${error.message}`, "next 1 x"],
  });
});

test.for([
  ["grap", /unknown section "grap".*graph/],
  ["--dat x", /unknown option --dat.*--data/],
  ["--data", /--data.*missing/],
  ["--data package.json", /takes a folder/],
  ["--data . --shared .", /not both/],
  ["--prices nowhere.csv", /nowhere.csv/],
  ["--release docs", /npm run build/],
  ["--cycles 1.5", /whole number from 1, not "1.5"/],
  ["--top core", /go together/],
])("%s is bad input", async ([words, message]) => {
  const error = await bench(words.split(" ")).catch((thrown) => thrown);
  expect(error).toMatchObject({ exitStatus: 2, message: expect.stringMatching(message) });
});

test("the list gives every section with its needs", async () => {
  const { text } = await bench(["--list"], SECTIONS);
  for (const name of Object.keys(SECTIONS)) expect(text).toMatch(new RegExp(`^ ${name} [\\d.]+ \\S`, "m"));
  expect(text).toMatch(/ verilog .* Verilator, Yosys\n/);
  expect(text).toMatch(/ validation .* --data for K2000\n/);
});

test("the command refuses in one line, with status 2", () => {
  const { status, stderr } = spawnSync(process.execPath, ["dist/testbench/benchmarks/main.js", "tuning"]);
  expect([status, String(stderr)]).toEqual([2, expect.stringMatching(/^error: the section tuning cannot run: .*\n$/)]);
});

test("the baseline rounds each sum to single precision", () => {
  const result = new Float32Array(2);
  matrixTimesVector(Float32Array.of(2 ** 24, 1, 1, 1, 2, 3), Float32Array.of(1, 1, 1), result);
  expect([...result]).toEqual([2 ** 24, 6]);
});
