import { join } from "node:path";
import { expect, test } from "vitest";
import { someOf, thoroughTest } from "../../../testbench/test-support/effort.js";
import { bitsOfVcd, readSaif } from "../../../rtl-model/toolchain/activity/test-support/bits.js";
import { sum } from "../../../rtl-model/support/basics/numbers.js";
import { HEXAGON, runSbm, scratchFolder } from "../../cli/test-support/sbm.js";
import { createDesign, maxcut, openMachine, solve } from "../../index.js";

const folder = scratchFolder({ "hexagon.clq": HEXAGON });
const ring = maxcut({ nodes: 12, edges: Array.from({ length: 12 }, (_, k) => [k, (k + 1) % 12, 1 + k / 7]) });
const machine = { design: "tiny", host: "ideal" };
const dynamicMJ = ({ energy }) => sum(energy.parts.slice(2).map(({ mJ }) => mJ));

test.for(someOf(["default", 100]))(
  "a job counted whole has its VCD's toggles and its usual result: DMA clock %s",
  async (MHz) => {
    const [file, saif] = ["job.vcd", "job.saif"].map((name) => join(folder, name));
    const job = {
      ...machine,
      design: createDesign("tiny", MHz === "default" ? {} : { dmaClockMHz: MHz }),
      runs: 1,
      steps: 3,
    };
    const vcd = {
      file,
      signals: ["core.mmte0.mm.*", "core.mmte0.te.fx.*", "dma.host_reader.splitter.*"],
      lanes: "all",
      from: 0,
      cycles: Infinity,
    };
    const counted = await solve(ring, { ...job, vcd, activity: { windows: 1e6, saif } });
    const { runs, cycles, latency, energy } = await solve(ring, { ...job, engine: "fast" });
    expect(counted).toMatchObject({ runs, cycles, latency });
    expect(counted.energy.parts.slice(0, 2)).toEqual(energy.parts.slice(0, 2));
    expect(counted.energy.parts.slice(2).map(({ basis }) => basis)).toEqual(Array(3).fill("simulated"));

    const { phases } = counted.activity;
    expect(phases.map(({ sampledCycles }) => sampledCycles)).toEqual(phases.map(({ cycles }) => cycles));
    // The job is the last of the VCD, which may end within a cycle of the main clock.
    const startOf = (edges, end) =>
      edges[Math.floor((end + 1) / (1e6 / 239)) - sum(phases.map(({ cycles }) => cycles))];
    const { bits } = bitsOfVcd(file, startOf);
    for (const name of ["clk", "dma_clk", "rst"]) bits.delete(name);
    // SystemVerilog has a keyword force.
    const written = readSaif(saif).bits;
    expect([...bits].filter(([bit, { TC }]) => written.get(bit.replace(".force[", ".force_["))?.TC !== TC)).toEqual([]);
    expect(sum([...bits.values()].map(({ TC }) => TC))).toBeGreaterThan(1000);

    // The VCD's also has the few toggles of J's upload and read-back.
    const own = [...bits].filter(([bit]) => bit.startsWith("core.mmte0.mm.multipliers."));
    const { toggleRate } = counted.energy.modules.find(({ name }) => name.endsWith("mm.multipliers"));
    const fromVcd = sum(own.map(([, { TC }]) => TC)) / own.length / cycles.total;
    expect(Math.abs(toggleRate / fromVcd - 1)).toBeLessThan(0.35);
  },
);

thoroughTest("samples of one unit give nearly the energy of a whole count of all, after a retry too", async () => {
  const job = { runs: 2, steps: 150 };
  const whole = await solve(ring, { ...machine, ...job, activity: { windows: 1e6, saif: join(folder, "all.saif") } });
  const open = await openMachine({ ...machine, activity: { windows: 128 } });
  const [first, retried] = [
    await open.solve(ring, job),
    await open.solve(ring, { ...job, inject: ["flipped-upload"] }),
  ];
  await open.close();
  const compute = first.activity.phases.find(({ name }) => name === "compute");
  expect(first.activity.bits).toBeLessThan(whole.activity.bits);
  expect(compute.sampledCycles).toBeLessThan(compute.cycles / 10);
  expect(Math.abs(dynamicMJ(first) / dynamicMJ(whole) - 1)).toBeLessThan(0.1);
  const working = ({ energy }) => energy.computeWatts - energy.idleWatts;
  expect(retried.latency.parts.at(-1).name).toBe("retries");
  expect(working(retried) / working(first)).toBeCloseTo(1, 1);
});

test.for([
  [{ activity: true, engine: "fast" }, "on the rtl engine only: the fast engine has no signals"],
  [{ activity: true, engine: "verilator" }, "on the rtl engine only"],
  [{ activity: true, toggleRate: 0.5 }, "keep one"],
  [{ activity: { windows: 0 } }, "the number of activity windows"],
  [{ activity: { siaf: "a" } }, "did you mean saif?"],
  [{ activity: "yes" }, "activity"],
])("%j is refused", async ([options, message]) => {
  await expect(solve(ring, options)).rejects.toThrow(message);
});

test("--saif implies --activity, whose figures are shown as simulated", async () => {
  const words = [
    ..."solve hexagon.clq --design tiny --runs 2 --steps 300 --activity-windows 4 --saif".split(" "),
    "my card.saif",
  ];
  const { status, stdout, stderr } = await runSbm(folder, words);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/Activity +toggles of [^]*DSP .* simulated/);
  expect(readSaif(join(folder, "my card.saif")).header.DESIGN).toBe('"sbm_card"');
});
