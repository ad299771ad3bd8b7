import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { FW } from "../../../rtl-model/circuit/te/fw.js";
import { AssertionFailure, bit, bits, counter, defineModule, type Design } from "../../../rtl-model/index.js";
import { readVcd } from "../../../rtl-model/toolchain/waveforms/test-support/read-vcd.js";
import { scalarSb } from "../../../testbench/reference/scalar-sb.js";
import { HEXAGON, runSbm, scratchFolder, SMALL_DESIGN, startSbm } from "../../cli/test-support/sbm.js";
import { mis, solve } from "../../index.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const design = { spins: 8, pr: 2, pc: 4, pb: 2 };
const problem = mis({ nodes: 4, edges: [[0, 1], [1, 2]] }); // prettier-ignore
const solveHexagon = (options: string) => ["solve", "hexagon.clq", ...SMALL_DESIGN, ...options.split(" ")];

test("the default trace starts with the core, shows the scalar model's x, and changes no result", async () => {
  const file = join(folder, "default.vcd");
  const options = { design, runs: 1, steps: 12 };
  const { vcd, ...traced } = await solve(problem, { ...options, vcd: file });
  expect({ ...traced, simulation: 0 }).toEqual({ ...(await solve(problem, options)), simulation: 0 });

  const { column, edges, traces } = readVcd(file);
  expect([edges.length, edges[0]]).toEqual([vcd!.cycles, Math.round((vcd!.from! * 1e6) / 239)]);
  expect(column("core.controller.state_q:name")[0]).toBe("seed");
  expect(column("core.controller.busy_o").filter(Boolean)).toHaveLength(traced.cycles.total);
  expect([...traces.keys()].filter((path) => /\[[1-9]|mmte1|dma/.test(path))).toEqual([]);

  const valid = column("core.mmte0.te.fw.valid_o");
  const positions = column("core.mmte0.te.fw.x_o[0]").filter((_, cycle) => valid[cycle]);
  const { x } = scalarSb(traced.design, problem.toIsing(), { ...traced.parameters, run: 0 });
  expect([positions.length, Math.fround(positions.at(-1) as number)]).toEqual([12, x[0]]);
});

test("a failed assertion leaves a file that holds the failing cycle", async () => {
  const FailingWall = defineModule("failing_wall", (m, parameters: Design) => {
    const age = counter(m, "age_q", bits(32), { increment: m.constant(bit, 1) });
    m.assert("young", age.ne(15_000));
    return FW.body(m, parameters);
  });
  const file = join(folder, "failed.vcd");
  const failure = await solve(problem, { design, replace: { fw: FailingWall }, vcd: file }).catch((error) => error);
  expect(failure).toBeInstanceOf(AssertionFailure);
  const { column, edges } = readVcd(file);
  const failing = edges.indexOf(Math.round((failure.cycle * 1e6) / 239));
  expect(column("core.mmte0.te.fw.age_q")[failing]).toBe(15_000n);
});

test("sbm solve passes the options on and warns at the size limit", async () => {
  const options = "--vcd-signals dma.tx_valid_o,*0.te.x_o --vcd-signals *1.te.p_o --vcd-lanes 0-1 --vcd-from 5";
  const words = solveHexagon(`--vcd chosen.vcd ${options} --vcd-cycles all --vcd-max-mb 0.5 --json`);
  const { status, stdout, stderr } = await runSbm(folder, words);
  const { traces, edges } = readVcd(join(folder, "chosen.vcd"));
  expect([status, JSON.parse(stdout).vcd]).toEqual([
    0,
    { file: "chosen.vcd", from: 5, cycles: edges.length, truncated: true },
  ]);
  expect(edges.length).toBeGreaterThan(10_000);
  expect([...traces.keys()].join(" ")).toBe(
    "clk rst dma.tx_valid_o core.mmte0.te.x_o[0] core.mmte0.te.x_o[1] core.mmte1.te.p_o[0] core.mmte1.te.p_o[1]",
  );
  expect(stderr).toContain("chosen.vcd reached its size limit");
});

thoroughTest("Ctrl-C leaves a whole file and no draft", async () => {
  const words = solveHexagon("--steps 1e6 --runs 1e4 --vcd stopped.vcd --vcd-from 0 --vcd-cycles all");
  const { child, ended } = startSbm(folder, words);
  const drafts = () => readdirSync(folder).filter((name) => name.endsWith(".part"));
  const hasData = (name: string) => statSync(join(folder, name), { throwIfNoEntry: false })?.size;
  while (child.exitCode === null && !drafts().some(hasData)) await setTimeout(10);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stdout: "", stderr: "" });
  const { edges, endTime } = readVcd(join(folder, "stopped.vcd"));
  expect([drafts(), endTime]).toEqual([[], Math.round((edges.length * 1e6) / 239)]);
});

test.for([
  ["--vcd x.vcd --vcd-signals core.nothing", 'no signal matches "core.nothing"'],
  ["--vcd x.vcd --vcd-lanes 3-1", "--vcd-lanes takes lanes such as"],
  ["--vcd-from 3", "--vcd-from needs --vcd FILE"],
])("sbm solve %s exits with 2", async ([options, message]) => {
  const { status, stderr } = await runSbm(folder, solveHexagon(options));
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
