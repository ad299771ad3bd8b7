/** Streams that are worked out and not solved. */
import type { Placement } from "../../../../hal/machine/residency.js";
import type { MappedProblem } from "../../../../reports/latency/mapping.js";
import { outsidePace } from "../../../../reports/latency/pacing.js";
import { type JobGroup, streamEnergy } from "../../../../reports/stream/energy.js";
import type { Throughput } from "../../../../reports/stream/result.js";
import { type StreamFacts, throughputOf } from "../../../../reports/stream/throughput.js";
import { streamClocks, type StreamTotals } from "../../../../reports/stream/totals.js";
import { PARTS } from "../../../../rtl-model/spec/design/banks.js";
import { runsPerStart } from "../../../../rtl-model/spec/design/replicas.js";
import type { JobShape } from "../../../../rtl-model/spec/design/timing.js";
import type { RehearsedMachine } from "../rehearsal.js";
import type { SolveResult } from "../result.js";
import type { CircuitFacts } from "./circuit-facts.js";
import { followLongStream } from "./long-stream.js";
import { intervalOf, keepsJ, type LikeJobs } from "./options.js";
import { type RehearsedJob, Rehearser } from "./rehearser.js";
import { type Dispatch, mappingClocks, type QueuedJob, Timetable } from "./timetable.js";

type TimedCircuit = CircuitFacts & Required<Pick<CircuitFacts, "timing">>;

export interface ListedJob extends RehearsedJob, MappedProblem, Pick<Placement, "changes"> {}

const CHANGED_PARTS = { J: PARTS, h: ["fields"], parameters: [] } as const;
/** In a `Rehearser`'s units. It keeps an estimate well under two seconds. */
const MOST_EFFORT = 800;

/** `alone` is the estimate of one of the jobs. */
export async function estimateLikeJobs(
  job: RehearsedMachine & JobShape & MappedProblem,
  alone: Pick<SolveResult, "cycles" | "latency">,
  options: LikeJobs,
  hardware: TimedCircuit,
): Promise<Throughput> {
  const { design, host } = job;
  const { jobs } = options;
  const changes = CHANGED_PARTS[options.changes ?? "J"];
  const first: ListedJob = { ...job, changes: PARTS, loads: PARTS };
  const later: ListedJob = { ...job, changes, loads: keepsJ(options, design) ? changes : PARTS };
  const [firstMapping, laterMapping] = [first, later].map((one) => mappingClocks(one, one.changes, design, host));
  const interval = streamClocks(intervalOf(options), design);
  const [timetable, rehearser] = [new Timetable(design), new Rehearser(job, hardware.timing, MOST_EFFORT)];
  const isWhole = await followLongStream(timetable, {
    jobs,
    interval,
    isSmooth: job.completion === "interrupt" && design.dmaClockMHz === null && job.runs <= runsPerStart(design),
    isSpent: () => rehearser.isSpent,
    follow: (backlog, arrival, place) => {
      const [isFirst, hasNext] = [place === "first" || place === "only", place === "first" || place === "middle"];
      return timetable.follow(
        backlog,
        { arrival, mapping: isFirst ? firstMapping : laterMapping },
        hasNext ? { arrival: arrival + interval, mapping: laterMapping } : undefined,
        async (dispatch) => (await rehearser.serve(isFirst ? first : later, later, dispatch)).turn,
      );
    },
  });
  const totals = timetable.totals(jobs > 1 ? interval : 0, isWhole && rehearser.exact);
  const groups = [groupOf(first, alone.cycles), { ...groupOf(later, alone.cycles), jobs: jobs - 1 }];
  return conclude(job, totals, groups, hardware, { separateMs: jobs * alone.latency.totalMs, isUniform: true });
}

/** Jobs that are all there at the start, and whose latencies sum to `separateMs`. Null if no formula gives their times. */
export async function estimateListedJobs(
  machine: RehearsedMachine,
  jobs: readonly ListedJob[],
  separateMs: number,
  hardware: CircuitFacts,
): Promise<Throughput | null> {
  if (!hardware.timing || jobs.length === 0) return null;
  const { design, host } = machine;
  const [timetable, rehearser] = [new Timetable(design), new Rehearser(machine, hardware.timing)];
  const queued = jobs.map((job): QueuedJob => ({ arrival: 0, mapping: mappingClocks(job, job.changes, design, host) }));
  const groups: JobGroup[] = [];
  for (const [place, job] of jobs.entries()) {
    await timetable.take(queued[place], queued.at(place + 1), async (dispatch: Dispatch) => {
      const { turn, cycles } = await rehearser.serve(job, jobs.at(place + 1), dispatch);
      groups.push(groupOf(job, cycles));
      return turn;
    });
  }
  return conclude(machine, timetable.totals(0, rehearser.exact), groups, hardware, { separateMs });
}

export function groupOf({ size, runs, steps, loads }: RehearsedJob, cycles: JobGroup["cycles"]): JobGroup {
  return { jobs: 1, size, runs, steps, cycles, loadsCouplings: loads.includes("couplings") };
}

export function conclude(
  { design }: RehearsedMachine,
  totals: StreamTotals,
  groups: readonly JobGroup[],
  { inventory, toggleRate }: CircuitFacts,
  facts: Pick<StreamFacts, "separateMs" | "isUniform"> & Partial<Pick<StreamFacts, "basis">>,
): Throughput {
  const energy = inventory ? streamEnergy(inventory, design, { groups, work: totals.work }, toggleRate) : null;
  return throughputOf(totals, { basis: "derived", ...facts, design, energy, pace: outsidePace(design, groups) });
}
