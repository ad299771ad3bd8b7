/** Takes a list of jobs through an open card as one stream. */
import type { StreamJob, Turn } from "../../../../hal/machine/job-stream.js";
import { type Placement, Residency } from "../../../../hal/machine/residency.js";
import type { JobTimes } from "../../../../reports/stream/result.js";
import { SbmError } from "../../../../rtl-model/support/errors.js";
import type { Problem } from "../../../inputs/problems/problem.js";
import { type MappedJob, observe, type OpenCard, type Outcome } from "../card.js";
import { withJobNumber, jobMapper } from "../job-list.js";
import type { JobOptions, MachineSetup } from "../options.js";
import type { ArrivingJob } from "./arrivals.js";
import { mappingClocks, type QueuedJob, type Timetable } from "./timetable.js";

interface Prepared extends MappedJob, StreamJob, QueuedJob {
  readonly coefficients: MappedJob["coefficients"];
  readonly problem: Problem;
}

export interface Served {
  readonly problem: Problem;
  readonly job: MappedJob;
  readonly placement: Placement;
  readonly outcome: Outcome;
  readonly turn: Turn;
  readonly times: JobTimes;
}

export interface FollowOptions extends Pick<JobOptions, "signal" | "onProgress"> {
  readonly keeps: boolean;
  readonly timetable: Timetable;
}

/** Yields each job as it ends. However it stops, it leaves the card as if it had just been opened. */
export async function* followCard(
  card: OpenCard,
  { design, host }: MachineSetup,
  jobs: readonly ArrivingJob[],
  { keeps, timetable, signal, onProgress }: FollowOptions,
): AsyncGenerator<Served> {
  const [map, residency] = [jobMapper(design), new Residency(design.jBanks, keeps)];
  const prepare = (given: ArrivingJob): Prepared => {
    const { problem, job } = map(given);
    const placement = residency.place(job.coefficients);
    const mapping = mappingClocks(problem, placement.changes, design, host);
    return { ...job, problem, size: problem.size, placement, arrival: given.arrival, mapping };
  };
  const stream = card.sbm.openStream();
  try {
    let next: Prepared | undefined = prepare(jobs[0]);
    for (const [index, { inject, retries }] of jobs.entries()) {
      signal?.throwIfAborted();
      const job: Prepared = next!;
      const following = (next = index + 1 < jobs.length ? prepare(jobs[index + 1]) : undefined);
      let [outcome, turn]: [Outcome?, Turn?] = [];
      const times = await timetable
        .take(job, following, async ({ idle, nextReadyIn: readyIn }) => {
          stream.idle(idle);
          const ahead = following && readyIn !== undefined ? { job: following, readyIn } : undefined;
          outcome = await observe(
            card,
            job,
            { inject, retries, signal, onProgress, isInStream: true },
            async (options) => {
              const ended = await stream.run(job, options, ahead);
              turn = ended.turn;
              return ended.result;
            },
          );
          return turn!;
        })
        .catch((error: unknown) =>
          Promise.reject(error instanceof SbmError && error !== signal?.reason ? withJobNumber(index, error) : error),
        );
      yield { problem: job.problem, job, placement: job.placement, outcome: outcome!, turn: turn!, times };
    }
  } finally {
    stream.close();
  }
}
