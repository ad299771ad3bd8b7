/** What a job asks of the board's memory. All of it is derived from the job's cycles and the device file. */
import { externalMemoryOf } from "../../rtl-model/circuit/common/external-memory.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { isStreamed, portsGBps, streamShapeOf, sustainedGBps } from "../../rtl-model/spec/design/j-memory.js";
import { roundsOf } from "../../rtl-model/spec/design/replicas.js";
import { type JobShape, tilesOf } from "../../rtl-model/spec/design/timing.js";
import { grouped } from "../../rtl-model/support/basics/numbers.js";
import { count } from "../../rtl-model/support/basics/wording.js";
import { fixedPercent } from "../text/numbers.js";
import { rateText } from "./limits.js";

/** Of one card. */
export interface JTraffic {
  readonly channels: number;
  /** Read in each step. */
  readonly bytesPerStep: number;
  /** Read in all, while the core runs. */
  readonly bytes: number;
  /** Those over the core's cycles. */
  readonly gigabytesPerSecond: number;
  /** Of the channels' buses. */
  readonly peakGBps: number;
  /** What bounds a long stream: the memory, less its refresh, or its ports at the core's clock. */
  readonly limit: "memory" | "ports";
  readonly limitGBps: number;
}

/** Undefined with J on the chip. `cycles` are the core's. */
export function jTrafficOf(design: Design, { size, runs, steps }: JobShape, cycles: number): JTraffic | undefined {
  if (!isStreamed(design)) return undefined;
  const memory = externalMemoryOf(design);
  const { lineBytes, linesPerTile } = streamShapeOf(design, memory);
  const bytesPerStep = Math.ceil(tilesOf(design, size) * linesPerTile) * lineBytes;
  const bytes = bytesPerStep * steps * roundsOf(design, runs);
  const [sustained, ports] = [sustainedGBps(memory), portsGBps(memory, design.clockMHz)];
  return {
    channels: memory.channels,
    bytesPerStep,
    bytes,
    gigabytesPerSecond: (bytes * design.clockMHz) / (1000 * cycles),
    peakGBps: memory.channels * memory.gigabytesPerSecond,
    limit: ports < sustained ? "ports" : "memory",
    limitGBps: Math.min(sustained, ports),
  };
}

/** The least time in which the job's reads could be made. */
export function readingMs({ bytes, limitGBps }: JTraffic): number {
  return bytes / limitGBps / 1e6;
}

export function trafficText(traffic: JTraffic, { jMemory }: Design): string {
  const { channels, bytesPerStep, gigabytesPerSecond, peakGBps, limit, limitGBps } = traffic;
  return (
    `${grouped(bytesPerStep)} bytes a step from ${count(channels, "channel")} of ${jMemory} at ` +
    `${rateText(gigabytesPerSecond)}, ${fixedPercent(gigabytesPerSecond / peakGBps)} of their peak; ` +
    `${limit === "ports" ? "the ports at this clock allow" : "refresh leaves"} ${rateText(limitGBps)}`
  );
}
