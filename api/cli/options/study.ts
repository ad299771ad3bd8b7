import type { InferredOptionTypes } from "yargs";
import { InputError } from "../../../rtl-model/support/errors.js";
import type { StudyOptions } from "../../studies/runner/options.js";
import { numberOption, repeatedOption, textOption } from "./kinds.js";

/** For the commands that do many independent pieces of work. */
export const STUDY_OPTIONS = {
  workers: numberOption("workers", "Threads on this machine (default: all cores)"),
  checkpoint: textOption("Save results in this file as they come, and resume from it"),
  executor: textOption("Where to run: local (default) or slurm"),
  "slurm-tasks": numberOption("slurm-tasks", "Most tasks in the job array (default: 100, or as the site allows)"),
  "slurm-throttle": numberOption("slurm-throttle", "Most tasks that run at once (default: no limit)"),
  sbatch: repeatedOption("An option for sbatch, without its dashes: time=30; repeatable", (texts) => texts),
};

export type StudyArguments = InferredOptionTypes<typeof STUDY_OPTIONS>;

export function studyFrom(args: StudyArguments): StudyOptions {
  const { workers, checkpoint, sbatch } = args;
  const executor = args.executor as StudyOptions["executor"];
  const slurm = { tasks: args["slurm-tasks"], throttle: args["slurm-throttle"], sbatch };
  if (executor === "slurm") return { workers, checkpoint, executor, slurm };
  const stray = (["slurm-tasks", "slurm-throttle", "sbatch"] as const).find((name) => args[name] !== undefined);
  if (stray !== undefined) throw new InputError(`--${stray} needs --executor slurm`);
  return { workers, checkpoint, executor };
}
