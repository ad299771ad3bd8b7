/** Netlists that are emitted and imported again behave as before, on every cycle. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { randomCoefficients } from "../../../testbench/cosim/card.js";
import { NEAR_HOST } from "../../../testbench/runner/context.js";
import { Driver } from "../../../driver/device/driver.js";
import { Sbm } from "../../../hal/machine/sbm.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { createRtlCard } from "../../engines/rtl/rtl-card.js";
import { createDesign } from "../../spec/design/design.js";
import { lanesToWords } from "../../support/numbers/values.js";
import { elaborate } from "../hdl/index.js";
import { createSimulator } from "../simulation/simulator.js";
import { emitSystemVerilog } from "../systemverilog/emit.js";
import { randomBatch } from "../systemverilog/test-support/batch.js";
import { stimuliFor } from "../test-support/random-netlist.js";
import { importVerilog } from "./import.js";
import { FRONTENDS, using, written, useScratchFolder } from "./test-support/harness.js";

useScratchFolder();

const joined = (lanes, width) => lanes.reduceRight((high, lane) => (high << BigInt(width)) | lane, 0n);

/** A simulator of the netlist's SystemVerilog, which takes and gives lanes as the original's ports have them. */
async function twinOf(netlist, options, edit = (text) => text) {
  const emitted = emitSystemVerilog(netlist);
  const path = written(Object.fromEntries([...emitted.files].map(([name, text]) => [name, edit(text)])));
  const clock = Object.fromEntries(emitted.clocks.map(({ clk }, k) => [clk, netlist.clocks[k]]));
  const files = [...emitted.files.keys()].map((name) => path(name));
  const module = await importVerilog(files, { ...options, top: emitted.top, clock, crossings: ["*"] });
  const simulator = await createSimulator(elaborate(module), { probes: [] });
  const probe = (port) => simulator.probe(emitted.nameOf(port));
  return {
    simulator,
    set: (port, lanes) => probe(port).set(joined(lanes, port.type.width)),
    differs: (port, lanes) => probe(port).raw()[0] !== joined(lanes, port.type.width),
  };
}

async function firstDifference(netlist, twin) {
  const original = await createSimulator(netlist, { backend: "interpreter" });
  for (const [cycle, { inputs, reset }] of [1, 2, 3, 4].flatMap((seed) => stimuliFor(netlist, seed, 20)).entries()) {
    netlist.top.inputs.forEach((port, k) => {
      original.probe(port.name).setWords(lanesToWords(port.type, inputs[k]));
      twin.set(port, inputs[k]);
    });
    const wrong = netlist.top.outputs.find((port) => twin.differs(port, original.probe(port.name).raw()));
    if (wrong) return `${wrong.name} in cycle ${cycle}`;
    for (const simulator of [original, twin.simulator]) simulator[reset ? "reset" : "tick"]();
  }
  return undefined;
}

const RUNS = caseCount(2);

test.for(FRONTENDS)("random netlists come back through read_%s", async (frontend, context) => {
  for (let run = 0; run < RUNS; run++) {
    const netlist = randomBatch(6, 100 * run + frontend.length);
    const twin = await twinOf(netlist, using(context, frontend));
    expect(await firstDifference(netlist, twin), `run ${run} of seed ${fc.readConfigureGlobal().seed}`).toBeUndefined();
  }
});

test("a change to the text is noticed", async (context) => {
  const netlist = randomBatch(4);
  const twin = await twinOf(netlist, using(context), (text) => text.replace(/(assign part\w+ = )/, "$1~"));
  expect(await firstDifference(netlist, twin)).toMatch(/in cycle/);
});

test.for([
  ["verilog", "fp32"],
  ["slang", "fixed"],
])("a whole card comes back through read_%s, in %s", async ([frontend, format], context) => {
  const options = using(context, frontend);
  const design = createDesign({ spins: 16, pr: 2, pc: 4, pb: 2, format });
  const { card, simulator } = await createRtlCard(design, NEAR_HOST);
  const { netlist } = simulator;
  const twin = await twinOf(netlist, options);
  const count = (simulated) => simulated.netlist.checks.length;
  expect(count(twin.simulator)).toBe(count(simulator));
  const wrong = [];
  simulator.watch((cycle, inReset) => {
    for (const port of netlist.top.inputs) twin.set(port, simulator.probe(port.name).raw());
    const port = netlist.top.outputs.find((output) => twin.differs(output, simulator.probe(output.name).raw()));
    if (port && !inReset) wrong.push(`${port.name} in cycle ${cycle}`);
    twin.simulator[inReset ? "reset" : "tick"]();
  });
  const sbm = Sbm.open(new Driver([card]));
  await sbm.execute(randomCoefficients(9, 1), { runs: 2, steps: 4, dt: 0.75, eta: 0.5, seed: 1 });
  sbm.close();
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(twin.simulator.cycle).toBeGreaterThan(500);
});
