import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { count } from "../../../../rtl-model/support/basics/wording.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { Ledger } from "../ledger.js";
import type { StudyOptions } from "../options.js";
import { sbatchWord } from "../slurm-options.js";
import { type Study, StudyError } from "../study.js";
import { cancel, type JobArray, largestArray, submit } from "./commands.js";
import { endingOf, watch } from "./watch.js";
import { foldersOf, WorkFolder } from "./work-folder.js";

const DEFAULT_TASKS = 100;
const MOST_FAILURES_SHOWN = 10;

/** Does the missing items as one job array, whose tasks share a file system with this machine. */
export async function runOnSlurm(
  study: Study,
  ledger: Ledger,
  checkpoint: Checkpoint,
  options: StudyOptions,
): Promise<void> {
  const { name, worker, shared, items, modules } = study;
  const { slurm = {}, onNotice, signal } = options;
  const { key } = checkpoint;
  const gather = (folder: WorkFolder): void => {
    folder.collect(key, ledger.deliver);
    ledger.catchUp();
  };
  await awaitEarlierArrays(foldersOf(checkpoint), ledger, gather, options);
  const pending = ledger.missing();
  if (pending.length === 0) return;

  const shares = deal(pending, Math.min(slurm.tasks ?? DEFAULT_TASKS, pending.length, await largestArray()));
  signal?.throwIfAborted();
  const folder = WorkFolder.create(checkpoint, {
    version: 1,
    worker: worker.href,
    shared,
    items,
    modules,
    key,
    shares,
  });
  const job = await submit(sbatchWords(name, folder, shares.length, slurm.sbatch)).catch((error: unknown) => {
    folder.remove();
    throw error;
  });
  const collect = (): number[] => {
    gather(folder);
    return [...shares.keys()].filter((task) => shares[task].some((index) => !ledger.results.has(index)));
  };
  let states: Map<number, string>;
  try {
    folder.noteJob(job);
    onNotice?.(`submitted Slurm job ${job.id}, an array of ${count(shares.length, "task")}`);
    states = await watch(job, { collect, onNotice, signal });
  } catch (error) {
    const isCancelled = await cancel(job);
    onNotice?.(isCancelled ? `cancelled Slurm job ${job.id}` : `could not cancel the array; try scancel ${job.id}`);
    throw error;
  } finally {
    folder.end();
  }

  const failed = collect();
  if (failed.length === 0) return;
  const lines = [
    `${failed.length} of ${count(shares.length, "task")} of Slurm job ${job.id} did not finish:`,
    ...failed.slice(0, MOST_FAILURES_SHOWN).map((task) => `  ${describeTask(job, task, states.get(task), folder)}`),
    ...(failed.length > MOST_FAILURES_SHOWN ? [`  and ${failed.length - MOST_FAILURES_SHOWN} more`] : []),
    `Their logs are in ${folder.path}.`,
    `${checkpoint.path} holds ${ledger.results.size} of ${count(ledger.total, "result")}.`,
    `Run the same ${name} again for the rest.`,
  ];
  throw new StudyError(lines.join("\n"));
}

/** An array that a killed run left is not sent a second time. It is not this run's, so an abort leaves it alone. */
async function awaitEarlierArrays(
  folders: readonly WorkFolder[],
  ledger: Ledger,
  gather: (folder: WorkFolder) => void,
  { onNotice, signal }: StudyOptions,
): Promise<void> {
  for (const folder of folders) {
    const job = folder.liveJob();
    if (!job) continue;
    if (ledger.results.size < ledger.total) onNotice?.(`waiting for Slurm job ${job.id}, which another run submitted`);
    const collect = (): number[] => {
      gather(folder);
      return [];
    };
    await watch(job, { collect, onNotice, signal });
    folder.end();
  }
}

/** Neighbours cost about the same, so dealing them round keeps the tasks level. */
function deal(indexes: readonly number[], hands: number): number[][] {
  const shares = Array.from({ length: hands }, (): number[] => []);
  indexes.forEach((index, place) => shares[place % hands].push(index));
  return shares;
}

function sbatchWords(name: string, folder: WorkFolder, tasks: number, options: readonly string[] = []): string[] {
  return [
    `--job-name=sbm-${name}`,
    ...options.map(sbatchWord),
    "--parsable",
    `--array=0-${tasks - 1}`,
    `--output=${folder.logPattern}`,
    folder.script,
    process.execPath,
    fileURLToPath(new URL("./task.js", import.meta.url)),
    folder.path,
  ];
}

function describeTask(job: JobArray, task: number, state: string | undefined, folder: WorkFolder): string {
  const log = folder.logOf(task);
  const lastWords = existsSync(log)
    ? readFileSync(log, "utf8").trim().split("\n").at(-1)
    : state === "FAILED" && "it wrote no log; can the nodes reach this folder?";
  return `task ${job.id}_${task}: ${endingOf(state)}${lastWords ? ` (${lastWords})` : ""}`;
}
