/** What a pool's thread runs: it helps with a job until no task is free. */
import { loadAssembler } from "../../../../toolchain/wasm/assemble.js";
import { KernelLibrary } from "../../kernels/library.js";
import { ShardRunner } from "./shard-runner.js";
import { TaskRunner, type Work } from "./task-runner.js";

export default async function help({ work, place }: { work: Work; place: number }): Promise<void> {
  const kernels = new KernelLibrary(await loadAssembler(), work.memory, work.job.design);
  const runner = new (work.tasks[0].shard ? ShardRunner : TaskRunner)(work, kernels, place);
  while (runner.runSlice());
}
