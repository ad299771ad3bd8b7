/** Some runs of a job, side by side in SIMD lanes. All a task's state is in shared memory, so any thread may advance it. */
import { denseScratchBytes } from "../kernels/dense.js";
import { GROUP_LEAVES, tableBytes, tableScratchBytes } from "../kernels/tables.js";
import { LISTED_BYTES } from "../kernels/writing.js";
import type { Arena } from "./arena.js";
import { writeInitialState } from "./initial-state.js";
import type { CoreJob, Method } from "./job.js";
import { entryNumbers, SPARE_ENTRIES } from "./sparse-list.js";

/** More would not fit the processor's registers. */
export const MAX_RUNS_PER_TASK = 16;

/** The words at a task's `status`. */
export const STATUS = { step: 0, irregular: 1 } as const;

/** All but the first three are addresses. */
export interface Task {
  /** Counted from the job's first run. */
  readonly firstRun: number;
  readonly runs: number;
  /** SIMD vectors in a spin's entry. */
  readonly vectors: number;
  readonly status: number;
  readonly sink: number;
  readonly coefficients: number;
  readonly scratch: number;
  readonly x: number;
  readonly sums: number;
  readonly p: number;
  readonly everyRow: number;
  readonly freeRows: number;
  readonly pinnedRows: number;
  readonly limits: number;
  /** One block's tables, or the dense kernel's totals. */
  readonly partialSums: number;
}

export function createTask(
  arena: Arena,
  job: CoreJob,
  method: Method,
  { firstRun, runs, vectors }: Pick<Task, "firstRun" | "runs" | "vectors">,
): Task {
  const { size, shape } = job;
  const lanes = 4 * vectors;
  const { sums, spare } = entryNumbers(job);
  const x = arena.allocate(4 * lanes * (spare + SPARE_ENTRIES));
  const list = (): number => arena.allocate(LISTED_BYTES * (size + 1));
  const task: Task = {
    ...{ firstRun, runs, vectors, x, sums: x + 4 * lanes * sums, p: arena.allocate(4 * lanes * size) },
    ...{ status: arena.allocate(8), sink: arena.allocate(16), coefficients: arena.allocate(16) },
    ...{ everyRow: list(), freeRows: list(), pinnedRows: list(), limits: arena.allocate(8 * size) },
    scratch: arena.allocate(method.kind === "tables" ? tableScratchBytes(vectors) : denseScratchBytes(shape, runs)),
    partialSums: arena.allocate(
      method.kind === "tables" ? (shape.pc / GROUP_LEAVES) * tableBytes(vectors) : 4 * lanes * (spare - sums),
    ),
  };

  arena.words(task.status, 2).fill(0);
  const everyRow = arena.words(task.everyRow, (LISTED_BYTES / 4) * size);
  for (let row = 0; row < size; row++) everyRow[(LISTED_BYTES / 4) * row] = row;
  const state = { x: arena.floats(x, lanes * (spare + SPARE_ENTRIES)).fill(0), p: arena.floats(task.p, lanes * size) };
  for (let lane = 0; lane < lanes; lane++) {
    // Spare lanes repeat the last run, so that they never keep a row from counting as pinned.
    const run = job.firstRun + firstRun + Math.min(lane, runs - 1);
    writeInitialState(job.key, run, size, { ...state, lane, stride: lanes });
  }
  return task;
}

export function stateOf(
  arena: Arena,
  { size }: CoreJob,
  task: Task,
  run: number,
): { x: Float32Array; p: Float32Array } {
  const lanes = 4 * task.vectors;
  const column = (address: number): Float32Array => {
    const entries = arena.words(address, lanes * size);
    const words = new Uint32Array(size);
    for (let spin = 0; spin < size; spin++) words[spin] = entries[spin * lanes + run];
    return new Float32Array(words.buffer);
  };
  return { x: column(task.x), p: column(task.p) };
}
