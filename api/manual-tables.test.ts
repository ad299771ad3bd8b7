/** The manual's tables whose facts the source holds. To renew them, run this file with SBM_TEST_THOROUGH=1 and `--update`. */
import { test } from "vitest";
import { COST_METRICS, QUALITY_METRICS } from "../reports/sweep/metrics.js";
import { FAULT_KINDS, RING_FAULT_KINDS } from "../rtl-model/board/faults/plan.js";
import { createDesign, DESIGN_KEYS, DESIGN_PRESETS, designSchema } from "../rtl-model/spec/design/design.js";
import { assumptionFor, HOST_KEYS } from "../rtl-model/spec/design/host-assumptions.js";
import { HOST_PRESETS } from "../rtl-model/spec/design/host-profile.js";
import { deviceNames, loadDevice } from "../rtl-model/toolchain/resources/devices/load.js";
import { thoroughTest } from "../testbench/test-support/effort.js";
import { estimate } from "./index.js";
import { expectTables } from "./test-support/manual-tables.js";

const code = (text) => `\`${text}\``;
const number = (value) => value.toLocaleString("en-US");
const percent = (share) => `${Math.round(100 * share)}%`;
const settings = (keys) => Object.entries(keys).map(([key, value]) => code(`${key}=${value}`));
const ranged = ({ value, low, high }) => `${value} (${low} to ${high})`;
const bases = (figures) => [...new Set(figures.map(({ basis }) => basis))].join(", ");

