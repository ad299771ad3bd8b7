/** What each thread of a study runs. */
import { workerData } from "piscina";
import { type Reply, replyWith } from "../../../solving/solver/thread-reply.js";
import { type DoItem, loadWorker } from "./load-worker.js";

let worker: Promise<DoItem> | undefined;

export default (item: unknown): Promise<Reply<string>> =>
  replyWith(async () => {
    worker ??= loadWorker(workerData.href, workerData.shared, workerData.modules);
    return (await worker)(item);
  });
