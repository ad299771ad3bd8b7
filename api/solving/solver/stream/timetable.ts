/**
 * When each job of a stream is mapped, and when the card takes it. One host thread maps the jobs in order beside the
 * driver's, at most `jBanks` ahead of the job on the card. Times are whole clocks of the DMA engine.
 */
import type { Turn } from "../../../../hal/machine/job-stream.js";
import { fieldMappingMs, type MappedProblem, mappingMs } from "../../../../reports/latency/mapping.js";
import type { JobTimes } from "../../../../reports/stream/result.js";
import { NO_WORK, streamClocks, streamMs, type StreamTotals, type Work } from "../../../../reports/stream/totals.js";
import { hasBanks, type Part } from "../../../../rtl-model/spec/design/banks.js";
import { CardClocks } from "../../../../rtl-model/spec/design/card-clocks.js";
import type { Design } from "../../../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../../../rtl-model/spec/design/host-profile.js";
import { combine } from "./figures.js";

/** How many jobs' times a report keeps. */
export const TIMELINE_JOBS = 8;

/** What a stream carries from job to job. Times count from the end of the latest job, so that a steady stream repeats them. */
export const NO_BACKLOG = {
  /** When the latest job was mapped. */
  mapped: 0,
  /** The ends of the two jobs before it. */
  ...{ previousEnd: 0, earlierEnd: 0 },
  /** The upload that has been made for the next job, if they differ. */
  ...{ aheadFrom: 0, aheadTo: 0 },
  /** The clocks since an edge that all the card's clocks share. */
  phase: 0,
};

export type Backlog = Readonly<typeof NO_BACKLOG>;

export interface QueuedJob {
  readonly arrival: number;
  /** How long its mapping takes. */
  readonly mapping: number;
}

export interface Dispatch {
  /** How long the card waits before the job, and its clocks' phase then. */
  readonly idle: number;
  readonly phase: number;
  /** Its upload has been made during the job before. */
  readonly isLoaded: boolean;
  /** From then until the next job is mapped. Absent without one, or without a bank for it. */
  readonly nextReadyIn?: number;
}

export type Serve = (dispatch: Dispatch) => Promise<Turn>;

export interface TimetableEntry {
  readonly backlog: Backlog;
  readonly work: Work;
  readonly times: Readonly<
    Record<"arrival" | "mappingFrom" | "mapped" | "uploadFrom" | "uploadTo" | "started", number>
  >;
}

export function mappingClocks(
  problem: MappedProblem,
  changes: readonly Part[],
  design: Design,
  host: HostProfile,
): number {
  if (changes.length === 0) return 0;
  return streamClocks((changes.includes("couplings") ? mappingMs : fieldMappingMs)(problem, design, host), design);
}

export class Timetable {
  backlog: Backlog = NO_BACKLOG;
  private work: Work = NO_WORK;
  private longest = { wait: 0, response: 0 };
  private readonly timeline: JobTimes[] = [];
  private readonly period: number;

  constructor(private readonly design: Design) {
    this.period = new CardClocks(design).period;
  }

  get jobs(): number {
    return this.work.jobs;
  }

  /** Follows the next job, whose arrivals count from the stream's beginning. */
  async take(job: QueuedJob, next: QueuedJob | undefined, serve: Serve): Promise<JobTimes> {
    const fromNow = (given: QueuedJob): QueuedJob => ({ ...given, arrival: given.arrival - this.work.elapsed });
    return this.record(await this.follow(this.backlog, fromNow(job), next && fromNow(next), serve));
  }

  /** One job from any backlog, which changes nothing here. Arrivals count as the backlog's times do. */
  async follow(before: Backlog, job: QueuedJob, next: QueuedJob | undefined, serve: Serve): Promise<TimetableEntry> {
    const { arrival, mapping } = job;
    const overlaps = hasBanks(this.design);
    const mappingFrom = Math.max(arrival, before.mapped, overlaps ? before.earlierEnd : before.previousEnd);
    const mapped = mappingFrom + mapping;
    const idle = Math.max(0, mapped);
    const nextMapped = next && Math.max(next.arrival, mapped, before.previousEnd) + next.mapping;
    const uploadedAhead = before.aheadTo - before.aheadFrom;
    const turn = await serve({
      idle,
      phase: (before.phase + idle) % this.period,
      isLoaded: uploadedAhead > 0,
      nextReadyIn: overlaps && nextMapped !== undefined ? Math.max(0, nextMapped - idle) : undefined,
    });

    const elapsed = idle + turn.length;
    const [ownUpload, uploadAhead] = [turn.uploadTo - turn.uploadFrom, turn.aheadTo - turn.aheadFrom];
    const [awaitingArrival, exposedUpload] = [Math.max(0, arrival), ownUpload + turn.overrun];
    const { compute, copying, download, checks, uploadFrom: retries } = turn;
    const aheadStart = uploadAhead > 0 ? idle - elapsed : 0;
    return {
      backlog: {
        mapped: mapped - elapsed,
        previousEnd: -elapsed,
        earlierEnd: before.previousEnd - elapsed,
        aheadFrom: aheadStart + turn.aheadFrom,
        aheadTo: aheadStart + turn.aheadTo,
        phase: (before.phase + elapsed) % this.period,
      },
      work: {
        ...{ jobs: 1, elapsed, awaitingArrival, awaitingMapping: idle - awaitingArrival, exposedUpload, retries },
        overhead: turn.length - compute - exposedUpload - retries,
        ...{ mapping, upload: ownUpload + uploadAhead, compute, copying, download, checks },
        ...{ couplingUploads: turn.couplings, fieldUploads: turn.fields, overlappedUploads: Number(uploadAhead > 0) },
        wait: idle - arrival - mapping - uploadedAhead,
        response: elapsed - arrival,
      },
      times: {
        ...{ arrival, mappingFrom, mapped, started: idle + turn.started },
        uploadFrom: ownUpload > 0 ? idle + turn.uploadFrom : before.aheadFrom,
        uploadTo: ownUpload > 0 ? idle + turn.uploadTo : before.aheadTo,
      },
    };
  }

  record({ backlog, work, times }: TimetableEntry): JobTimes {
    const at = (time: number): number => streamMs(this.work.elapsed + time, this.design);
    const jobTimes: JobTimes = {
      arrivalMs: at(times.arrival),
      mappingMs: [at(times.mappingFrom), at(times.mapped)],
      uploadMs: times.uploadTo > times.uploadFrom ? [at(times.uploadFrom), at(times.uploadTo)] : null,
      startMs: at(times.started),
      endMs: at(work.elapsed),
      waitMs: streamMs(work.wait, this.design),
    };
    if (this.timeline.length < TIMELINE_JOBS) this.timeline.push(jobTimes);
    this.add(work, [work], backlog);
    return jobTimes;
  }

  /** Adds the work of any number of jobs. The longest wait and response among them are those of some of the `extremes`. */
  add(work: Work, extremes: readonly Work[], backlog: Backlog): void {
    this.work = combine(this.work, work, (a, b) => a + b);
    for (const one of extremes) this.longest = combine(this.longest, one, Math.max);
    this.backlog = backlog;
  }

  totals(interval: number, exact = true): StreamTotals {
    return { work: this.work, longest: this.longest, interval, timeline: this.timeline, exact };
  }
}