/** What the key's error message asks for, without its reason. */
function rangeOf(key) {
  const [{ message }] = designSchema.shape[key].safeParse([]).error.issues;
  return message.replace(/^(a whole number from|a number from|one of) | \(addresses.*|, the only.*/g, "");
}

test("designs", async () => {
  const paper = createDesign();
  await expectTables("reference/design.md", {
    presets: Object.entries(DESIGN_PRESETS).map(([name, keys]) => ({
      Preset: code(name),
      Sets: settings(keys).join(", "),
    })),
    "design keys": DESIGN_KEYS.map((key) => ({ Key: code(key), "`paper`": paper[key], Range: rangeOf(key) })),
  });
});

test("hosts", async () => {
  const profiles = Object.entries(HOST_PRESETS);
  const rangesOf = (key) => [...new Set(profiles.flatMap(([, profile]) => assumptionFor(key, profile[key]) ?? []))];
  await expectTables("reference/timing.md", {
    "host keys": HOST_KEYS.map((key) => ({
      Key: code(key),
      ...Object.fromEntries(profiles.map(([name, profile]) => [code(name), profile[key]])),
    })),
    "host ranges": HOST_KEYS.flatMap((key) =>
      rangesOf(key).map((range) => ({
        Input: code(key),
        "Value and range": ranged(range),
        Reason: range.reason,
      })),
    ),
  });
});

test("devices", async () => {
  const devices = deviceNames().map(loadDevice);
  const rows = (cellsOf) => devices.flatMap((d) => cellsOf(d).map((cells) => ({ Device: code(d.name), ...cells })));
  const amount = ({ count }, unit) => `${number(count)} ${unit}`;
  const delayKeys = ["floorNs", "registerNs", "lutNs", "carryBitNs", "blockRamNs", "fanoutNs", "crossingNs"];
  const powered = devices.filter(({ power }) => power);

  await expectTables("reference/devices.md", {
    capacities: rows(({ logic, dsp, ram, shell }) => {
      const units = { logic: logic.unit, dsp: dsp.unit, ramBlocks: ram[0].unit };
      const taken = Object.keys(units).filter((key) => shell[key]?.count);
      return [
        {
          Logic: amount(logic, logic.unit),
          DSP: number(dsp.count),
          RAM: ram.map((kind) => amount(kind, kind.unit)).join(", "),
          Basis: bases([logic, ...ram]) + (dsp.basis === logic.basis ? "" : `; DSP ${dsp.basis}`),
          Shell: taken.map((key) => amount(shell[key], units[key])).join(", ") || "none",
          "Its basis": bases(taken.map((key) => shell[key])),
        },
      ];
    }),
    links: rows(({ links, completionBuffer }) =>
      links.length === 0
        ? []
        : [
            {
              "Fastest links": links.map((link) => `Gen${link.generation} x${link.lanes} (${link.basis})`).join(", "),
              "Completion buffer": `${number(completionBuffer.bytes)} bytes, ${number(completionBuffer.headers)} headers (${completionBuffer.basis})`,
            },
          ],
    ),
    memories: rows(({ memories = {} }) =>
      Object.entries(memories).map(([name, { channels, port, timings, bitPJ }]) => ({
        "`jMemory`": code(name),
        Channels: `${channels.count} x ${number(channels.mebibytes)} MiB`,
        "GB/s each": channels.gigabytesPerSecond,
        Port: `${port.bytes} bytes, ${port.latencyNs} ns`,
        "tRCD, tRP, tRAS, tRFC, tREFI in ns": ["tRCD", "tRP", "tRAS", "tRFC", "tREFI"]
          .map((t) => timings[t])
          .join(", "),
        "pJ a bit": ranged(bitPJ),
      })),
    ),
    delays: rows(({ delays }) => [
      { ...Object.fromEntries(delayKeys.map((key) => [code(key), delays[key]])), Source: delays.source },
    ]),
    power: Object.keys(powered[0].power)
      .filter((key) => powered[0].power[key])
      .map((key) => ({
        Key: code(key),
        ...Object.fromEntries(powered.map(({ name, power }) => [code(name), ranged(power[key])])),
      })),
  });
});

test("a sweep's figures", async () => {
  const better = { minimize: "lower", maximize: "higher", problem: "as in the problem" };
  const rows = (metrics) =>
    Object.entries(metrics).map(([name, { goal, basis }]) => ({
      Name: code(name),
      Better: better[goal] ?? "",
      Basis: basis,
    }));
  await expectTables("reference/sweep.md", {
    "cost figures": rows(COST_METRICS),
    "quality figures": rows(QUALITY_METRICS),
  });
});

test("faults", async () => {
  const faults = [...FAULT_KINDS, ...RING_FAULT_KINDS].map((kind) => ({ Kind: code(kind) }));
  await expectTables("reference/faults.md", { faults });
});

const DESIGNS = [
  ["tiny"],
  ["fpl2019"],
  ["gbsb2025"],
  ["ring2024"],
  ["paper"],
  ["paper", { jCheck: false }],
  ["paper", { format: "fp16" }],
  ["paper", { format: "fixed" }],
  ["paper", { format: "fixed", algorithm: "dsb", jBits: 2 }],
  ["paper", { ramLatency: 1 }],
  ["paper", { addLatency: 1 }],
  ["paper", { device: "alveo-u280", pc: 16 }],
  ["paper", { device: "alveo-u280", pc: 16, accumulator: "interleaved" }],
];

thoroughTest("what designs cost", async () => {
  const designs = [];
  for (const [preset, changes = {}] of DESIGNS) {
    const { resources, clock } = await estimate({ design: createDesign(preset, changes), size: 16, runs: 1, steps: 1 });
    designs.push({
      Design: [code(preset), ...settings(changes)].join(", "),
      DSP: number(resources.dsp),
      "RAM blocks": number(resources.ramBlocks),
      Logic: number(resources.logic),
      Registers: number(resources.registers),
      Full: percent(clock.routing.fullness),
      "MHz and range": `${Math.round(clock.plausibleMHz)} (${clock.rangeMHz.map(Math.round).join(" to ")})`,
      "The longest path ends at": code(clock.paths[0].to),
    });
  }
  const { parts, totalMs, rangeMs } = (await estimate({})).latency;
  const range = rangeMs.map((ms) => ms.toFixed(1)).join(" to ");
  const latency = [
    ...parts.map(({ name, ms, basis }) => ({ Part: name, ms: ms.toFixed(3), Basis: basis })),
    { Part: "**total**", ms: `**${totalMs.toFixed(3)}**`, Basis: `derived; its range is ${range}` },
  ];
  await expectTables("results/exploration.md", { designs, latency });
});
