import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { someOf } from "../test-support/effort.js";
import { createDesign, type DesignSettings } from "../../rtl-model/spec/design/design.js";
import { appliesTo, planBenches } from "../runner/plan.js";
import { Session } from "../runner/session.js";
import { RING_WRAP_BENCHES } from "./dma/ring-wrap.js";
import { BENCHES } from "./index.js";
import { ITEMS } from "./plan-items.js";

const DESIGNS: Record<string, DesignSettings> = {
  paper: {},
  "tiles under a beat, one tag and the shortest latencies": {
    ...{ spins: 13, pr: 2, pc: 2, pb: 2, tePipelines: 2, resultRuns: 1 },
    ...{ mulLatency: 1, addLatency: 1, ramLatency: 1, broadcastLatency: 0 },
    ...{ tags: 1, maxPayload: 128, maxReadRequest: 128 },
  },
  "blocks wider than a pass, the largest packets and the longest latencies": {
    ...{ spins: 37, pr: 2, pc: 16, pb: 2, resultRuns: 3 },
    ...{ mulLatency: 32, addLatency: 32, ramLatency: 8, broadcastLatency: 32 },
    ...{ tags: 256, maxPayload: 512, maxReadRequest: 4096 },
  },
};

const SMALL = { spins: 13, pr: 2, pc: 4, pb: 2, tePipelines: 2, resultRuns: 2 };
const SHORTEST = { mulLatency: 1, addLatency: 1, ramLatency: 1, broadcastLatency: 0 };
const NUMERIC_DESIGNS: Record<string, DesignSettings> = {
  "gbsb with overlap, 8-bit x, 1-bit J and 3 replicas": {
    ...SMALL,
    format: "fixed",
    xBits: 8,
    jBits: 1,
    algorithm: "gbsb",
    replicas: 3,
    resultRuns: 4,
    overlap: true,
  },
  "asb in fp16, with interleaved sums, a deep generator and no check on J": {
    ...{ ...SMALL, ...SHORTEST, format: "fp16", algorithm: "asb" },
    ...{ accumulator: "interleaved", generatorLatency: 26, jCheck: false },
  },
  "heated-dsb with 24-bit x and 5-bit J, on two clocks with two banks": {
    ...SMALL,
    format: "fixed",
    xBits: 24,
    jBits: 5,
    algorithm: "heated-dsb",
    dmaClockMHz: 156.25,
    jBanks: 2,
  },
};
const RING_DESIGNS: Record<string, DesignSettings> = {
  "a ring of 5 with overlap": { ...SMALL, spins: 37, fpgas: 5, overlap: true, ringLatencyNs: 30, ringGbps: 11 },
  "a ring of 2 in fixed point, with 2 replicas on two clocks": {
    ...{ ...SMALL, ...SHORTEST, format: "fixed", xBits: 9, jBits: 1, algorithm: "gbsb" },
    ...{ fpgas: 2, replicas: 2, dmaClockMHz: 100, ringLatencyNs: 0 },
  },
};
const STREAMED_DESIGNS: Record<string, DesignSettings> = {
  "many tiles in a line of DDR4, with interleaved sums": { ...SMALL, jMemory: "ddr4", accumulator: "interleaved" },
  "tiles of two bursts from DDR4, with 2 replicas on two clocks": {
    ...{ spins: 70, pr: 32, pc: 64, pb: 2, resultRuns: 2 },
    ...{ jMemory: "ddr4", replicas: 2, dmaClockMHz: 400 },
  },
};
const ALL_DESIGNS = { ...DESIGNS, ...NUMERIC_DESIGNS, ...RING_DESIGNS, ...STREAMED_DESIGNS };

