import { checkCount, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { InputError } from "../../../rtl-model/support/errors.js";
import { show } from "../../../rtl-model/support/basics/wording.js";

export interface SlurmOptions {
  /**
   * The most tasks to deal the work among. Never more than the cluster allows in an array.
   * By default 100, or fewer if a limit on submitted jobs refuses that many.
   */
  readonly tasks?: number;
  /** The most tasks that run at once, as `%N` in sbatch's `--array`. By default, as many as Slurm starts. */
  readonly throttle?: number;
  /** Long options for sbatch, with or without their dashes: `["partition=short", "--time=30", "exclusive"]`. */
  readonly sbatch?: readonly string[];
}

/** Slurm's own ceiling on MaxArraySize. */
const MAX_TASKS = 4_000_001;

/** With any of these sbatch would submit something else, or nothing that can be followed. */
const RESERVED = "array wrap chdir output error input parsable quiet wait test-only help usage version".split(" ");

export function checkSlurmOptions(options: SlurmOptions): void {
  checkOptionKeys("slurm", options, ["tasks", "throttle", "sbatch"]);
  const { tasks, throttle, sbatch = [] } = options;
  if (tasks !== undefined) checkCount("the number of Slurm tasks", tasks, 1, MAX_TASKS);
  if (throttle !== undefined) checkCount("the Slurm throttle", throttle, 1, MAX_TASKS);
  if (!Array.isArray(sbatch)) throw new InputError(`sbatch must be an array of options, not ${show(sbatch)}`);
  sbatch.forEach(sbatchWord);
}

/** One word of sbatch's command line, which no shell ever reads. */
export function sbatchWord(option: string): string {
  const [, name, value = ""] = (typeof option === "string" && /^(?:--)?([a-z][a-z-]+)(=[^\0]*)?$/.exec(option)) || [];
  if (name === undefined) {
    throw new InputError(`an option for sbatch is a long name and its value, as in time=30, not ${show(option)}`);
  }
  // sbatch takes any unambiguous start of a name.
  const reserved = RESERVED.find((full) => full.startsWith(name));
  if (reserved !== undefined) {
    const remedy = reserved === "array" ? "; --slurm-tasks sets its size, and --slurm-throttle its %N" : "";
    throw new InputError(`sbatch's --${reserved} cannot be set: the executor needs it as it is${remedy}`);
  }
  return `--${name}${value}`;
}
