/** What `compare` takes, and the checks that come before any work. */
import { checkParameters } from "../../../hal/job.js";
import { type Rival, RIVALS } from "../../../reports/compare/result.js";
import { checkCallbacks, checkChoice, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { DEFAULT_PARAMETERS } from "../../solving/solver/job.js";
import {
  type JobOptions,
  type MachineOptions,
  type MachineSetup,
  machineSetup,
  PARAMETER_KEYS,
  trialCount,
} from "../../solving/solver/options.js";
import { refuseIdleParameters } from "../../solving/solver/variants.js";
import type { RivalSettings } from "./rivals/rival.js";

const SBM_KEYS = [...PARAMETER_KEYS, "tune"] as const;
const MACHINE_KEYS = ["design", "host", "engine", "workers", "replace"] as const;

type SbmJob = Pick<JobOptions, (typeof SBM_KEYS)[number]>;

/** The engine defaults to `fast`. */
export interface CompareOptions extends SbmJob, Pick<MachineOptions, (typeof MACHINE_KEYS)[number]> {
  /** The solvers to set beside the SBM; all four unless given. */
  readonly solvers?: readonly Rival[];
  /** Seconds a graph for the exact solver and for NetworkX; 10 unless given. */
  readonly timeLimit?: number;
  /** Seconds a graph for the local search; 1 unless given. */
  readonly searchTime?: number;
  /** A Python that has networkx; unless given, the first such on the PATH. */
  readonly python?: string;
  /** Called as each solver finishes a graph. */
  readonly onProgress?: (progress: { readonly done: number; readonly total: number }) => void;
  readonly signal?: AbortSignal;
}

export interface ComparePlan {
  readonly setup: MachineSetup;
  readonly job: SbmJob;
  readonly rivals: readonly Rival[];
  readonly settings: RivalSettings;
}

const KEYS = [...SBM_KEYS, ...MACHINE_KEYS, "solvers", "timeLimit", "searchTime", "python", "onProgress", "signal"];
/** A week, which is well within what a timer can count. */
const MOST_SECONDS = 604_800;

export function planComparison(options: CompareOptions): ComparePlan {
  checkOptionKeys("compare()", options, KEYS);
  const { design, host, engine = "fast", workers, replace, solvers = RIVALS, python, signal } = options;
  const { seed = DEFAULT_PARAMETERS.seed, timeLimit = 10, searchTime = 1 } = options;
  const setup = machineSetup({ design, host, engine, workers, replace });
  const job: SbmJob = Object.fromEntries(SBM_KEYS.map((key) => [key, options[key]]));
  checkParameters(job);
  refuseIdleParameters(setup.design.algorithm, job);
  trialCount(job.tune);
  checkCallbacks({ onProgress: options.onProgress }, signal);

  if (!Array.isArray(solvers)) throw new InputError(`solvers must be an array of names, not ${show(solvers)}`);
  for (const solver of solvers) checkChoice("solver", solver, RIVALS);
  for (const [name, seconds] of Object.entries({ "time limit": timeLimit, "search time": searchTime })) {
    if (typeof seconds === "number" && seconds > 0 && seconds <= MOST_SECONDS) continue;
    throw new InputError(`the ${name} must be above 0 and at most ${MOST_SECONDS} seconds, not ${show(seconds)}`);
  }
  if (python !== undefined && (typeof python !== "string" || !/^[^\0]+$/.test(python))) {
    throw new InputError(`python must name a program, not ${show(python)}`);
  }
  const rivals = RIVALS.filter((rival) => solvers.includes(rival));
  return { setup, job, rivals, settings: { seed, timeLimit, searchTime, python, signal } };
}
