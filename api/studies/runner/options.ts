import { checkCallbacks, checkChoice } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";
import { workerCount } from "../../solving/solver/options.js";
import { checkSlurmOptions, type SlurmOptions } from "./slurm-options.js";

export interface StudyProgress {
  /** Items finished, `resumed` among them. */
  readonly done: number;
  readonly total: number;
  /** Items that a checkpoint supplied. */
  readonly resumed: number;
  /** At the pace so far; null until there is one. */
  readonly secondsLeft: number | null;
}

/** Where and how a study runs. Its results depend on none of this. */
export interface StudyOptions {
  /** Default `local`. */
  readonly executor?: "local" | "slurm";
  /** Threads on this machine; by default, one for each core. */
  readonly workers?: number;
  /** A file that takes each result as it comes, and from which a later call resumes. */
  readonly checkpoint?: string;
  readonly slurm?: SlurmOptions;
  /** Called at the start and as each item ends. */
  readonly onProgress?: (progress: StudyProgress) => void;
  /** Called with a line for the user, such as the number of a Slurm job. */
  readonly onNotice?: (message: string) => void;
  /** Once aborted, the call rejects with the signal's reason. What was finished is in the checkpoint. */
  readonly signal?: AbortSignal;
}

export const STUDY_KEYS = ["executor", "workers", "checkpoint", "slurm", "onProgress", "onNotice", "signal"] as const;

export function savesResults({ checkpoint, executor }: StudyOptions): boolean {
  return checkpoint !== undefined || executor === "slurm";
}

export function checkStudyOptions(options: StudyOptions): void {
  const { executor = "local", workers, checkpoint, slurm, onProgress, onNotice, signal } = options;
  checkChoice("executor", executor, ["local", "slurm"]);
  workerCount(workers);
  if (checkpoint !== undefined && (typeof checkpoint !== "string" || checkpoint === "")) {
    throw new InputError(`checkpoint must be the path of a file, not ${show(checkpoint)}`);
  }
  if (slurm !== undefined) {
    if (executor !== "slurm") throw new InputError("options for Slurm need the slurm executor");
    checkSlurmOptions(slurm);
  }
  checkCallbacks({ onProgress, onNotice }, signal);
}
