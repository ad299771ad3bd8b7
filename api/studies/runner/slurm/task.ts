/** What each task of a job array runs: `node task.js FOLDER`. */
import { appendFileSync } from "node:fs";
import { recordLine } from "../checkpoint/records.js";
import { runLocally } from "../local/run-locally.js";
import type { Deliver } from "../study.js";
import { WorkFolder } from "./work-folder.js";

try {
  const folder = new WorkFolder(process.argv[2]);
  const task = Number(process.env.SLURM_ARRAY_TASK_ID);
  const { worker, shared, items, modules, key, shares } = folder.readAssignment();
  const deliver: Deliver = (index, json) => appendFileSync(folder.resultsOf(task), recordLine(key, index, json));
  const threads = Number(process.env.SLURM_CPUS_PER_TASK ?? 1);
  await runLocally({ worker: new URL(worker), shared, items, modules }, shares[task], deliver, threads);
} catch (error) {
  // The log's last line is what the submitter quotes.
  console.error(error);
  console.error(String(error).split("\n")[0]);
  process.exitCode = 1;
}
