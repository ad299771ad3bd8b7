import fc from "fast-check";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { designs, sessions } from "./arbitraries.js";

/** From links that never hold a turn up to those whose latency, or whose rate, sets the pace. */
function ringKeys(most = 8) {
  return fc.record({
    fpgas: fc.noBias(fc.integer({ min: 2, max: most })),
    ringLatencyNs: fc.noBias(fc.constantFrom(0, 11, 97.3, 520)),
    ringGbps: fc.noBias(fc.constantFrom(1.7, 13.1, 40, 1000)),
  });
}

/** With up to three times the spins, so that a share has several passes and words. */
export function ringDesigns(most?: number) {
  return fc
    .tuple(designs, ringKeys(most), fc.noBias(fc.integer({ min: 1, max: 3 })))
    .map(([design, keys, times]) => createDesign(design, { ...keys, spins: times * design.spins }));
}

export function ringSessions(jobCount: number, most?: number) {
  return sessions(jobCount, ringDesigns(most));
}
