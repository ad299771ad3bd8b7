import type { Piscina } from "piscina";
import type { Work } from "./task-runner.js";

const IDLE_MS = 2000;

/** By size. Idle threads end by themselves and never keep the process alive. */
const pools = new Map<number, Promise<Piscina>>();

async function createPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const filename = new URL("./helper-thread.js", import.meta.url).href;
  return new Piscina({ filename, minThreads: 0, maxThreads: threads, idleTimeout: IDLE_MS });
}

/** Sets up to `threads` other threads to work. Settles when they have left. */
export async function callHelpers(work: Work, threads: number): Promise<void> {
  if (!pools.has(threads)) pools.set(threads, createPool(threads));
  const pool = await pools.get(threads)!;
  const helpers = Math.min(threads, work.tasks.length - 1);
  await Promise.all(Array.from({ length: helpers }, (_, k) => pool.run({ work, place: k + 1 })));
}
