/** `--replace` on every command, from a folder in which sbm-sim is not installed. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isThorough, someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { once } from "../../../rtl-model/support/basics/once.js";
import { slurmCluster } from "../../studies/runner/test-support/cluster.js";
import { HEXAGON, ROOT, runSbm, scratchFolder } from "../test-support/sbm.js";

const WALL = readFileSync(join(ROOT, "examples/tutorial/wall.ts"), "utf8");
const DEEP_TREE = `import { AdderTree, type Design } from "sbm-sim/circuit";
import { defineModule } from "sbm-sim/hdl";
import { EXTRA } from "./depth.js";

const around = (name: string, addsZero: boolean) =>
  defineModule(name, { inputs: AdderTree.inputs }, (m, design: Design, inputs) => {
    const { sums_o } = m.instance("inner", AdderTree, design, inputs);
    return { sums_o: m.output("sums_o", (addsZero ? sums_o.add(-0) : sums_o).delay(EXTRA)) };
  });
export const Deep = around("deep_tree", false);
export const Odd = around("odd_tree", true);
`;
/** On a hexagon no spin comes back from the wall, so all walls give the same. */
const PAIRS = Array.from({ length: 256 }, (_, k) => [1 + (k >> 4), 1 + (k & 15)]).filter(
  ([i, j]) => i < j && (i * j) % 7 < 3,
);
const UNEVEN = `p edge 16 ${PAIRS.length}\n${PAIRS.map(([i, j]) => `e ${i} ${j}\n`).join("")}`;
const body = (line) =>
  `import { defineModule } from "sbm-sim/hdl";\ninterface Unused {\n  a: number;\n}\nexport default defineModule("bad", (m) => {\n  ${line}\n});\n`;

const folder = scratchFolder({
  "package.json": "{}",
  "hexagon.clq": HEXAGON,
  "uneven.clq": UNEVEN,
  "wall.ts": WALL,
  "saved.ts": `\uFEFF${WALL.replaceAll("\n", "\r\n")}`,
  "old-wall.mjs": readFileSync(join(ROOT, "api/test-support/stored/wall-1.js"), "utf8"),
  "trees.ts": DEEP_TREE,
  "depth.ts": "export const EXTRA: number = 2;\n",
  "syntax.ts": body("return {{;"),
  "throws.ts": body("return (m as any).nothing();"),
  "wall.vhd": "entity fw is end;\n",
});
mkdirSync(join(folder, "rtl/walls"), { recursive: true });
writeFileSync(join(folder, "rtl/walls/wrong.ts"), body('return { y: m.output("y_o", m.wire("w", 5 as never)) };'));
const cluster = slurmCluster();

const QUICK = "--design tiny --runs 2 --steps 200";
const BACKTEST = `backtest --demo ${QUICK} --from 2005-10`;
const sbm = (line, env?) => runSbm(folder, line.split(" "), env);
async function json(line, env?) {
  const { status, stdout, stderr } = await sbm(`${line} --json`, env);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
const hashesOf = ({ runs }) => runs.map(({ positionsHash }) => positionsHash);

test("solve and estimate agree on a TypeScript wall, which is the JavaScript one", async () => {
  const solved = (words) => json(`solve uneven.clq --design tiny --runs 2 --steps 30 ${words}`);
  const [stock, rtl, ...others] = await Promise.all(
    [
      "--engine fast",
      "--replace fw=wall.ts",
      "--replace fw=saved.ts --engine fast --cross-check 1",
      "--replace fw=old-wall.mjs#BouncingWall --engine fast",
    ].map(solved),
  );
  for (const other of others) expect([hashesOf(other), other.cycles]).toEqual([hashesOf(rtl), rtl.cycles]);
  expect(hashesOf(rtl)).not.toEqual(hashesOf(stock));
  expect([rtl.replaced, rtl.cycles.perStep - stock.cycles.perStep]).toEqual([["fw"], 2]);

  const estimate = await json(
    "estimate --size 16 --design tiny --runs 2 --steps 30 --replace fw=wall.ts --html wall.html",
  );
  expect([estimate.cycles, estimate.latency.totalMs, estimate.replaced]).toEqual([
    rtl.cycles,
    rtl.latency.totalMs,
    ["fw"],
  ]);
  expect(estimate.step.loop).toContainEqual({ name: "FW", cycles: 3 });
  expect(estimate.resources.registers).toBeGreaterThan((await json("estimate --design tiny")).resources.registers);
  expect(readFileSync(join(folder, "wall.html"), "utf8")).toContain("bouncing_wall");
});

thoroughTest("emit, verify, backtest and compare take a replacement", async () => {
  const emitted = await json("emit --design tiny --out out --replace fw=wall.ts");
  expect(emitted.sources).toContain("bouncing_wall.sv");
  const lambda = (await json("estimate --design tiny")).step.loop.reduce((sum, { cycles }) => sum + cycles, 0);
  expect(readFileSync(join(folder, "out", emitted.header), "utf8")).toMatch(
    new RegExp(`LAMBDA_VALUE +UINT64_C\\(0x${(lambda + 2).toString(16)}\\)`),
  );

  const verified = await sbm("verify wall --design tiny --replace fw=wall.ts");
  expect([verified.status, verified.stdout]).toEqual([1, expect.stringContaining("in bouncing_wall")]);

  const [stock, deep] = await Promise.all(
    ["", " --replace adder_tree=trees.ts#Deep"].map((words) =>
      json(`${BACKTEST} ${isThorough ? "--workers 2" : "--workers 1"}${words}`),
    ),
  );
  expect([deep.replaced, deep.strategies]).toEqual([["adder_tree"], stock.strategies]);
  expect(deep.card.cycles - stock.card.cycles).toBe(2 * 200 * stock.card.executions);
  expect((await json(`compare hexagon.clq ${QUICK} --solvers greedy --replace fw=wall.ts`)).replaced).toEqual(["fw"]);
});

const SWEEP = `sweep hexagon.clq ${QUICK} --vary replace.adder_tree=stock,trees.ts#Deep,trees.ts#Odd --vary replace.fw=stock,wall.ts`;
const sweptHere = once(() => json(`${SWEEP} --workers 1`));

thoroughTest("a sweep puts stand-ins beside the stock modules, and falls back to rtl where it must", async () => {
  const { points, warnings } = await sweptHere();
  expect(points.map(({ cycles }) => cycles.perStep - points[0].cycles.perStep)).toEqual([0, 2, 2, 4, 2, 4]);
  expect(points.map(({ fallback }) => fallback !== undefined)).toEqual([false, false, false, false, true, true]);
  expect(points[3].replace).toEqual({ adder_tree: "trees.ts#Deep", fw: "wall.ts" });
  expect(points[5].quality.mean).toBe(points[1].quality.mean);
  expect(warnings).toEqual([expect.stringMatching(/^rtl solved 2 points, since .* your adder_tree \(odd_tree\)/)]);
});

thoroughTest("a sweep's threads load the files", async () => {
  const { points, warnings } = await sweptHere();
  expect(await json(`${SWEEP} --workers 2`)).toEqual(expect.objectContaining({ points, warnings }));
});

thoroughTest("Slurm's tasks load the files", async (context) => {
  const { points } = await json(`${SWEEP} --executor slurm --slurm-tasks 2`, cluster.env(context));
  expect(points).toEqual((await sweptHere()).points);
});

test("a point that a stand-in does not suit is impossible", async () => {
  const { points, impossible } = await json(
    "sweep --design tiny --vary algorithm=bsb,asb,heated-bsb --replace fw=old-wall.mjs",
  );
  expect(points).toHaveLength(1);
  expect(impossible.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('no module "fw"'),
    expect.stringMatching(/^old-wall\.mjs:4: .* no port "rest_i"/),
  ]);
});

