/** The turns of a stream's jobs, from the real driver and HAL on a card without data. */
import type { CoreCycles } from "../../../../hal/machine/sbm.js";
import type { JobStream, StreamJob, Turn } from "../../../../hal/machine/job-stream.js";
import { type Part, FIRST_BANKS } from "../../../../rtl-model/spec/design/banks.js";
import { CardClocks } from "../../../../rtl-model/spec/design/card-clocks.js";
import { runsPerStart, startsOf } from "../../../../rtl-model/spec/design/replicas.js";
import type { CardTiming, JobShape } from "../../../../rtl-model/spec/design/timing.js";
import { BEAT_BYTES, imageBytes } from "../../../../rtl-model/spec/registers/dma-layout.js";
import { openEmptyCard, REHEARSED_DYNAMICS, type RehearsedMachine } from "../rehearsal.js";
import { continued } from "./figures.js";
import type { Dispatch } from "./timetable.js";
import { startTimingOf } from "../../../../rtl-model/engines/fast/logic/start-timing.js";
import { hasRoomForJ } from "../../../../rtl-model/engines/limits.js";

/** All that a job's turn depends on. */
export interface RehearsedJob extends JobShape {
  readonly loads: readonly Part[];
}

export interface RehearsedTurn {
  readonly turn: Turn;
  readonly cycles: CoreCycles;
}

/** A job of more starts is rehearsed with so many. With two clocks no two are alike, and the others take the mean of some. */
const STARTS = { oneClock: { kept: 6, sampled: 1 }, twoClocks: { kept: 64, sampled: 32 } };
/** An upload ahead is made in this start of those kept, or the next. */
const START_OF_UPLOAD = 2;
/** How many beats of an upload take about as long to follow as one start, where they are followed one by one. */
const BEATS_PER_EFFORT = { polled: 400, bridged: 10_000 };
/** Beyond this, the link's times would soon lose their fractions of a clock. */
const MOST_CLOCKS = 2 ** 39;
const OTHER_BANKS = { couplings: 1, fields: 1 };

export class Rehearser {
  /** False once a turn has been worked out from means. */
  exact = true;
  /** What the rehearsals have cost, in starts. It counts no real time, so that results are the same on any computer. */
  private effort = 0;
  private readonly known = new Map<string, RehearsedTurn>();
  private readonly period: number;
  private card: { readonly stream: JobStream; now: number } | undefined;

  constructor(
    private readonly machine: RehearsedMachine,
    private readonly timing: CardTiming,
    private readonly mostEffort = Infinity,
  ) {
    this.period = new CardClocks(machine.design).period;
  }

  get isSpent(): boolean {
    return this.effort > this.mostEffort;
  }

  async serve(given: RehearsedJob, next: RehearsedJob | undefined, dispatch: Dispatch): Promise<RehearsedTurn> {
    const { design } = this.machine;
    // The clocks' phase moves a turn by a few clocks, which is not worth further rehearsals.
    const phase = this.isSpent ? 0 : dispatch.phase;
    if (phase !== dispatch.phase) this.exact = false;
    const job = dispatch.isLoaded ? { ...given, loads: [] } : given;
    const readyIn = next && next.loads.length > 0 ? dispatch.nextReadyIn : undefined;
    const { kept, sampled } = STARTS[design.dmaClockMHz === null ? "oneClock" : "twoClocks"];
    const removed = startsOf(design, job.runs) - kept;
    if (removed <= sampled) return this.rehearse(job, phase, next, readyIn);

    if (sampled > 1) this.exact = false;
    const without = (starts: number): RehearsedJob => ({ ...job, runs: job.runs - starts * runsPerStart(design) });
    const [few, more] = [
      await this.rehearse(without(removed), phase),
      await this.rehearse(without(removed - sampled), phase),
    ];
    const perStart = (more.turn.length - few.turn.length) / sampled;
    // The starts that are left out lie partly before the next job is ready, and partly after.
    const passed = Math.floor(((readyIn ?? 0) - few.turn.started) / perStart) - START_OF_UPLOAD;
    const shift = Math.round(Math.min(Math.max(0, passed), removed) * perStart);
    const { turn } = await this.rehearse(without(removed), phase, next, readyIn && readyIn - shift);
    const whole = continued(few.turn, more.turn, removed / sampled - 1);
    const grown = (key: keyof Turn): number => turn[key] + whole[key] - few.turn[key];
    return {
      turn: {
        ...turn,
        ...(turn.aheadTo > 0 && { aheadFrom: turn.aheadFrom + shift, aheadTo: turn.aheadTo + shift }),
        ...{ compute: grown("compute"), download: grown("download"), checks: grown("checks") },
        length: Math.round(grown("length")),
      },
      cycles: continued(few.cycles, more.cycles, removed / sampled - 1),
    };
  }

  private async rehearse(
    job: RehearsedJob,
    phase: number,
    next?: RehearsedJob,
    readyIn?: number,
  ): Promise<RehearsedTurn> {
    const ahead = next && readyIn !== undefined ? { job: next, readyIn } : undefined;
    const key = [keyOf(job), phase, ahead && keyOf(ahead.job), readyIn].join(" ");
    const known = this.known.get(key);
    if (known) return known;

    if (!this.card || this.card.now > MOST_CLOCKS) {
      this.card = { stream: openEmptyCard(this.machine, this.timing).openStream(), now: 0 };
    }
    const { card, period } = this;
    const idle = (phase + period - (card.now % period)) % period;
    card.stream.idle(idle);
    const nextJob = ahead && { ...ahead, job: streamJobOf(ahead.job, OTHER_BANKS) };
    const { result, turn } = await card.stream.run(streamJobOf(job, FIRST_BANKS), {}, nextJob);
    card.now += idle + turn.length;
    this.effort += this.effortOf(job, turn);
    this.exact &&= this.isToTheCycle(job);
    const rehearsed = { turn, cycles: result.cycles };
    this.known.set(key, rehearsed);
    return rehearsed;
  }

  /** An estimate samples a long start on a streamed J, and some copies of a J that no engine holds. */
  private isToTheCycle(job: RehearsedJob): boolean {
    const { design, completion } = this.machine;
    if (!hasRoomForJ(design) && (completion === "poll" || design.dmaClockMHz !== null)) return false;
    const runs = Math.min(job.runs, runsPerStart(design));
    return !startTimingOf(design, this.timing, { ...job, runs }, "sampled").isSampled;
  }

  private effortOf({ size, runs }: RehearsedJob, { couplings }: Turn): number {
    const { design, completion } = this.machine;
    const beats = (couplings * imageBytes(design, size, 0).couplings) / BEAT_BYTES;
    const bridged = design.dmaClockMHz === null ? 0 : beats / BEATS_PER_EFFORT.bridged;
    const ofUploads = completion === "poll" ? beats / BEATS_PER_EFFORT.polled : bridged;
    return design.fpgas * (startsOf(design, runs) + ofUploads);
  }
}

function keyOf({ size, runs, steps, loads }: RehearsedJob): string {
  return `${size} ${runs} ${steps} ${loads.join()}`;
}

function streamJobOf({ size, runs, steps, loads }: RehearsedJob, banks: StreamJob["placement"]["banks"]): StreamJob {
  return { size, parameters: { ...REHEARSED_DYNAMICS, runs, steps }, placement: { banks, loads, changes: loads } };
}
