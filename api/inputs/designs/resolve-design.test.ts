import { join } from "node:path";
import { expect, test } from "vitest";
import { thoroughTest } from "../../../testbench/test-support/effort.js";
import { HEXAGON, runSbm, scratchFolder } from "../../cli/test-support/sbm.js";

// From the build, since a study's worker is a JavaScript module.
const built = new URL("../../../dist/api/index.js", import.meta.url).href;
const sbm = (await import(built)) as typeof import("../../index.js");

const SMALL = { spins: 16, pr: 2, pc: 4, pb: 2, tePipelines: 2 };
const design = { ...SMALL, clockMHz: "max" } as const;
const folder = scratchFolder({
  "hexagon.clq": HEXAGON,
  "max.json": JSON.stringify({ version: 1, ...design }),
  "slow.js": `import { bit, defineModule, float32, vector } from "sbm-sim/hdl";
    export default defineModule("slow", (m) => {
      const [x, p] = ["x_i", "p_i"].map((name) => m.input(name, vector(1, float32)));
      const valid_o = m.output("valid_o", m.input("valid_i", bit).delay(1, { reset: true }));
      return { valid_o, x_o: m.output("x_o", x.mul(x).mul(x).delay(1)), p_o: m.output("p_o", p.delay(1)) };
    });`,
});
const slow = join(folder, "slow.js");
const ring = sbm.maxcut({ nodes: 4, edges: [0, 1, 2, 3].map((node) => [node, (node + 1) % 4]) });

test("max is the fastest clock without a warning, and gives what that number gives", async () => {
  const result = await sbm.estimate({ design });
  const { clockMHz } = result.design;
  expect([result.clock.plausibleMHz, result.warnings]).toEqual([clockMHz, []]);
  expect(await sbm.estimate({ design: { ...SMALL, clockMHz } })).toEqual(result);
  expect((await sbm.estimate({ design: { ...SMALL, clockMHz: clockMHz + 1 } })).warnings).toHaveLength(1);
});

test("each of the two clocks goes to its own limit", async () => {
  const { design: both, clock, warnings } = await sbm.estimate({ design: { ...design, dmaClockMHz: "max" } });
  expect([both.clockMHz, both.dmaClockMHz, ...warnings]).toEqual(
    clock.domains?.map(({ plausibleMHz }) => plausibleMHz),
  );
  expect(both.clockMHz).toBeGreaterThan(both.dmaClockMHz!);
  expect((await sbm.resolveDesign(design, { dmaClockMHz: 1000 })).clockMHz).toBe(both.clockMHz);
});

test("each call that takes a design takes max, and records the number", async () => {
  const resolved = await sbm.resolveDesign(design);
  const job = { runs: 1, steps: 5 };
  const options = { design, engine: "fast", workers: 1 } as const;
  const machine = await sbm.openMachine(options);
  await machine.close();
  const results = [
    machine,
    await sbm.solve(ring, { ...options, ...job }),
    ...(await sbm.solveBatch([{ problem: ring, ...job }], options)),
  ];
  expect(results.map((result) => result.design)).toEqual(results.map(() => resolved));
  expect(() => sbm.createDesign(design)).toThrow("clockMHz=max needs the circuit to be timed first");
  expect(sbm.createDesign(design, { clockMHz: 100 }).clockMHz).toBe(100);
  await expect(sbm.resolveDesign({ clockMHz: "most" as never })).rejects.toThrow('or max, not "most"');
});

thoroughTest("a sweep times each point with its own device and modules, and constraints see the number", async () => {
  const vary = { device: ["arria10-gx1150", "agilex7-agf027"], "replace.fw": ["stock", slow] };
  const { points, excluded } = await sbm.sweep({
    design: { ...design, pcieLanes: 8 },
    vary,
    where: ["clockMHz > 100"],
    workers: 1,
  });
  expect([points.length, excluded]).toEqual([3, 1]);
  for (const { design: own, plausibleMHz, replace, latency, maxClocks, eligible } of points) {
    const alone = await sbm.estimate({ design: { ...design, pcieLanes: 8, device: own.device }, replace });
    expect([own, plausibleMHz, latency]).toEqual([alone.design, own.clockMHz, alone.latency]);
    expect([maxClocks, eligible]).toEqual([["clockMHz"], true]);
  }
});

test("a design file and --vary take max, and the CSV has the number", async () => {
  const { clockMHz } = await sbm.resolveDesign(design);
  const line = "sweep hexagon.clq --design max.json --vary clockMHz=100,max,default --runs 1 --steps 5 --csv -";
  const { stdout, stderr } = await runSbm(folder, line.split(" "));
  expect(
    stdout.split(/\r?\n/, 4).map((row) => row.split(",").slice(1, 3).join()),
    stderr,
  ).toEqual(["clockMHz,design.clockMHz", "100,100", `max,${clockMHz}`, `default,${clockMHz}`]);
});

test("--set clockMHz=max counts a replacement, whose path --paths lists first", async () => {
  const line = "estimate --design max.json --set clockMHz=max --replace fw=slow.js --paths 2";
  const { stdout, stderr } = await runSbm(folder, line.split(" "));
  expect(stderr).toBe("");
  expect(stdout).toMatch(
    /\n {2}1\. slack 0\.\d\d ns .*fw\.x_o, the worst of 2 like endpoints\n.*slow\.js:5\n.*\n {2}2\. slack/s,
  );
  expect(stdout).toMatch(/ (1\d\d) MHz asked, up to \1 MHz plausible/);
  expect(stdout).not.toContain("  3. slack");
});
