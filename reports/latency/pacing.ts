/** Work of the MACs that goes on behind the board's memory or a ring, so that quicker MACs would only wait longer. */
import type { Design } from "../../rtl-model/spec/design/design.js";
import { turnsOf } from "../../rtl-model/spec/design/ring-step.js";
import { jTrafficOf, readingMs } from "./j-traffic.js";
import { msOf } from "./latency.js";

type Job = Readonly<Record<"size" | "runs" | "steps", number>>;

/** Whether J comes more slowly than the rest of the core could take it. `waits` are those of its `cycles` spent waiting for J. */
export function isPacedByMemory(design: Design, job: Job, cycles: number, waits = 0): boolean {
  const traffic = jTrafficOf(design, job, cycles);
  return traffic !== undefined && readingMs(traffic) > msOf(cycles - waits, design);
}

/** The share of a step's turns that come before the last one that waits for its positions. */
export function sharePacedByRing(design: Design, { size, steps }: Job): number {
  const turns = turnsOf(design, size, steps === 1 ? "first" : "later");
  return turns.findLastIndex(({ readyAt, from }) => readyAt === from) / design.fpgas;
}

export interface PacedJobs extends Job {
  readonly jobs: number;
  /** Of one of them. */
  readonly cycles: Readonly<Record<"total" | "macActive", number>> &
    Readonly<Partial<Record<"memoryStalled" | "ringStalled", number>>>;
}

/** What paces most of these jobs' cycles, if that lies outside the core. */
export function outsidePace(design: Design, groups: readonly PacedJobs[]): "memory" | "ring" | undefined {
  const spent = { memory: 0, ring: 0, all: 0 };
  for (const group of groups) {
    const { total, macActive, memoryStalled = 0, ringStalled } = group.cycles;
    const isMemory = isPacedByMemory(design, group, total, memoryStalled);
    spent.all += group.jobs * total;
    spent.memory += group.jobs * (memoryStalled + (isMemory ? macActive : 0));
    if (ringStalled === undefined) continue;
    spent.ring += group.jobs * (ringStalled + (isMemory ? 0 : macActive * sharePacedByRing(design, group)));
  }
  if (spent.memory + spent.ring <= spent.all / 2) return undefined;
  return spent.memory >= spent.ring ? "memory" : "ring";
}
