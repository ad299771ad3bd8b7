/** The core's counters over one start, with J on the chip or streamed. */
import type { Design } from "../../../spec/design/design.js";
import { roundsOf } from "../../../spec/design/replicas.js";
import type { CardTiming, JobShape } from "../../../spec/design/timing.js";
import { memoized } from "./memoized.js";
import { type Counts, Schedule } from "./schedule.js";
import { EXACT_WORK, followStart, sampleStart, workOf } from "./streamed-start.js";

/** `stepCycles` is absent until a step has ended. */
export type StartCounts = Counts & { readonly stepCycles?: number };

export interface StartTiming {
  /** Those for which the core is busy. */
  readonly cycles: number;
  /** Some steps were given the mean of others. */
  readonly isSampled?: boolean;
  countsAfter(cycles: number): StartCounts;
}

/** The counts at the end of a streamed start. */
const TO_END = { exact: memoized(followStart), sampled: memoized(sampleStart) };

let latest: { readonly inputs: readonly unknown[]; readonly schedule: Schedule } | undefined;

/** Every card of a ring asks for the same one. */
function scheduleOf(...inputs: ConstructorParameters<typeof Schedule>): Schedule {
  if (!latest?.inputs.every((input, k) => input === inputs[k])) latest = { inputs, schedule: new Schedule(...inputs) };
  return latest.schedule;
}

export function startTimingOf(
  design: Design,
  timing: CardTiming,
  { size, steps, runs }: JobShape,
  method: keyof typeof TO_END = "exact",
): StartTiming {
  const schedule = scheduleOf(design, timing, size, steps);
  const rounds = roundsOf(design, runs);
  if (!timing.memory) {
    return { cycles: rounds * schedule.perRun, countsAfter: (cycles) => schedule.countsAfter(cycles) };
  }
  const job = { design, timing, size, steps, rounds, seeding: schedule.beforeFirstStep };
  const counts = TO_END[method](job);
  return {
    cycles: counts.cycles,
    isSampled: method === "sampled" && workOf(job) > EXACT_WORK,
    countsAfter: (cycles) => (cycles < counts.cycles ? followStart(job, cycles) : counts),
  };
}
