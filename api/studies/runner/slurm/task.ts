/** What each task of a job array runs: `node task.js FOLDER`. */
import { appendFileSync } from "node:fs";
import { recordLine } from "../checkpoint/records.js";
import { runLocally } from "../local/run-locally.js";
import type { Deliver } from "../study.js";
import { WorkFolder } from "./work-folder.js";

/** SLURM_CPUS_PER_TASK is set only if asked for. Without it a task may still get many CPUs, as on an exclusive node. */
function allottedCpus(): number {
  const { SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE, SLURM_JOB_CPUS_PER_NODE } = process.env;
  // The last is a list such as 72(x2),36, whose first node runs the script.
  const counts = [SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE, SLURM_JOB_CPUS_PER_NODE].map((text = "") => parseInt(text));
  return counts.find((cpus) => cpus > 0) ?? 1;
}

try {
  const folder = new WorkFolder(process.argv[2]);
  const task = Number(process.env.SLURM_ARRAY_TASK_ID);
  const { worker, shared, items, modules, key, shares } = folder.readAssignment();
  const deliver: Deliver = (index, json) => appendFileSync(folder.resultsOf(task), recordLine(key, index, json));
  // Slurm starts a requeued task from the beginning.
  const pending = new Set(shares[task]);
  folder.collectTask(task, key, (index) => pending.delete(index));
  await runLocally({ worker: new URL(worker), shared, items, modules }, [...pending], deliver, allottedCpus());
} catch (error) {
  // The log's last line is what the submitter quotes.
  console.error(error);
  console.error(String(error).split("\n")[0]);
  process.exitCode = 1;
}
