import { checkParameters } from "../../../hal/job.js";
import { count, show } from "../../../rtl-model/support/basics/wording.js";
import { checkBoolean, checkCount, checkObject, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { Problem } from "../../inputs/problems/problem.js";
import { checkProblem, PARAMETER_KEYS } from "../../solving/solver/options.js";
import { LIKE_JOB_KEYS } from "../../solving/solver/stream/options.js";
import { STUDY_KEYS } from "../runner/options.js";
import { pick } from "../sweep/keys.js";
import { checkSweepOptions, type SweepOptions } from "../sweep/options.js";

type NotShared = "vary" | "problem" | "size" | "edges" | "density" | "objectives" | "waive" | "target" | "tune";

/** The options that `sweep` has too mean the same. A parameter or a key of `set` that is given is not searched. */
export interface SearchOptions extends Omit<SweepOptions, NotShared> {
  /** One, or several that the winner must all solve with the same parameters. */
  readonly problem: Problem | readonly Problem[];
  /** The value that a job must reach: one for all the problems, or one for each. */
  readonly target: number | readonly number[];
  /** A figure or a mathjs expression, after `min:` or `max:` or alone. Default `min:logic`. */
  readonly objective?: string;
  /** The least probability that a whole job reaches the target. Default 0.9. */
  readonly confidence?: number;
  /** The most solves to make, confirmations included. By default 300 for each problem. */
  readonly budget?: number;
  /** Values to search, in place of a key's default ones or for a further key. */
  readonly vary?: SweepOptions["vary"];
  /** With `false`, only the keys of `vary` are searched. */
  readonly defaultSpace?: boolean;
}

/** What is asked for, with the defaults filled in. */
export interface Requirements {
  readonly problems: readonly Problem[];
  readonly targets: readonly number[];
  readonly confidence: number;
  readonly budget: number;
  readonly seed: number;
}

const SHARED_KEYS = [
  ...["design", "host", "replace", "toggleRate", "set", "where", "engine", "penalty"],
  ...[...PARAMETER_KEYS, ...LIKE_JOB_KEYS, ...STUDY_KEYS],
];
const OWN_KEYS = ["problem", "target", "objective", "confidence", "budget", "vary", "defaultSpace"];
const NOT_SEARCHED = ["seed", "auto", "size"];
const BUDGET = { perProblem: 300, most: 100_000 };
const CONFIDENCE = { byDefault: 0.9, most: 0.999999 };

/** The sweep whose points the search chooses among. */
export function sweptOptions(options: Partial<SearchOptions>): SweepOptions {
  return { ...pick<object>(options, SHARED_KEYS), vary: options.vary ?? {} };
}

/** The checks that need only the number of problems, so that a command can make them before it reads any. */
export function checkSearchOptions(
  options: Omit<SearchOptions, "problem">,
  problems: number,
): Omit<Requirements, "problems"> {
  const { target, objective = "", confidence = CONFIDENCE.byDefault, vary = {}, seed = 0 } = options;
  const { budget = Math.min(BUDGET.perProblem * problems, BUDGET.most) } = options;
  checkSweepOptions(sweptOptions(options));
  checkParameters({ seed });
  checkObject("vary", vary);
  const stray = NOT_SEARCHED.find((key) => Object.hasOwn(vary, key));
  if (stray) throw new InputError(`a search cannot vary ${stray}`);
  if (target === undefined) throw new InputError("a search needs a target: the value that a job must reach");
  const targets: number[] = [target].flat();
  for (const value of targets) {
    if (!Number.isFinite(value)) throw new InputError(`target must be a number, not ${show(value)}`);
  }
  if (targets.length !== 1 && targets.length !== problems) {
    const given = `${count(targets.length, "target")} for ${count(problems, "problem")}`;
    throw new InputError(`${given}: give one for all, or one for each`);
  }
  if (typeof objective !== "string") throw new InputError(`objective must be a string, not ${show(objective)}`);
  if (!(typeof confidence === "number" && confidence > 0 && confidence <= CONFIDENCE.most)) {
    throw new InputError(`confidence must be above 0 and at most ${CONFIDENCE.most}, not ${show(confidence)}`);
  }
  for (const key of ["defaultSpace", "auto"] as const) checkBoolean(key, options[key] ?? true);
  checkCount("the budget, with a solve to try and one to confirm for each problem,", budget, 2 * problems, BUDGET.most);
  return { targets: Array.from({ length: problems }, (_, k) => targets[k] ?? targets[0]), confidence, budget, seed };
}

export function requirementsOf(options: SearchOptions): Requirements {
  checkOptionKeys("search()", options, [...OWN_KEYS, ...SHARED_KEYS]);
  const problems: Problem[] = [options.problem].flat();
  if (problems.length === 0) throw new InputError("a search needs a problem to solve");
  problems.forEach(checkProblem);
  const requirements = checkSearchOptions(options, problems.length);
  for (const problem of problems) checkSweepOptions({ ...sweptOptions(options), problem });
  return { ...requirements, problems };
}
