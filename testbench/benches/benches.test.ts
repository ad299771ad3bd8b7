import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createDesign, type DesignSettings } from "../../rtl-model/design/design.js";
import { createContext } from "../runner/context.js";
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

describe.for(Object.keys(DESIGNS))("on %s", (name) => {
  const design = createDesign(DESIGNS[name]);
  const seed = 1 + Object.keys(DESIGNS).indexOf(name);
  for (const bench of BENCHES) test(bench.name, () => bench.run(createContext(design, seed)));
});

test("the test plan lists the benches, item by item and in order", () => {
  const plan = readFileSync(new URL("../../docs/test-plan.md", import.meta.url), "utf8");
  const sections = plan.split(/^### /m).slice(1);
  const listed = sections.flatMap((section) => {
    const [item, ...lines] = section.split("\n");
    const rows = lines.filter((line) => line.startsWith("|")).slice(2);
    return rows.map((row) => ({ item, name: row.split("|")[1].trim() }));
  });
  expect(listed).toEqual(BENCHES.map(({ item, name }) => ({ item, name })));
  expect([...new Set(listed.map(({ item }) => item))]).toEqual(Object.values(ITEMS));
  expect(new Set(listed.map(({ name }) => name)).size).toBe(listed.length);
});
