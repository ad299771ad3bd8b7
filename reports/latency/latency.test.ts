import { expect, test } from "vitest";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { latencyLines } from "./latency-text.js";
import { latencyOf } from "./latency.js";

const cycles = { total: 2_390_000, upload: 239_000, compute: 1_912_000, download: 23_900, checks: 2390 };
const job = { size: 2000, runs: 10, steps: 1000, cycles };

test("the table gives each part with its unit and basis, and the paper's figure", () => {
  expect(latencyLines(latencyOf(job, createDesign(), createHostProfile()))).toEqual([
    "host mapping      4.000 ms  assumed    1 ns for each of the n² entries of J",
    "upload            1.000 ms  simulated  J and h; host assumed to copy 5.45 GB/s",
    "compute           8.000 ms  simulated  the core's cycles at 239 MHz",
    "download          0.100 ms  simulated  spins; host assumed to copy 5.51 GB/s",
    "checks            0.010 ms  simulated  reading checksums, and J back once",
    "driver overhead   0.890 ms  assumed    fixed set-up costs and register traffic",
    "total            14.000 ms  derived    the sum of the parts",
    "paper's ceiling    85.4 ms  published  2,026 nodes, host mapping included",
    expect.stringMatching(/^range: 9\.\d+ to 4\d\.\d+ ms \(assumed\); chiefly mappingNsPerCoupling, 0.25 to 9$/),
  ]);
});

test.for([
  [{ size: 2048 }, {}, true],
  [{}, { pr: 16, pc: 32 }, true],
  [{ size: 1500 }, {}, false],
  [{ runs: 1 }, {}, false],
  [{ steps: 100 }, {}, false],
  [{}, { pb: 4 }, false],
  [{}, { clockMHz: 100 }, false],
] as const)("job %j on design %j is set beside the paper's: %s", ([changes, design, shown]) => {
  expect("paperCeiling" in latencyOf({ ...job, ...changes }, createDesign(design), createHostProfile())).toBe(shown);
});

test("retries hold assumed host costs, so they are not called simulated", () => {
  const { parts } = latencyOf({ ...job, retryCycles: 23_900 }, createDesign(), createHostProfile());
  expect(parts.at(-1)).toMatchObject({ name: "retries", ms: 0.1, basis: "derived" });
});