test.for(
  someOf([
    ["sweep", `sweep hexagon.clq ${QUICK} --vary pc=2,4`],
    ["estimates", "sweep --design tiny --vary pc=2,4"],
    ["backtest", BACKTEST],
  ]),
)(
  "a checkpoint of %s outlives a comment, but not a change in a file that the module imports",
  async ([name, command]) => {
    mkdirSync(join(folder, name));
    const write = (file, text) => writeFileSync(join(folder, name, file), text);
    const run = () => sbm(`${command} --replace adder_tree=${name}/trees.ts#Deep --checkpoint ${name}/saved`);
    write("trees.ts", DEEP_TREE);
    write("depth.ts", "export const EXTRA = 1;");
    expect((await run()).status).toBe(0);
    write("trees.ts", `// A comment.\n${DEEP_TREE}`);
    expect(await run()).toMatchObject({ status: 0, stderr: expect.stringMatching(/holds (\d+) of \1 results/) });
    write("depth.ts", "export const EXTRA = 3;");
    expect(await run()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("made from other inputs (circuit)"),
    });
  },
);

test.for([
  ["estimate --replace fw", "--replace takes NAME=FILE"],
  ["estimate --replace fw=wall.ts --replace fw=wall.ts", '--replace has "fw" twice'],
  ["estimate --replace fw=absent.ts", "absent.ts: there is no such file"],
  ["estimate --replace fw=wall.vhd", "wall.vhd: a module's file must end in"],
  ["estimate --replace fw=depth.ts", "depth.ts: it exports nothing made by defineModule()"],
  ["estimate --replace fw=trees.ts", "it exports several modules; name one of Deep, Odd, as in trees.ts#Deep"],
  ["estimate --replace fw=trees.ts#Flat", 'it exports no module "Flat"'],
  ["estimate --replace fw=syntax.ts", "syntax.ts:6: "],
  ["estimate --replace fw=throws.ts", "throws.ts:6: TypeError"],
  ["estimate --replace fw=rtl/walls/wrong.ts", ': rtl/walls/wrong.ts:6: "w" needs a signal or a type'],
  ["estimate --replace wall=wall.ts", 'there is no module "wall" to replace'],
  ["estimate --replace fp=wall.ts", "wall.ts:5: bouncing_wall cannot stand in for fp"],
  ["estimate --replace fw=wall.ts --out wall.ts", "also uses that file"],
  [
    "solve hexagon.clq --engine fast --replace adder_tree=trees.ts#Odd",
    "your adder_tree (odd_tree), which differs from the stock module in more than its delays; use the rtl engine",
  ],
  ["backtest --demo --replace adder_tree=trees.ts#Odd", "use the rtl engine"],
  ["sweep --vary replace.fww=stock,wall.ts", 'unknown module "fww"; did you mean fw?'],
  ["sweep --vary replace.fw=stock,absent.ts", "absent.ts: there is no such file"],
  ["sweep --vary replace.fw=stock,wall.ts --replace fw=wall.ts", "replace.fw is both set and varied"],
])("sbm %s is bad input", async ([line, message]) => {
  expect(await sbm(`${line} --design tiny`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("a critical path names the stock modules' TypeScript files", async () => {
  for (const { source } of (await json("estimate --design tiny")).clock.path) {
    const [, file, line] = /^(rtl-model\/circuit\/[\w/-]+\.ts):(\d+)$/.exec(source) ?? [];
    expect(readFileSync(join(ROOT, file), "utf8").split("\n")[line - 1], source).toMatch(/\w\(/);
  }
});
