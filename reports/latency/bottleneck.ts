/** A job's latency divided by what the time is spent on, and the largest share. */
import { sum } from "../../rtl-model/support/basics/numbers.js";
import type { ClockKey, Design } from "../../rtl-model/spec/design/design.js";
import { geometryOf } from "../../rtl-model/spec/design/geometry.js";
import type { HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { shareOf } from "../../rtl-model/spec/design/ring.js";
import { stallsPerStep } from "../../rtl-model/spec/design/timing.js";
import type { NarrowestStage } from "../../rtl-model/engines/estimate/narrowest-stage.js";
import { duration } from "../text/numbers.js";
import { type Basis, msOf, type TimedJob } from "./latency.js";
import { mappingMs } from "./mapping.js";
import type { StepCause } from "./occupancy.js";
import { isPacedByMemory, sharePacedByRing } from "./pacing.js";
import { remedyFor, streamingMs } from "./remedies.js";

export type Cause = StepCause | "seeding" | "link" | "host";

export interface Share {
  readonly name: Cause;
  readonly ms: number;
  /** Of the whole latency. */
  readonly share: number;
  readonly basis: Basis;
  readonly note: string;
}

export interface Bottleneck extends Pick<Share, "name" | "share"> {
  /** What would shorten it. */
  readonly remedy: string;
  /** Every cause, in a fixed order. Their times sum to the latency. */
  readonly shares: readonly Share[];
}

/** One direction's copies, over the whole job. In a ring, those of one card. */
export interface Transfer extends NarrowestStage {
  readonly bytes: number;
  /** Over the latency's part, descriptor fetches and round trips included. */
  readonly gigabytesPerSecond: number;
}

export type Transfers = Readonly<Record<"upload" | "download", Transfer>>;

/** The core's cycles in which the MACs are idle, by what they wait for. */
export type Stalls = Readonly<Record<"te" | "writeBack" | "pipeline" | "seeding", number>> & {
  /** Only with J in the board's memory. */
  readonly memory?: number;
  /** Only in a ring. */
  readonly ring?: number;
};

export interface ExplainedJob extends TimedJob {
  readonly stalls: Stalls;
  readonly transfers: Transfers;
  /** The clocks that are at their plausible limit or over it, so that raising them is no remedy. */
  readonly spentClocks?: readonly ClockKey[];
}

const NOTES = {
  MACs: "taking tiles of J, padding included",
  TE: "passes that TE paces, and its last beats",
  "write-back": "MACs wait for new x to reach X'mem",
  pipeline: "MACs wait for the depth of the loop",
  seeding: "making each run's first x and p",
  link: "copies, checks and their round trips",
};

export function bottleneckOf(job: ExplainedJob, design: Design, host: HostProfile): Bottleneck {
  const { total, upload, compute, download, checks } = job.cycles;
  const { te, writeBack, pipeline, seeding, memory, ring } = job.stalls;
  const ms = (cycles: number): number => msOf(cycles, design);
  const inHostMemory =
    hostPacedMs(job.transfers.upload, ms(upload)) + hostPacedMs(job.transfers.download, ms(download));
  const macs = compute - te - writeBack - pipeline - seeding - (memory ?? 0) - (ring ?? 0);
  const perTurn = macs / design.fpgas;
  // Where MM stalls, TE sets the length of every pass but the first, and quicker MACs would only wait longer.
  const { passes } = geometryOf(design, shareOf(design, job.size));
  const pacedByTe = stallsPerStep(design, job.size) > 0 ? (perTurn / passes) * (passes - 1) : 0;
  // Likewise where J comes more slowly than the rest of the core could take it.
  const pacedByMemory = isPacedByMemory(design, job, compute, memory);
  const behindMemory = pacedByMemory ? macs + te : 0;
  const ofMemory: [Cause, number][] = memory === undefined ? [] : [["memory", ms(memory + behindMemory)]];
  // And for the turns before the last one that waits for its positions.
  const pacedByRing = pacedByMemory ? 0 : macs * sharePacedByRing(design, job);
  const ofRing: [Cause, number][] = ring === undefined ? [] : [["ring", ms(ring + pacedByRing)]];
  const onHost = mappingMs(job, design, host) + ms(total - upload - compute - download - checks);
  const times: [Cause, number][] = [
    ["MACs", pacedByMemory ? 0 : ms(macs - pacedByTe - pacedByRing)],
    ["TE", pacedByMemory ? 0 : ms(te + pacedByTe)],
    ...ofMemory,
    ...ofRing,
    ["write-back", ms(writeBack)],
    ["pipeline", ms(pipeline)],
    ["seeding", ms(seeding)],
    ["link", ms(upload + download + checks) - inHostMemory],
    ["host", onHost + inHostMemory],
  ];
  const totalMs = sum(times.map(([, time]) => time));
  const waiting = (what: string, waits = 0, hidden: number): string =>
    hidden > 0
      ? `MACs wait ${duration(ms(waits))} for ${what}, and work ${duration(ms(hidden))} at its pace`
      : `MACs wait for ${what}`;
  const notes: Record<Cause, string> = {
    ...NOTES,
    memory: waiting("the board's memory", memory, behindMemory),
    ring: waiting("the ring", ring, pacedByRing),
    host:
      inHostMemory > 0
        ? `${duration(onHost)} of mapping and driver, ${duration(inHostMemory)} of copies at its pace`
        : "mapping and driver",
  };
  const shares = times.map(([name, time]): Share => {
    return { name, ms: time, share: time / totalMs, basis: name === "host" ? "assumed" : "derived", note: notes[name] };
  });
  // In a step of one pass, write-back takes as long as the MACs, and more rows of them would not help.
  const { name, share } = shares.reduce((largest, next) => (next.ms >= largest.ms ? next : largest));
  return { name, share, remedy: remedyFor(name, job, design), shares };
}

/** The part of a copy that is the host's, because a quicker link would not shorten it. */
function hostPacedMs(transfer: Transfer, wholeMs: number): number {
  return transfer.limit === "host memory" ? Math.min(wholeMs, streamingMs(transfer)) : 0;
}
