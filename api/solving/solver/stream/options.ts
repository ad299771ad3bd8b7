/** What callers may ask of a stream, and the checks that come before any work. */
import type { Design } from "../../../../rtl-model/spec/design/design.js";
import { show } from "../../../../rtl-model/support/basics/wording.js";
import { checkBoolean, checkChoice, checkCount } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";

const CHANGES = ["J", "h", "parameters"] as const;

export interface PaceOptions {
  /** The time from one job's arrival to the next. By default all are there at the start. */
  readonly intervalMs?: number;
  /** Instead: jobs that arrive in a second. */
  readonly rate?: number;
  /** Whether J and h stay on the card for later jobs. By default they do if the card can check J. */
  readonly keepJ?: boolean;
}

export interface LikeJobOptions extends PaceOptions {
  /** Also follow a stream of so many like jobs. */
  readonly jobs?: number;
  /** What differs from job to job: `J` and all else, the default; `h` and the parameters; or only `parameters`, such as the seed. */
  readonly changes?: (typeof CHANGES)[number];
}

export type LikeJobs = LikeJobOptions & { readonly jobs: number };

export const PACE_KEYS = ["intervalMs", "rate", "keepJ"] as const;
export const LIKE_JOB_KEYS = ["jobs", "changes", ...PACE_KEYS] as const;

/** An hour at the fastest clock still leaves room to count whole clocks. */
const LONGEST_INTERVAL_MS = 3_600_000;
const LATEST_ARRIVAL_MS = 1000 * LONGEST_INTERVAL_MS;

function checkBetween(name: string, value: unknown, least: number, most: number): void {
  if (typeof value === "number" && value >= least && value <= most) return;
  throw new InputError(`${name} must be a number from ${least} to ${most}, not ${show(value)}`);
}

export function checkArrival(arrivalMs: number, previousMs: number): void {
  checkBetween("arrivalMs", arrivalMs, 0, LATEST_ARRIVAL_MS);
  if (arrivalMs >= previousMs) return;
  throw new InputError(`jobs are served in order, so arrivalMs=${arrivalMs} cannot follow ${previousMs}`);
}

export function checkPace({ intervalMs, rate, keepJ }: PaceOptions): void {
  if (intervalMs !== undefined && rate !== undefined) throw new InputError("give an interval or a rate, not both");
  if (intervalMs !== undefined) checkBetween("the interval in ms", intervalMs, 0, LONGEST_INTERVAL_MS);
  if (rate !== undefined) checkBetween("the rate in jobs a second", rate, 0.001, 1e9);
  checkBoolean("keepJ", keepJ ?? true);
}

export function checkLikeJobs(options: LikeJobOptions): void {
  const { jobs, changes = "J" } = options;
  checkPace(options);
  checkChoice("kind of change", changes, CHANGES);
  if (jobs !== undefined) return checkCount("jobs", jobs, 1, Number.MAX_SAFE_INTEGER);
  const idle = LIKE_JOB_KEYS.find((key) => options[key] !== undefined);
  if (idle) throw new InputError(`${idle} describes a stream, so give the number of jobs too`);
}

export function intervalOf({ intervalMs = 0, rate }: PaceOptions): number {
  return rate === undefined ? intervalMs : 1000 / rate;
}

/** Without the check, a bit that flips in a J that stays would spoil every later job unseen. */
export function keepsJ({ keepJ }: PaceOptions, { jCheck }: Design): boolean {
  return keepJ ?? jCheck;
}

/** For a stream in which some job could have used the J on the card. */
export function reloadWarnings(options: PaceOptions, design: Design): string[] {
  if (options.keepJ !== undefined || keepsJ(options, design)) return [];
  return [
    "J is uploaded again for every job, since with jCheck=false a bit that flips in it would spoil all later jobs unseen; --keep-j (keepJ) keeps it on the card",
  ];
}

export function likeJobWarnings(options: LikeJobOptions, design: Design): string[] {
  const { jobs = 1, changes = "J" } = options;
  return jobs > 1 && changes !== "J" ? reloadWarnings(options, design) : [];
}
