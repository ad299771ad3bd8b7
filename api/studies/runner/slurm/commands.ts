/** Slurm's own programs. Each gets its words directly, never through a shell. */
import { spawn } from "node:child_process";
import { text } from "node:stream/consumers";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { StudyError } from "../study.js";

export interface JobArray {
  readonly id: string;
  /** The words that select it in squeue and scancel, if it went to another cluster. */
  readonly cluster: readonly string[];
}

export interface TaskStatus {
  /** As squeue spells it: PENDING, RUNNING, COMPLETED, FAILED and so on. */
  readonly state: string;
  readonly reason: string;
}

/**
 * A user's defaults in these would hide tasks or their errors, prompt, or keep sbatch from returning. The last is set
 * if the submitter is itself in a job, and would be handed down to the tasks as their own.
 */
const INTERFERING_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR|INPUT)$|SLURM_CPUS_PER_TASK$)/;

async function call(program: string, words: readonly string[]): Promise<{ output: string; complaint?: string }> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INTERFERING_VARIABLE.test(name)));
  // Only sbatch chooses a cluster. The others are told which, for the same number is another job elsewhere.
  if (program !== "sbatch") delete env.SLURM_CLUSTERS;
  // Out of the terminal's process group, or Ctrl-C could end sbatch between submitting and telling the job's number.
  const child = spawn(program, words, { env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const ended = new Promise<number | null>((resolve, reject) => {
    child.on("close", resolve).on("error", ({ code }: NodeJS.ErrnoException) => {
      const cause = code === "ENOENT" ? "is not on the PATH" : `cannot be run (${code})`;
      reject(new InputError(`${program} ${cause}; the slurm executor needs a machine that can submit Slurm jobs`));
    });
  });
  const [status, output, errors] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  return status === 0 ? { output } : { output, complaint: errors.trim() || `${program} failed` };
}

/** The settings of a cluster, by default the local one. Empty if it does not tell, which sbatch is left to explain. */
export async function configuration(cluster?: string): Promise<string> {
  const words = [...selecting(cluster), "show", "config"];
  return call("scontrol", words).then(
    ({ output }) => output,
    () => "",
  );
}

export async function submit(words: readonly string[]): Promise<JobArray> {
  const { output, complaint } = await call("sbatch", words);
  if (complaint !== undefined) throw new InputError(`sbatch did not take the job:\n${complaint}`);
  const [, id, cluster] = /^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?$/m.exec(output) ?? [];
  if (id === undefined) throw new StudyError(`sbatch gave no job number, but this:\n${output.trim()}`);
  return { id, cluster: selecting(cluster) };
}

function selecting(cluster: string | undefined): string[] {
  return cluster === undefined ? [] : [`--clusters=${cluster}`];
}

/** By task number. Slurm forgets a task some minutes after it ends. */
export async function taskStatuses({ id, cluster }: JobArray): Promise<Map<number, TaskStatus>> {
  const words = [...cluster, "--noheader", "--array", "--states=all", `--jobs=${id}`, "--format=%K|%T|%r"];
  const { output, complaint } = await call("squeue", words);
  if (complaint !== undefined && !/invalid job id/i.test(complaint)) throw new StudyError(complaint);
  const rows = [...output.matchAll(/^(\d+)\|(\w+)\|(.*)$/gm)];
  return new Map(rows.map(([, task, state, reason]) => [Number(task), { state, reason }]));
}

/** Whether Slurm took the request. */
export async function cancel({ id, cluster }: JobArray): Promise<boolean> {
  return call("scancel", [...cluster, id]).then(
    ({ complaint }) => complaint === undefined,
    () => false,
  );
}
