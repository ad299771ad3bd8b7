import fc from "fast-check";
import { expect, test } from "vitest";
import { designs } from "../../../hal/test-support/arbitraries.js";
import { caseCount } from "../../../testbench/test-support/effort.js";
import { DESIGN_PRESETS } from "../../spec/design/design.js";
import { withoutSourceLines } from "../../toolchain/hdl/source-line.js";
import { countResources, createDesign, elaborate, SbmCard } from "../../index.js";
import { reportResources, summarizeResources } from "./card-resources.js";
import { deviceNames } from "../../toolchain/resources/devices/load.js";
import { Multicycle } from "../../toolchain/resources/clock/multicycle.js";
import { link } from "../../toolchain/resources/graph/link.js";
import { templateOf } from "../../toolchain/resources/graph/template.js";
import { targetOf } from "../../toolchain/resources/netlist-resources.js";
import { RESOURCE_KEYS } from "../../toolchain/resources/report.js";

const paper = (changes = {}) => summarizeResources(createDesign("paper", changes));
const report = (design) => withoutSourceLines(() => reportResources(design));
const modulesOf = (module) => [module, ...module.children.flatMap(modulesOf)];
const named = (design, name) => modulesOf(report(design).modules).find((module) => module.moduleName === name);

test("reusing modules across instances and designs equals the walk of each flat netlist", () => {
  const check = (drawn, device, other, key) => {
    // Neighbours share most modules, so a key that was wrongly left out of a module's identity would show.
    const design = createDesign({ ...drawn, spins: 32 * drawn.spins, device });
    for (const near of [design, design, createDesign(design, { [key]: other[key] })]) {
      const netlist = withoutSourceLines(() => elaborate(SbmCard, near));
      const { modules, clock, ...flat } = countResources(netlist);
      const { clock: summary, ...reused } = summarizeResources(near);
      expect(reused).toEqual(flat);
      expect([summary.delayNs, summary.plausibleMHz]).toEqual([clock.delayNs, clock.plausibleMHz]);
      expect(report(near).modules).toEqual(modules);
    }
  };
  const keys = ["spins", "pc", "mulLatency", "addLatency", "ramLatency", "algorithm", "overlap", "tags", "maxPayload"];
  fc.assert(fc.property(designs, fc.constantFrom(...deviceNames()), designs, fc.constantFrom(...keys), check), {
    numRuns: caseCount(15, 2),
  });
});

test("the card's list of multicycle modules may be given whole, or left empty", () => {
  const netlist = elaborate(SbmCard, createDesign());
  const multicycle = ["register_file", "coefficients", "alpha_ramp", "chaos_ramp"];
  expect(countResources(netlist, { multicycle })).toEqual(reportResources(createDesign()));
  expect(countResources(netlist, { multicycle: [] }).clock.plausibleMHz).toBeLessThan(paper().clock.plausibleMHz);
});

test("the paper's design takes a DSP for each MAC and two M20K, and fits", () => {
  const design = createDesign();
  expect(named(design, "mm").resources).toMatchObject({ dsp: 4096, ramBlocks: (2048 * 2048) / 512 });
  expect(named(design, "mmte").instances).toBe(8);
  expect(paper().fits).toBe(true);
  expect(paper({ device: "arria10-gx1150" }).reasons).toEqual([
    expect.stringMatching(/DSP/),
    expect.stringMatching(/M20K/),
    "it needs a PCIe Gen3 x16 link, and the fastest is Gen3 x8 (lower pcieLanes or pcieGeneration)",
  ]);
});

test("a module holds at least its children, and the top all", () => {
  const { modules, resources } = report(createDesign("fpl2019"));
  expect(modules.resources).toEqual(resources);
  for (const { children, resources: whole } of modulesOf(modules)) {
    for (const key of RESOURCE_KEYS) {
      expect(children.reduce((sum, child) => sum + child.resources[key], 0)).toBeLessThanOrEqual(whole[key]);
    }
  }
});

test.for([
  [{ format: "fixed" }, 2048, 4096],
  [{ format: "fixed", algorithm: "dsb" }, 0, 4096],
  [{ format: "fixed", jBits: 1 }, 0, 8 * Math.ceil(512 / 20)],
  [{ algorithm: "dsb" }, 0, 8192],
  [{ format: "fp16" }, 4096, 4096],
  [{ format: "bf16", device: "agilex7-agf027" }, 4096, 4096],
])("with %j the multipliers take %i DSP and J takes %i M20K", ([changes, dsp, ramBlocks]) => {
  const design = createDesign(changes);
  expect([named(design, "multipliers").resources.dsp, named(design, "mm").resources.ramBlocks]).toEqual([
    dsp,
    ramBlocks,
  ]);
});

test.for(Object.keys(DESIGN_PRESETS))("the preset %s fits, at a clock that a build may reach", (name) => {
  const design = createDesign(name);
  const { fits, clock } = summarizeResources(design);
  expect([fits, clock.routing.routable]).toEqual([true, true]);
  expect(design.clockMHz).toBeLessThanOrEqual(clock.plausibleMHz);
});

