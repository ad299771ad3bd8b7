/**
 * Follows any number of like jobs that arrive at even intervals. Each time in a stream is made of sums and maxima of
 * earlier ones, so once a pattern of jobs has moved them all alike twice, it goes on doing so until another maximum wins.
 * Trying the pattern far ahead finds that point, and the jobs before it are added up in closed form.
 */
import { NO_WORK, type Work } from "../../../../reports/stream/totals.js";
import { areEqual, combine, continued } from "./figures.js";
import { type Backlog, NO_BACKLOG, type TimetableEntry, TIMELINE_JOBS, type Timetable } from "./timetable.js";

/** With the arrival of the job that comes next. */
type State = Backlog & { readonly arrival: number };

interface Step {
  readonly state: State;
  readonly work: Work;
}

export interface LongStream {
  readonly jobs: number;
  readonly interval: number;
  follow(backlog: Backlog, arrival: number, place: "first" | "middle" | "last" | "only"): Promise<TimetableEntry>;
  /**
   * Whether a job's time only grows as the next one's upload begins later. Polls and a second clock make that go in steps,
   * and in a job of several starts an upload delays it near the end of each.
   */
  readonly isSmooth: boolean;
  /** Whether following more jobs would take too long. */
  isSpent(): boolean;
}

/** A pattern may pass the same phase of the clocks up to so many times. */
const MOST_VISITS = 8;
const MOST_STEPS = 20_000;
const LEAST_STEPS = 4;
const GROWTH = 16;

/** Returns false if some jobs had to be continued at the mean pace. */
export async function followLongStream(timetable: Timetable, stream: LongStream): Promise<boolean> {
  const { jobs } = stream;
  let state: State = { ...NO_BACKLOG, arrival: 0 };
  let history = new History();
  for (let steps = 0; timetable.jobs < jobs; steps++) {
    const isLast = timetable.jobs === jobs - 1;
    const place = timetable.jobs === 0 ? (isLast ? "only" : "first") : isLast ? "last" : "middle";
    const entry = await stream.follow(state, state.arrival, place);
    timetable.record(entry);
    state = stateAfter(state, entry, stream);
    if (place === "middle") history.add({ state, work: entry.work });
    const middle = jobs - 1 - timetable.jobs;
    if (timetable.jobs < TIMELINE_JOBS || middle <= 0) continue;

    const leapt = await leap(timetable, history, middle, stream);
    if (leapt) [state, history] = [leapt, new History()];
    else if (history.steps.length >= LEAST_STEPS && (steps > MOST_STEPS || stream.isSpent()) && middle > LEAST_STEPS) {
      continueAtMeanPace(timetable, history.steps, middle + 1, stream.interval);
      return false;
    }
  }
  return true;
}

function stateAfter({ arrival }: State, { backlog, work }: TimetableEntry, { interval }: LongStream): State {
  return { ...backlog, arrival: arrival + (interval - work.elapsed) };
}

class History {
  readonly steps: Step[] = [];
  private readonly visits = new Map<string, number[]>();
  private latestVisits: readonly number[] = [];

  add(step: Step): void {
    const { phase, aheadFrom, aheadTo } = step.state;
    const key = `${phase} ${aheadTo > aheadFrom}`;
    this.latestVisits = this.visits.get(key) ?? [];
    this.visits.set(key, [this.steps.push(step) - 1, ...this.latestVisits].slice(0, MOST_VISITS));
  }

  /** The two latest rounds of the shortest pattern that has moved the state alike in both. */
  pattern(): [earlier: Step[], later: Step[]] | undefined {
    const { steps } = this;
    const last = steps.length - 1;
    for (const visit of this.latestVisits) {
      const first = 2 * visit - last;
      if (first < 0) return undefined;
      if (areEqual(continued(steps[first].state, steps[visit].state, 1), steps[last].state)) {
        return [steps.slice(first + 1, visit + 1), steps.slice(visit + 1)];
      }
    }
    return undefined;
  }
}

/** Adds as many rounds of the pattern as follow it, within `most` jobs, and gives the state after them. */
async function leap(
  timetable: Timetable,
  history: History,
  most: number,
  stream: LongStream,
): Promise<State | undefined> {
  const [earlier, later] = history.pattern() ?? [];
  if (!earlier || !later) return undefined;
  if (!stream.isSmooth && later.some(({ state }, job) => state.aheadFrom !== earlier[job].state.aheadFrom)) {
    return undefined;
  }
  const stateAt = (round: number): State => continued(earlier.at(-1)!.state, later.at(-1)!.state, round);
  const workAt = (round: number): Work[] => later.map(({ work }, job) => continued(earlier[job].work, work, round));
  const holds = async (round: number): Promise<boolean> => {
    let state = stateAt(round - 1);
    for (const expected of workAt(round)) {
      const entry = await stream.follow(state, state.arrival, "middle");
      if (!areEqual(entry.work, expected)) return false;
      state = stateAfter(state, entry, stream);
    }
    return areEqual(state, stateAt(round));
  };

  const mostRounds = Math.floor(most / later.length);
  let [rounds, fails] = [0, mostRounds + 1];
  while (fails - rounds > 1) {
    const tried =
      fails > mostRounds
        ? Math.min(Math.max(1, GROWTH * rounds), mostRounds)
        : rounds + Math.floor((fails - rounds) / 2);
    if (await holds(tried)) rounds = tried;
    else fails = tried;
  }
  if (rounds === 0) return undefined;
  const ends = [...workAt(1), ...workAt(rounds)];
  timetable.add(scaled(sumOf(ends), rounds / 2), ends, stateAt(rounds));
  return stateAt(rounds);
}

function continueAtMeanPace(timetable: Timetable, steps: readonly Step[], jobs: number, interval: number): void {
  const recent = steps.slice(Math.floor(steps.length / 2)).map(({ work }) => work);
  const mean = scaled(sumOf(recent), 1 / recent.length);
  // A card that ever waits for a job keeps up with the arrivals.
  const keepsUp = mean.awaitingArrival > 0 || mean.elapsed < interval;
  const growth = keepsUp ? 0 : mean.elapsed - interval;
  const slack = keepsUp ? interval - mean.elapsed : 0;
  const after = (more: number): Work => ({
    ...mean,
    elapsed: mean.elapsed + slack,
    awaitingArrival: mean.awaitingArrival + slack,
    wait: mean.wait + growth * (more + (recent.length - 1) / 2),
    response: mean.response + growth * (more + (recent.length - 1) / 2),
  });
  timetable.add({ ...scaled(after((jobs + 1) / 2), jobs), jobs }, [after(jobs)], NO_BACKLOG);
}

function sumOf(works: readonly Work[]): Work {
  return works.reduce((total, work) => combine(total, work, (a, b) => a + b), NO_WORK);
}

function scaled(work: Work, factor: number): Work {
  return combine(work, work, (value) => value * factor);
}
