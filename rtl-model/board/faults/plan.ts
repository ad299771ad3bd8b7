/** Which faults a job gets, and where in it each one strikes. */
import { createHash } from "node:crypto";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import { startsOf } from "../../spec/design/replicas.js";
import { shareOf } from "../../spec/design/ring.js";
import { largestCompletion } from "../pcie/packets.js";
import { imageBytes } from "../../spec/registers/dma-layout.js";

export interface FaultedJob {
  readonly size: number;
  readonly runs: number;
  readonly steps: number;
  readonly seed: number;
  /** It then begins at once, and not at an edge that all the clocks share. */
  readonly isInStream?: boolean;
}

/** The events that a fault can wait for. */
export type Site =
  | "descriptor"
  | "request"
  | "upload"
  | "completion"
  | "longCompletion"
  | "overtaking"
  | "download"
  | "start"
  | "wait"
  | "interrupt"
  | "registerWrite"
  | "reply"
  | "upstream";

/** docs/reference/faults.md describes each kind. */
const SITES = {
  "dropped-completion": ["completion"],
  "short-completion": ["longCompletion"],
  "reordered-completion": ["overtaking"],
  "poisoned-completion": ["completion"],
  "lost-interrupt": ["interrupt"],
  "spurious-interrupt": ["wait"],
  "stalled-link": ["upstream"],
  "bad-descriptor": ["descriptor"],
  "unpinned-address": ["request", "download"],
  "mmio-all-ones": ["reply"],
  "hung-core": ["start"],
  "flipped-upload": ["upload"],
  "flipped-descriptor": ["descriptor"],
  "flipped-download": ["download"],
  "flipped-register-write": ["registerWrite"],
  "flipped-register-read": ["reply"],
  "flipped-memory": ["start"],
  "reset-in-transfer": ["request", "download"],
} as const satisfies Record<string, readonly Site[]>;

/** These need `fpgas` above 1. Each is prepared as a start is sent. */
export const RING_FAULT_KINDS = ["corrupted-ring-link", "stopped-card", "stalled-ring-link"] as const;
export type RingFaultKind = (typeof RING_FAULT_KINDS)[number];

export type FaultKind = keyof typeof SITES | RingFaultKind;
/** Those that any design can have. */
export const FAULT_KINDS = Object.keys(SITES) as readonly FaultKind[];

/** It puts the cards out of step, which only an engine that clocks each of them can follow. So `random` leaves it out. */
export const NEEDS_CIRCUIT: FaultKind = "stalled-ring-link";

export function isRingFault(kind: string): kind is RingFaultKind {
  return (RING_FAULT_KINDS as readonly string[]).includes(kind);
}

/** A whole number below the given one. */
export type Draw = (below: number) => number;

export interface PlannedFault {
  readonly kind: FaultKind;
  /** Which card of a ring it strikes. */
  readonly card: number;
  readonly site: Site;
  /** How many of the site's events it lets pass. */
  readonly after: number;
  readonly draw: Draw;
}

const MOST_RANDOM_FAULTS = 3;
const STALL_DOUBLINGS = 9;

/** 4 to 1,024 µs. */
export function drawStallUs(draw: Draw): number {
  return 4 * 2 ** draw(STALL_DOUBLINGS);
}

function drawsFrom(key: string): Draw {
  let count = 0;
  return (below) => createHash("sha256").update(`${key} ${count++}`).digest().readUIntLE(0, 6) % below;
}

/** No more than a job without faults has of each, so that a fault strikes wherever it can. */
function eventsIn({ size, runs }: FaultedJob, design: Design, host: HostProfile): Record<Site, number> {
  const { couplings } = imageBytes(design, size, 0);
  const starts = startsOf(design, runs);
  const whole = Math.floor(couplings / Math.min(largestCompletion(design, host), design.maxReadRequest));
  const sweeps = Number(design.jCheck);
  const [descriptor, reply] = [2 + starts, 3 + sweeps + 9 * starts];
  const request = descriptor + Math.ceil(couplings / design.maxReadRequest) + 1;
  return {
    descriptor,
    request,
    upload: whole + 1,
    completion: whole + 1 + descriptor,
    longCompletion: whole,
    overtaking: Math.floor(whole / 2),
    download: starts,
    start: starts,
    wait: 1 + 2 * starts,
    interrupt: 1 + 2 * starts,
    registerWrite: 6 + sweeps + 4 * starts,
    reply,
    upstream: request + reply + starts,
  };
}

/** Each `random` stands for one to three faults of any kinds. All follows from the job's seed and the list. */
export function planFaults(
  wanted: readonly (FaultKind | "random")[],
  job: FaultedJob,
  design: Design,
  host: HostProfile,
): PlannedFault[] {
  const choose = drawsFrom(`kinds ${job.seed}`);
  const inRing = design.fpgas > 1;
  const kinds = [...FAULT_KINDS, ...(inRing ? RING_FAULT_KINDS : [])].filter((kind) => kind !== NEEDS_CIRCUIT);
  const anyKind = (): FaultKind => kinds[choose(kinds.length)];
  const events = eventsIn(job, design, host);
  return wanted
    .flatMap((kind) => (kind === "random" ? Array.from({ length: 1 + choose(MOST_RANDOM_FAULTS) }, anyKind) : kind))
    .map((kind, place) => {
      const draw = drawsFrom(`${kind} ${place} ${job.seed}`);
      const site = isRingFault(kind) ? "start" : SITES[kind][draw(SITES[kind].length)];
      const cards = kind === "flipped-memory" ? Math.ceil(job.size / shareOf(design, job.size)) : design.fpgas;
      return { kind, card: inRing ? draw(cards) : 0, site, after: draw(Math.max(1, events[site])), draw };
    });
}
