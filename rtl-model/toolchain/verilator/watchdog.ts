/** A thread that waits for a reply cannot watch the time. So another does, and kills a program that is silent too long. */
import { Worker } from "node:worker_threads";

const TICK_MS = 100;
const [SERIAL, PROCESS, TICKS, HAS_FIRED] = [0, 1, 2, 3];

/** It counts its own ticks, so the time for which everything was suspended does not count. */
const WATCH = `
const { workerData: state } = require("node:worker_threads");
let [seen, ticks] = [0, 0];
setInterval(() => {
  const serial = Atomics.load(state, ${SERIAL});
  ticks = serial === seen ? ticks + 1 : 0;
  seen = serial;
  const id = Atomics.load(state, ${PROCESS});
  if (id === 0 || ticks < state[${TICKS}] || Atomics.load(state, ${SERIAL}) !== serial) return;
  Atomics.store(state, ${HAS_FIRED}, 1);
  try {
    process.kill(-id, "SIGKILL");
  } catch {}
}, ${TICK_MS});`;

let shared: Int32Array | undefined;

function start(): Int32Array {
  const state = new Int32Array(new SharedArrayBuffer(16));
  new Worker(WATCH, { eval: true, workerData: state, execArgv: [] }).unref();
  return state;
}

/** Runs a call that blocks on a process group. Returns whether the group had to be killed. */
export function killedWhile(group: number, seconds: number, wait: () => void): boolean {
  const state = (shared ??= start());
  state[TICKS] = Math.ceil((seconds * 1000) / TICK_MS);
  state[HAS_FIRED] = 0;
  Atomics.add(state, SERIAL, 1);
  Atomics.store(state, PROCESS, group);
  try {
    wait();
  } finally {
    Atomics.store(state, PROCESS, 0);
  }
  return Atomics.load(state, HAS_FIRED) === 1;
}
