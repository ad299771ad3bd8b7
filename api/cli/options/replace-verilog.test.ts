/** `--replace` with Verilog, on every command that takes it. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { slurmCluster } from "../../studies/runner/test-support/cluster.js";
import { ROOT, runSbm, scratchFolder } from "../test-support/sbm.js";

const WALL = readFileSync(join(ROOT, "examples/verilog/wall.sv"), "utf8");
const TWIN = `import { FW } from "sbm-sim/circuit";
import { defineModule, mux } from "sbm-sim/hdl";
export default defineModule("twin", { inputs: FW.inputs }, (m, _, { valid_i, x_i, p_i }) => {
  const outside = x_i.gt(1).or(x_i.lt(-1));
  const x = mux(outside, mux(x_i.isNegative(), -1, m.constant(x_i.type, 1)), x_i);
  const p = mux(outside, p_i.shr(1).neg().truncate(p_i.type), p_i);
  const late = (name, signal) => m.output(name, signal.delay(2, { reset: name === "valid_o" }));
  return { valid_o: late("valid_o", valid_i), x_o: late("x_o", x), p_o: late("p_o", p) };
});`;
const PAIRS = Array.from({ length: 256 }, (_, k) => [1 + (k >> 4), 1 + (k & 15)]).filter(
  ([i, j]) => i < j && (i * j) % 7 < 3,
);

const folder = scratchFolder({
  "graph.clq": `p edge 16 ${PAIRS.length}\n${PAIRS.map(([i, j]) => `e ${i} ${j}\n`).join("")}`,
  "wall.sv": WALL,
  "twin.mjs": TWIN,
  "both.v": `${WALL}\nmodule spare (input a); endmodule\n`,
  "walls.f": "wall.sv\n",
  "narrow.sv": WALL.replace("output logic [LANES * WIDTH - 1:0] p_o", "output logic [LANES * WIDTH:0] p_o"),
  "renamed.sv": WALL.replaceAll("valid_o", "ready_o"),
  "extra.sv": WALL.replace("input  logic rst,", "input logic rst, input logic stall,"),
  "latch.sv": WALL.replace("assign valid_o = valid_q[1];", "always @* if (valid_q[0]) valid_o = valid_q[1];"),
  "clocks.sv": WALL.replace("input  logic rst,", "input logic rst, input logic slow,").replace(
    "assign valid_o = valid_q[1];",
    "always @(posedge slow) valid_o <= valid_q[1];",
  ),
  "delay.sv": WALL.replace("assign valid_o =", "assign #1 valid_o ="),
  "slip.sv": WALL.replace("assign valid_o =", "assign vaild_o ="),
  "skewed.sv": WALL.replace("outside_q[k] ? back : p;", "outside_q[k] ? back : p_i[WIDTH * k +: WIDTH];"),
});
const cluster = slurmCluster();
beforeEach((context) => needProgram(context, "yosys"));

const FIXED = "--design tiny --set format=fixed";
const JOB = `graph.clq ${FIXED} --runs 2 --steps 30`;
const sbm = (line, env?) =>
  runSbm(folder, line.split(" "), { XDG_CACHE_HOME: join(folder, "cache"), SBM_YOSYS: "yosys", ...env });
async function json(line, env?) {
  const { status, stdout, stderr } = await sbm(`${line} --json`, env);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
const outcomeOf = ({ runs, cycles }) => [runs.map(({ positionsHash }) => positionsHash), cycles];

test("a wall written in Verilog is its twin in our HDL, on rtl and on fast", async () => {
  const variants = [
    "",
    " --replace fw=twin.mjs",
    " --replace fw=wall.sv",
    " --replace fw=both.v#bouncing_wall --engine fast",
  ];
  const [stock, twin, ...others] = (await Promise.all(variants.map((words) => json(`solve ${JOB}${words}`)))).map(
    outcomeOf,
  );
  expect(others).toEqual([twin, twin]);
  expect([twin[0][0] !== stock[0][0], twin[1].perStep - stock[1].perStep]).toEqual([true, 1]);
});

test("a sweep's parameters follow each design, on threads and on Slurm", async (context) => {
  const sweep = `sweep ${JOB} --vary pr=2,4 --vary replace.fw=twin.mjs,walls.f`;
  const { points, warnings } = await json(`${sweep} --workers 2`);
  // The two walls compute alike, but differ a little in logic and so in energy.
  const figures = points.map(({ cycles, quality }) => [
    cycles.perStep,
    { ...quality, etsMJ: undefined, etsRangeMJ: undefined },
  ]);
  expect([figures[1], figures[3], warnings]).toEqual([figures[0], figures[2], []]);
  expect((await json(`${sweep} --executor slurm --slurm-tasks 1`, cluster.env(context))).points).toEqual(points);
});

test("a checkpoint outlives a comment, but not another circuit", async () => {
  const run = (text) => {
    writeFileSync(join(folder, "edited.sv"), text);
    return sbm(`sweep ${FIXED} --vary pc=2,4 --workers 1 --replace fw=edited.sv --checkpoint saved`);
  };
  expect((await run(WALL)).status).toBe(0);
  expect(await run(`// A comment.\n\n${WALL}`)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/holds (\d+) of \1 results/),
  });
  expect(await run(WALL.replace(">>> 1", ">>> 2"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("(circuit)"),
  });
});

test("emit passes the text through, and verify, backtest and compare take it", async () => {
  const replaced = `${FIXED} --replace fw=wall.sv`;
  const [emitted, verified, backtest, compared] = await Promise.all([
    json(`emit --out out ${replaced}`),
    sbm(`verify wall ${replaced}`),
    json(`backtest --demo --runs 2 --steps 100 ${replaced}`),
    json(`compare ${JOB} --solvers greedy --replace fw=wall.sv`),
  ]);
  expect([emitted.sources, readFileSync(join(folder, "out/wall.sv"), "utf8")]).toEqual([
    expect.arrayContaining(["wall.sv"]),
    WALL,
  ]);
  expect(readFileSync(join(folder, "out/te.sv"), "utf8")).toMatch(/bouncing_wall #\(.*\.LANES\(2\)/s);
  expect([verified.status, backtest.replaced, compared.replaced]).toEqual([1, ["fw"], ["fw"]]);
});

test.for([
  [
    "narrow.sv",
    /narrow\.sv:14: .*its p_o has 33 bits with LANES = 2, .*but 2 x fixed\(16, 13\) takes 32[^]*output \[31:0\] p_o/,
  ],
  ["renamed.sv", /renamed\.sv:2: bouncing_wall cannot stand in for fw: it has no port "valid_o"/],
  ["extra.sv", /extra\.sv:8: .*nothing drives its input "stall"/],
  ["latch.sv", /latch\.sv:20: valid_o is a latch/],
  ["clocks.sv", /clocked by clk and slow[^]*name a JavaScript file .*importVerilog\(FILE, \{ clock: /],
  ["delay.sv", /import with ignoreDelays[^]*name a JavaScript file .*importVerilog\(FILE, \{ ignoreDelays: /],
  ["slip.sv", /slip\.sv:\d+: valid_o is used, but nothing drives it/],
  ["skewed.sv", /skewed\.sv:\d+: .*p_i/],
  ["both.v", /could be any of bouncing_wall, spare; name one as FILE#MODULE/],
  ["wall.sv#bouncing_wal", /did you mean bouncing_wall/],
  ["absent.sv", /absent\.sv: there is no such file/],
])("%s is bad input", async ([file, message]) => {
  expect(await sbm(`estimate ${FIXED} --replace fw=${file}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