test("fp32 on a U280 reaches 200 MHz with interleaved accumulators, which the warning asks for", () => {
  const onAlveo = (changes) => paper({ device: "alveo-u280", pb: 2, ...changes });
  expect(onAlveo({}).clock.warning).toContain("set accumulator=interleaved");
  expect(onAlveo({ accumulator: "interleaved", clockMHz: 200 })).toMatchObject({
    fits: true,
    clock: { warning: null },
  });
  const shallow = onAlveo({ accumulator: "interleaved", addLatency: 2 });
  expect(shallow.clock.warning).toMatch(/mm\.accumulators.*; raise addLatency$/);
});

const DEEP = { dmaClockMHz: 200, generatorLatency: 52, mulLatency: 6, ramLatency: 3, broadcastLatency: 5 };

test.for([
  ["gbsb2025", {}],
  ["gbsb2025", { pr: 32, device: "alveo-u250" }],
  ["paper", DEEP],
  ["fpl2019", DEEP],
])("with a DMA clock, the longest path of %s with %j lies in the core", ([preset, changes]) => {
  const { paths } = withoutSourceLines(() => reportResources(createDesign(preset, changes), undefined, 1)).clock;
  expect([paths[0].from, paths[0].to]).toEqual([expect.stringMatching(/^core\./), expect.stringMatching(/^core\./)]);
});

test("a deeper generator is no limit at 600 MHz", () => {
  const generatorMHz = (generatorLatency) => {
    const design = createDesign("gbsb2025", { generatorLatency });
    const { paths } = withoutSourceLines(() => reportResources(design, undefined, 100)).clock;
    return paths.find(({ to }) => to.includes("random_states"))?.plausibleMHz ?? paths.at(-1).plausibleMHz;
  };
  expect(generatorMHz(52)).toBeGreaterThan(Math.max(600, 1.15 * generatorMHz(10)));
});

test("the check on J is about half of the paper's logic", () => {
  expect(paper({ jCheck: false }).resources.logic / paper().resources.logic).toBeCloseTo(0.47, 1);
  expect(named(createDesign("tiny", { jCheck: false }), "j_sweep")).toBeUndefined();
});

test.for([{ mulLatency: 1 }, { addLatency: 1 }, { ramLatency: 1 }, { broadcastLatency: 0 }])(
  "%j saves registers and costs clock rate",
  (changes) => {
    expect(paper(changes).resources.registers).toBeLessThan(paper().resources.registers);
    expect(paper(changes).clock.plausibleMHz).toBeLessThan(paper().clock.plausibleMHz);
  },
);

test.for(Object.keys(DESIGN_PRESETS).filter((name) => name !== "tiny"))(
  "the range of %s holds its published clock",
  (name) => {
    const { askedMHz, rangeMHz } = summarizeResources(createDesign(name)).clock;
    expect([rangeMHz[0] <= askedMHz, askedMHz <= rangeMHz[1], rangeMHz[1] <= 1.8 * rangeMHz[0]]).toEqual([
      true,
      true,
      true,
    ]);
  },
);

test("x takes about as long to cross one large unit as to reach eight small ones", () => {
  const [eight, one] = [{}, { pb: 1, pr: 64 }].map((split) => paper({ ...split, broadcastLatency: 0 }).clock);
  expect(one.delayNs / one.routing.slowdown / (eight.delayNs / eight.routing.slowdown)).toBeCloseTo(1, 1);
});

test("of the register file's outputs, just the start pulses, doorbell, interrupt enables and MMIO reply are timed", () => {
  const netlist = withoutSourceLines(() => elaborate(SbmCard, createDesign("tiny")));
  const circuit = link(templateOf(netlist));
  const multicycle = new Multicycle(circuit, targetOf(netlist));
  const outside = circuit.cells.find(({ instance }) => instance.name === "core")!;
  const ports = circuit.instances.find(({ name }) => name === "registers")!.outputs();
  const timed = ports.filter(({ cell }) => !multicycle.excuses(cell, outside)).map(({ name }) => name.split("_")[0]);
  expect([...new Set(timed)].sort()).toEqual(["control", "doorbell", "interrupts", "reply"]);
});

test("with a clock of its own the DMA engine does not limit the core, whose clock falls as the device fills", () => {
  const clocks = [8, 32, 64].map((pc) => report(createDesign({ spins: 32 * pc, pc, dmaClockMHz: 1000 })).clock);
  for (const { paths, limitedBy, warning } of clocks) {
    expect([limitedBy, paths[0].to]).toEqual(["main", expect.stringMatching(/^core\./)]);
    expect(warning).toMatch(/^a clock of 1000 MHz is implausible.* on the clock "dma"/);
  }
  const [small, medium, large] = clocks.map(({ plausibleMHz }) => plausibleMHz);
  expect([small > 1.1 * medium, medium > 1.1 * large]).toEqual([true, true]);
});