/** The ring's wrap uses neither design nor seed. Of the DMA's other benches, only those that name J meet a number format. */
function isRepeat(bench, designName) {
  if (bench.contractOf) return designName === "paper";
  if (designName in STREAMED_DESIGNS) {
    if (designName.includes("two bursts")) {
      return !bench.name.includes("largest problem") && bench.item !== ITEMS.memory;
    }
    return (
      bench.item.startsWith("DMA") || !/J|MM|card|sweep|reset|controller|problem|status/.test(bench.name + bench.item)
    );
  }
  if (RING_WRAP_BENCHES.includes(bench)) return designName !== "paper";
  return designName in NUMERIC_DESIGNS && bench.item.startsWith("DMA") && !bench.name.includes("J");
}

const designs = new Map(Object.entries(ALL_DESIGNS).map(([name, settings]) => [name, createDesign(settings)]));
const suits = (bench, name) => appliesTo(designs.get(name), bench) && !isRepeat(bench, name);

/** A plain run solves a problem on every design, and deals the other benches out among the small ones. */
function isDealt(bench, name) {
  // contracts.test.ts runs these on stand-ins.
  if (bench.contractOf) return false;
  if (bench.name.startsWith("the largest problem")) return true;
  const suited = Object.keys(ALL_DESIGNS).filter((other) => suits(bench, other));
  const small = suited.filter((other) => ALL_DESIGNS[other].spins === SMALL.spins && !(other in RING_DESIGNS));
  return name === (small[BENCHES.indexOf(bench) % small.length] ?? suited[0]);
}

describe.for(Object.keys(ALL_DESIGNS))("on %s", (name) => {
  const session = new Session(designs.get(name), 1 + Object.keys(ALL_DESIGNS).indexOf(name));
  const benches = BENCHES.filter((bench) => suits(bench, name));
  for (const bench of someOf(benches, (one) => isDealt(one, name))) {
    test(bench.name, async () => {
      const { failure } = await session.attempt(bench);
      if (failure) throw failure.error;
    });
  }
});

test("every bench applies to one of those designs", () => {
  expect(BENCHES.filter((bench) => ![...designs.values()].some((design) => appliesTo(design, bench)))).toEqual([]);
});

test("the test plan lists the benches, item by item and in order, with what each needs", () => {
  const plan = readFileSync(new URL("../../docs/reference/test-plan.md", import.meta.url), "utf8");
  const sections = plan
    .split(/^## Contracts/m)[0]
    .split(/^### /m)
    .slice(1);
  const listed = sections.flatMap((section) => {
    const [item, ...lines] = section.split("\n");
    const rows = lines.filter((line) => line.startsWith("|")).slice(2);
    const cells = rows.map((row) => row.split("|").map((cell) => cell.trim()));
    return cells.map(([, name, checks, , , needs]) => ({ item, name, checks, needs: needs || undefined }));
  });
  const usual = BENCHES.filter(({ contractOf }) => !contractOf);
  expect(listed).toEqual(usual.map(({ item, name, checks, needs }) => ({ item, name, checks, needs: needs?.what })));
  expect([...new Set(listed.map(({ item }) => item))]).toEqual(Object.values(ITEMS));
  expect(new Set(BENCHES.map(({ name }) => name)).size).toBe(BENCHES.length);
  const contracts = plan.split(/^## Contracts/m)[1].split("\n");
  const isListed = ({ name, contractOf }) =>
    contracts.some(
      (row) =>
        row.includes(name.replace(`${contractOf} `, "")) &&
        (contractOf === "sbm_card" || row.includes(`\`${contractOf}\``)),
    );
  expect(BENCHES.filter((bench) => bench.contractOf && !isListed(bench)).map(({ name }) => name)).toEqual([]);
});

test("on a ring too large to clock, the benches that need all of it are left out", async () => {
  const session = new Session(createDesign({ ...SMALL, fpgas: 9 }), 1);
  const { benches, leftOut } = await planBenches(session, BENCHES, { words: ["each turn waits", "a card that stops"] });
  expect([benches.length, leftOut.map(({ needs }) => needs)]).toEqual([1, ["fpgas of at most 8"]]);
});
