import type { Design } from "../../spec/design/design.js";
import { geometryOf } from "../../spec/design/geometry.js";
import { type Stage, totalCycles } from "../../spec/design/timing.js";
import type { Timings } from "../common/timings.js";
import { MM } from "../mm/mm.js";
import { TE } from "../te/te.js";

/** λ stage by stage, given those of a unit: from the last column's address leaving the controller to the next step's first. */
export function loopAround(design: Design, [first, ...toSums]: readonly Stage[], te: readonly Stage[]): Stage[] {
  const broadcast = { name: "broadcast", cycles: design.broadcastLatency };
  return [
    ...(first.name === "X'mem read" ? [first, broadcast] : [broadcast, first]),
    ...toSums,
    { name: "further TE beats", cycles: geometryOf(design, 1).beats - 1 },
    ...te,
    { name: "X_B read", cycles: design.ramLatency },
    { name: "ring", cycles: design.pb },
  ];
}

/** λ if TE never waits for its coefficients. */
export function leastLambda(m: Timings, design: Design): number {
  const cycles = m.timingOf(MM, design).leastLatency(["sums_o"]) + m.timingOf(TE, design).leastLatency();
  return totalCycles(loopAround(design, [{ name: "MMTE", cycles }], []));
}
