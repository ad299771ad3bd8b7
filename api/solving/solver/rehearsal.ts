/** A job's cycles, from the real driver and HAL on a card without data. */
import { Driver } from "../../../driver/device/driver.js";
import { JobError } from "../../../hal/job.js";
import { type JobResult, Sbm } from "../../../hal/machine/sbm.js";
import { emptyCards } from "../../../rtl-model/engines/estimate/empty-card.js";
import { Schedule } from "../../../rtl-model/engines/fast/logic/schedule.js";
import { roundsOf, runsPerStart } from "../../../rtl-model/spec/design/replicas.js";
import type { CardTiming, JobShape } from "../../../rtl-model/spec/design/timing.js";
import { REGISTERS } from "../../../rtl-model/spec/registers/register-map.js";
import type { MachineSetup } from "./options.js";

export type RehearsedMachine = Pick<MachineSetup, "design" | "host" | "completion">;
export type Rehearsal = Pick<JobResult, "cycles" | "elapsed">;

/** No time depends on these. */
export const REHEARSED_DYNAMICS = { seed: 0, dt: 1, eta: 1 };
/** With two clocks each start meets them in another phase. So many are rehearsed over all cards, and any more take their mean. */
const BRIDGED_STARTS = 1024;
const COUNTER_BITS = REGISTERS.cycles.fields.count.width;

export function openEmptyCard({ design, host, completion }: RehearsedMachine, timing: CardTiming): Sbm {
  return Sbm.open(new Driver(emptyCards(design, timing, host, completion === "poll")), completion);
}

export async function rehearse(job: RehearsedMachine & JobShape, timing: CardTiming): Promise<Rehearsal> {
  const { design, size, runs, steps } = job;
  if (roundsOf(design, runs) * new Schedule(design, timing, size, steps).perRun >= 2 ** COUNTER_BITS) {
    throw new JobError(
      `the job would take more than the 2^${COUNTER_BITS} cycles that the card counts: lower runs or steps`,
    );
  }
  const sbm = openEmptyCard(job, timing);
  const withRuns = (count: number): Promise<Rehearsal> =>
    sbm.rehearse(size, { ...REHEARSED_DYNAMICS, steps, runs: count });

  // The first start follows the parameters' writes and the last may have fewer runs. Those between are all alike.
  const perStart = runsPerStart(design);
  const between = Math.ceil(runs / perStart) - 2;
  const sampled = design.dmaClockMHz === null ? 1 : Math.ceil(BRIDGED_STARTS / design.fpgas);
  if (between <= sampled) return withRuns(runs);
  const without = await withRuns(runs - between * perStart);
  const withSome = await withRuns(runs - (between - sampled) * perStart);
  return {
    cycles: extrapolate(without.cycles, withSome.cycles, sampled, between),
    elapsed: extrapolate(without.elapsed, withSome.elapsed, sampled, between),
  };
}

function extrapolate<Counts extends object>(atZero: Counts, atSome: Counts, some: number, to: number): Counts {
  const entries = (Object.entries(atZero) as [keyof Counts, number][]).map(([key, first]) => [
    key,
    first + to * (((atSome[key] as number) - first) / some),
  ]);
  return Object.fromEntries(entries) as Counts;
}
