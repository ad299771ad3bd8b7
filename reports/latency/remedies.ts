/** What would shorten each share of a job's latency. */
import type { Design } from "../../rtl-model/spec/design/design.js";
import { roundsOf, startsOf } from "../../rtl-model/spec/design/replicas.js";
import type { Cause, ExplainedJob, Transfer } from "./bottleneck.js";
import { duration } from "../text/numbers.js";
import { jTrafficOf } from "./j-traffic.js";
import { msOf } from "./latency.js";
import { isDmaClockLimit } from "./limits.js";
import { ringRemedy, ringTrafficOf } from "./ring-traffic.js";

export function streamingMs({ bytes, limitGBps }: Transfer): number {
  return bytes / limitGBps / 1e6;
}

/** "a, b or c". */
function anyOf(keys: readonly (string | false)[]): string {
  return keys
    .filter(Boolean)
    .join(", ")
    .replace(/, (\w+)$/, " or $1");
}

function spareReplicas({ runs }: ExplainedJob, design: Design): string {
  const spare = roundsOf(design, runs) * design.replicas - runs;
  return spare > 0 ? `; the last round leaves ${spare} of ${design.replicas} replicas without a run` : "";
}

export function remedyFor(cause: Cause, job: ExplainedJob, design: Design): string {
  const canRaise = !job.spentClocks?.includes("clockMHz");
  switch (cause) {
    case "MACs":
      return `raise ${anyOf(["pr", job.size > design.pc && "pc", "pb", design.fpgas > 1 && "fpgas", canRaise && "clockMHz"])}${spareReplicas(job, design)}`;
    case "TE":
      return "raise tePipelines";
    case "write-back":
      return "raise pc; with one pass in a step, overlap cannot hide it";
    case "pipeline":
      return canRaise
        ? "lower addLatency, mulLatency or pb, or raise clockMHz"
        : "lower pb, or addLatency or mulLatency, though the clock is at its limit and may fall with those";
    case "memory":
      return memoryRemedy(job, design, canRaise);
    case "ring":
      return `${ringRemedy(ringTrafficOf(design, job, job.cycles.compute)!, design)}, and a ring with no delay would save at most the ${duration(msOf(job.stalls.ring!, design))} of waiting`;
    case "seeding":
      return "raise tePipelines; it is paid once a run, however many steps";
    case "link":
      return linkRemedy(job, design);
    case "host":
      return "a faster core would gain little; this follows from the host profile";
  }
}

function memoryRemedy(job: ExplainedJob, design: Design, canRaiseClock: boolean): string {
  const isPorts = jTrafficOf(design, job, job.cycles.compute)!.limit === "ports";
  const raised = anyOf([job.runs > design.replicas && "replicas", isPorts && canRaiseClock && "clockMHz", "fpgas"]);
  return `raise ${raised}, ${design.jBits > 1 ? "lower jBits, " : ""}or take a board with a faster memory; more MACs for a run would only wait`;
}

const LINK_REMEDIES: Readonly<Record<Exclude<Transfer["limit"], "host memory" | "DMA path">, string>> = {
  wire: "raise pcieGeneration, pcieLanes or maxPayload, or lower jBits",
  tags: "raise tags or maxReadRequest, or lower jBits",
  "completion buffer": "lower jBits; the device's completion buffer is full, so more tags would go unused",
};

function dmaPathRemedy({ transfers: { upload }, spentClocks = [] }: ExplainedJob, design: Design): string {
  if (isDmaClockLimit(upload, design)) {
    const remedy = spentClocks.includes("dmaClockMHz") ? "lower jBits" : "raise dmaClockMHz";
    return `${remedy}; the DMA engine takes J slower than the link brings it`;
  }
  const remedy = spentClocks.includes("clockMHz") ? "lower jBits, or raise" : "raise clockMHz, or";
  return `${remedy} pr x pc if small; the card takes J slower than the link brings it`;
}

function linkRemedy(job: ExplainedJob, design: Design): string {
  const {
    runs,
    cycles,
    transfers: { upload },
  } = job;
  const uploadDominates = 2 * streamingMs(upload) > msOf(cycles.upload + cycles.download, design);
  if (uploadDominates && upload.limit !== "host memory") {
    return upload.limit === "DMA path" ? dmaPathRemedy(job, design) : LINK_REMEDIES[upload.limit];
  }
  return startsOf(design, runs) > 1
    ? "raise resultRuns, since each start has its own download and round trips"
    : "the copies are short, so their round trips dominate";
}
