/** Files as version 1 of each format wrote them. They are never renewed: a new version gets new files beside them. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { someOf } from "../testbench/test-support/effort.js";
import { HEXAGON, ROOT, runSbm, scratchFolder } from "./cli/test-support/sbm.js";
import { createSimulator, elaborate, importVerilog } from "../rtl-model/index.js";
import { htmlReport, maxcut, solve } from "./index.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
cpSync(join(ROOT, "api/test-support/stored"), folder, { recursive: true });
const read = (name) => readFileSync(join(folder, name), "utf8");

async function json(line) {
  const { status, stdout, stderr } = await runSbm(folder, [...line.split(" "), "--json"]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** A sweep counts resources afresh. The card has since learnt to clear the rest of a result's beat, and to count its reads,
 * and the rules for logic have been refitted. */
const ADDED_LOGIC = { 2: -1604, 4: -1723 };
const ADDED_REGISTERS = 11;
const storedPoints = JSON.parse(read("sweep-1.json")).points.map((point) => {
  const logic = point.resources.logic + ADDED_LOGIC[point.design.pc];
  return {
    ...point,
    resources: { ...point.resources, logic, registers: point.resources.registers + ADDED_REGISTERS },
    objectives: point.objectives.map((value) => (value === point.resources.logic ? logic : value)),
    // The delays have changed too.
    plausibleMHz: expect.any(Number),
    deviceShare: expect.closeTo(point.deviceShare + ADDED_LOGIC[point.design.pc] / 933_120, 3),
  };
});

test("a design keeps every key, and its device file is read", async () => {
  const { design, device, fits } = await json("estimate --design design-1.json");
  expect(design).toMatchObject({ ...JSON.parse(read("design-1.json")), device: design.device });
  expect([JSON.stringify(device), fits]).toEqual([expect.stringContaining("Small part"), false]);
});

test.for([
  ["solve", "Best set size"],
  ["estimate", "Bottleneck"],
  ["sweep", "Pareto"],
  ["backtest", "Sharpe"],
  ["compare", "greedy"],
  ["search", "Winner"],
])("a result of %s still makes its report", async ([command, words]) => {
  expect(await htmlReport(JSON.parse(read(`${command}-1.json`)))).toContain(words);
});

test.for([
  ["sweep", "hexagon.clq --vary pc=2,4", "points", storedPoints],
  ["backtest", "prices.csv --window 2", "strategies", JSON.parse(read("backtest-1.json")).strategies],
])("a finished checkpoint of %s resumes with nothing left to do", async ([command, input, field, stored]) => {
  const before = read(`${command}-1.checkpoint`);
  const result = await json(`${command} ${input} --design tiny --runs 2 --checkpoint ${command}-1.checkpoint`);
  expect(result[field]).toMatchObject(stored);
  expect(read(`${command}-1.checkpoint`)).toBe(before);
});

test("a finished checkpoint of a search replays to the same winner, with nothing solved again", async () => {
  const before = read("search-1.checkpoint");
  const space = "--no-default-space --design tiny --set format=fixed --vary pc=2,4 --steps 200 --runs 8 --auto";
  const { best } = await json(
    `search hexagon.clq ${space} --target 3 --budget 4 --workers 1 --checkpoint search-1.checkpoint`,
  );
  const { design, parameters, evidence } = JSON.parse(read("search-1.json")).best;
  expect(best).toMatchObject({ design, parameters, evidence });
  expect(read("search-1.checkpoint")).toBe(before);
});

test("a checkpoint of a sweep over devices resumes, though one of them lacks the design's link", async () => {
  const before = read("devices-1.checkpoint");
  const { points } = await json(
    "sweep --design tiny --vary device=stratix10-sx2800,arria10-gx1150 --checkpoint devices-1.checkpoint",
  );
  expect(points.map(({ design }) => design.pcieLanes)).toEqual([16, 16]);
  expect(read("devices-1.checkpoint")).toBe(before);
});

test("a checkpoint that was cut short resumes, and gives the points that it gave then", async () => {
  writeFileSync(join(folder, "half.checkpoint"), read("sweep-1.checkpoint").replace(/\n[^\n]*$/, ""));
  const { points } = await json("sweep hexagon.clq --vary pc=2,4 --design tiny --runs 2 --checkpoint half.checkpoint");
  expect(points).toMatchObject(storedPoints);
  expect(read("half.checkpoint")).toBe(read("sweep-1.checkpoint"));
});

const { edges, cases } = JSON.parse(read("designs-1.json"));

test.for(someOf(cases))(
  "$design gives the position hashes, cycles and latency that it did",
  async ({ design, wall, nodes, ...expected }) => {
    const problem = maxcut({ nodes, edges: edges.filter(([node]) => node < nodes) });
    const replace = wall && { fw: join(folder, "wall-1.js") };
    for (const engine of ["fast", "rtl"]) {
      const { runs, cycles, latency } = await solve(problem, { design, replace, engine, runs: 2, steps: 12 });
      expect(
        { hashes: runs.map((run) => run.positionsHash), cycles: cycles.total, totalMs: latency.totalMs },
        engine,
      ).toEqual(expected);
    }
  },
);

test("a saved netlist loads, with its lines and its assertion's name", async () => {
  const simulator = await createSimulator(elaborate(await importVerilog(join(folder, "netlist-1.json"))));
  simulator.probe("up").set(1);
  expect(() => simulator.tick(9)).toThrow("counter.v:5: assertion below failed in cycle 4");
});

test("a coverage file of every kind of goal is read, and merges with itself into twice the counts", async () => {
  cpSync(join(folder, "coverage-1.json"), join(folder, "copy.json"));
  const { coverage } = await json("coverage coverage-1.json copy.json --lcov twice.info");
  expect(coverage).toMatchObject({
    points: { hit: 1, total: 1 },
    assertions: { hit: 1, total: 1 },
    states: { hit: 2, total: 2 },
    statements: { hit: 2, total: 2 },
    binCounts: [
      { bin: "0", count: 2 },
      { bin: "1", count: 6, atLeast: 2 },
    ],
    instances: { assertions: { missed: ["top.idle.below"] }, dead: ["top.idle"] },
  });
  expect(read("twice.info")).toContain("SF:tally.v\nBRDA:4,0,0,6\nBRDA:4,0,1,10\n");
});
