/** What callers may ask for, and the checks that come before any work. */
import { availableParallelism } from "node:os";
import type { Completion } from "../../../driver/dma/dma-channel.js";
import { checkParameters, checkSize, type RunParameters } from "../../../hal/job.js";
import { ALGORITHM_PARAMETER_NAMES } from "../../../rtl-model/spec/design/algorithms.js";
import type { Design, DesignSettings } from "../../../rtl-model/spec/design/design.js";
import { createHostProfile, type HostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import { FAULT_KINDS, isRingFault, NEEDS_CIRCUIT, RING_FAULT_KINDS } from "../../../rtl-model/board/faults/plan.js";
import { designOnDevice } from "../../inputs/designs/on-device.js";
import type { VcdOptions } from "../../../rtl-model/toolchain/waveforms/vcd-options.js";
import {
  checkBoolean,
  checkCallbacks,
  checkChoice,
  checkCount,
  checkObject,
} from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { checkedReplace, type ReplaceOption } from "../../inputs/modules/replace.js";
import type { Problem } from "../../inputs/problems/problem.js";
import { withGivenPenalty } from "../../inputs/problems/set-problem.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { type ActivityOptions, type ActivitySetup, activitySetup } from "./activity-options.js";
import { type Engine, ENGINES } from "./engines.js";
import type { FaultOptions } from "./faults.js";
import type { Progress } from "./progress.js";
import { cardVcdOptions } from "./tracing.js";
import { refuseIdleParameters } from "./variants.js";
import { requireClockable, requireRoomForJ } from "../../../rtl-model/engines/limits.js";

export interface MachineOptions {
  /** A preset's name, or the keys that differ from `paper`, the default. */
  readonly design?: string | DesignSettings;
  /** A preset's name, or the keys that differ from `d5005`, the default. */
  readonly host?: string | Partial<HostProfile>;
  /** Default `rtl`. */
  readonly engine?: Engine;
  /** Threads to use; by default, one for each core. Results do not depend on it. */
  readonly workers?: number;
  /** How the driver learns that the card has finished. Default `interrupt`. */
  readonly completion?: Completion;
  /** Your own modules, by the names of those they stand in for: each a module, or the path of its file. */
  readonly replace?: ReplaceOption;
  /** A file for waveforms. By default: the controller and TE, for 10,000 cycles from the core's first start. */
  readonly vcd?: string | VcdOptions;
  /** Logs each driver call and packet with its simulated time: to this file, or if `true` to standard error. */
  readonly traceHost?: string | boolean;
  /** For energy: the share of a busy module's bits that change in a clock. By default 0.125, in a range of half to twice that. */
  readonly toggleRate?: number;
  /** On `rtl`: counts toggles in sampled windows of each job, and works its energy out from those. */
  readonly activity?: boolean | ActivityOptions;
}

/** By default 10 runs of 1,000 steps from seed 0, with the paper's Δt and η for a set, and else those that suit the weights. */
export interface JobParameters extends Partial<RunParameters> {
  /** Works out a set's Δt, η and penalty from its graph, except those given. */
  readonly auto?: boolean;
}

export interface JobOptions extends JobParameters, FaultOptions {
  /** Called many times a second, and as each run ends. */
  readonly onProgress?: (progress: Progress) => void;
  /** Once aborted, the call rejects with the signal's reason. The machine stays usable. */
  readonly signal?: AbortSignal;
  /** On `fast`: how many of the call's jobs to run again on `rtl`, failing on any difference. Progress then starts over. */
  readonly crossCheck?: number;
  /** Also follow some oscillators through the first run. */
  readonly paths?: boolean;
  /** First search Δt, η and the like, except those given, and charge the search to the latency. A number sets the trials. */
  readonly tune?: boolean | number;
  /** For a set: A, in place of the problem's own. */
  readonly penalty?: number;
  /** Also repair and improve the runs by local search on the host. `best` and `runs` stay the machine's own. */
  readonly polish?: boolean;
}

export interface SolveOptions extends MachineOptions, JobOptions {}

export interface MachineSetup extends MachineOptions {
  readonly design: Design;
  readonly host: HostProfile;
  readonly engine: Engine;
  readonly workers: number;
  readonly completion: Completion;
  /** Never empty. */
  readonly replace?: ReplaceOption;
  readonly vcd?: VcdOptions;
  readonly activity?: ActivitySetup;
}

export const MACHINE_KEYS = [
  "design",
  "host",
  "engine",
  "workers",
  "completion",
  "replace",
  "vcd",
  "traceHost",
  "toggleRate",
  "activity",
] as const;
export const PARAMETER_KEYS = ["runs", "steps", "seed", "dt", "eta", ...ALGORITHM_PARAMETER_NAMES, "auto"] as const;
export const FAULT_KEYS = ["inject", "retries"] as const;
export const JOB_KEYS = [
  ...PARAMETER_KEYS,
  ...FAULT_KEYS,
  "onProgress",
  "signal",
  "crossCheck",
  "paths",
  "tune",
  "penalty",
  "polish",
] as const;

const MAX_WORKERS = 256;
const MAX_RETRIES = 100;
const MAX_INJECTED = 100;
const TRIALS = { byDefault: 100, most: 10_000 };

export function crossCheckCount(count: number | undefined = 0, { engine, design }: MachineSetup): number {
  checkCount("the number of jobs to cross-check", count, 0, Number.MAX_SAFE_INTEGER);
  if (count > 0) requireClockable(design);
  if (count === 0 || engine === "fast") return count;
  throw new InputError("a cross-check compares the fast engine with rtl, so it needs the fast engine");
}

/** 0 for no tuning. */
export function trialCount(tune: JobOptions["tune"] = false): number {
  if (typeof tune === "boolean") return tune ? TRIALS.byDefault : 0;
  checkCount("the number of trials", tune, 1, TRIALS.most);
  return tune;
}

export function checkFaultOptions({ inject = [], retries = 0 }: FaultOptions): void {
  checkCount("retries", retries, 0, MAX_RETRIES);
  if (!Array.isArray(inject)) throw new InputError(`inject takes an array of kinds of fault, not ${show(inject)}`);
  checkCount("the number of faults to inject", inject.length, 0, MAX_INJECTED);
  for (const kind of inject) checkChoice("kind of fault", kind, [...FAULT_KINDS, ...RING_FAULT_KINDS, "random"]);
}

function refuseImpossibleFaults({ inject = [] }: FaultOptions, { design, engine }: MachineSetup): void {
  const ofRing = inject.find(isRingFault);
  if (ofRing && design.fpgas === 1) {
    throw new InputError(`the fault ${ofRing} needs a ring of cards: set fpgas=2 or more`);
  }
  if (engine !== "fast" || !inject.includes(NEEDS_CIRCUIT)) return;
  throw new InputError(
    `${NEEDS_CIRCUIT} puts the cards out of step, and the fast engine times them as one; use the rtl engine`,
  );
}

export function workerCount(workers: number = Math.min(availableParallelism(), MAX_WORKERS)): number {
  checkCount("workers", workers, 1, MAX_WORKERS);
  return workers;
}

/** Refuses a design that is too large for the engine. */
export function machineSetup(options: MachineOptions): MachineSetup {
  const setup = setupOfAnySize(options);
  (setup.engine === "fast" ? requireRoomForJ : requireClockable)(setup.design);
  return setup;
}

export function setupOfAnySize(options: MachineOptions): MachineSetup {
  const { design, host, engine = "rtl", completion = "interrupt", traceHost, toggleRate } = options;
  const workers = workerCount(options.workers);
  checkChoice("engine", engine, Object.keys(ENGINES));
  checkChoice("completion", completion, ["interrupt", "poll"]);
  if (traceHost === "" || !["undefined", "boolean", "string"].includes(typeof traceHost)) {
    throw new InputError(`traceHost takes a file's path or true, not ${show(traceHost)}`);
  }
  const activity = activitySetup(options.activity, engine, toggleRate);
  const replace = checkedReplace(options.replace);
  if (host !== undefined && typeof host !== "string") checkObject("host", host);
  if (engine === "fast" && options.vcd !== undefined) {
    throw new InputError("the fast engine has no signals to trace; use the rtl engine");
  }
  const vcd = options.vcd === undefined ? undefined : cardVcdOptions(options.vcd);
  const checked = designOnDevice(design);
  return {
    design: checked,
    host: createHostProfile(host),
    engine,
    workers,
    completion,
    replace,
    vcd,
    traceHost,
    toggleRate,
    activity,
  };
}

export function checkProblem(problem: Problem): void {
  if (typeof problem?.toIsing !== "function") {
    throw new InputError(
      `a problem comes from mis(), clique(), maxcut(), qubo(), ising() or loadProblem()'s .problem, not ${show(problem)}`,
    );
  }
}

export function checkJob(problem: Problem, options: JobOptions, setup: MachineSetup): void {
  checkProblem(problem);
  checkSize(problem.size, setup.design.spins);
  checkParameters(options);
  refuseIdleParameters(setup.design.algorithm, options);
  crossCheckCount(options.crossCheck, setup);
  trialCount(options.tune);
  withGivenPenalty(problem, options.penalty);
  for (const key of ["auto", "paths", "polish"] as const) checkBoolean(key, options[key] ?? false);
  checkFaultOptions(options);
  refuseImpossibleFaults(options, setup);
  checkCallbacks({ onProgress: options.onProgress }, options.signal);
}
