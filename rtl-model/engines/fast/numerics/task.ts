/** Some runs of a job, side by side in SIMD lanes. All a task's state is in shared memory, so any thread may advance it. */
import { numericsOf } from "../../../spec/design/numerics.js";
import { denseScratchBytes } from "../kernels/dense.js";
import { COEFFICIENTS } from "../kernels/evolve.js";
import { GROUP_LEAVES, tableBytes, tableScratchBytes } from "../kernels/tables.js";
import { LISTED_BYTES } from "../kernels/writing.js";
import type { Arena, Views } from "./arena.js";
import { digitCount } from "./digits.js";
import { fitInitialState, writeInitialState } from "./initial-state.js";
import type { CoreJob, Method } from "./job.js";
import { entryNumbers, SPARE_ENTRIES } from "./sparse-list.js";

/** More would not fit the processor's registers. */
export const MAX_RUNS_PER_TASK = 16;

/** The float64 values at a task's `status`. */
export const STATUS = { step: 0, irregular: 1, saturations: 2 } as const;
const STATUS_VALUES = Object.keys(STATUS).length;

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
  /** What J multiplies. It is `x` itself unless that is first cut into signs or digits. */
  readonly drive: number;
  readonly sums: number;
  /** The sums that TE takes: `sums` itself, but float64 in fixed point. */
  readonly totals: number;
  readonly x: number;
  /** The drive as float64, for the `wide` method. */
  readonly wideDrive: number;
  /** GbSB's, of the same type as `totals`. */
  readonly detunings: number;
  /** The positions asked for by the job's `pathRequest`, if this task makes run 0; otherwise 0. */
  readonly paths: number;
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
  const { size, design } = job;
  const lanes = 4 * vectors;
  const { sums, spare } = entryNumbers(job);
  const { isFixed, discrete, chaotic } = numericsOf(design);
  const drive = arena.allocate(4 * lanes * (spare + SPARE_ENTRIES));
  const x = discrete || digitCount(job) > 1 ? arena.allocate(4 * lanes * size) : drive;
  const doubles = (needed: boolean, entries: number): number => (needed ? arena.allocate(8 * lanes * entries) : 0);
  const { pathRequest: wanted } = job;
  const list = (): number => arena.allocate(LISTED_BYTES * (size + 1));
  // No spread comes first, so that all tasks have one hidden class.
  const task: Task = {
    firstRun,
    ...{ runs, vectors, x, drive, sums: drive + 4 * lanes * sums, p: arena.allocate(4 * lanes * size) },
    totals: doubles(isFixed, size) || drive + 4 * lanes * sums,
    ...{ wideDrive: doubles(method.kind === "wide", sums), detunings: doubles(chaotic, size) },
    paths: wanted && job.firstRun + firstRun === 0 ? arena.allocate(4 * wanted.spins.length * wanted.steps.length) : 0,
    ...{
      status: arena.allocate(8 * STATUS_VALUES),
      sink: arena.allocate(16),
      coefficients: arena.allocate(8 * COEFFICIENTS.length),
    },
    ...{ everyRow: list(), freeRows: list(), pinnedRows: list(), limits: arena.allocate(8 * size) },
    scratch: arena.allocate(method.kind === "tables" ? tableScratchBytes(vectors) : denseScratchBytes(design, runs)),
    partialSums: arena.allocate(
      method.kind === "tables" ? (design.pc / GROUP_LEAVES) * tableBytes(vectors) : 4 * lanes * (spare - sums),
    ),
  };

  statusOf(arena, task).fill(0);
  if (chaotic) {
    (isFixed ? arena.doubles(task.detunings, lanes * size) : arena.floats(task.detunings, lanes * size)).fill(-1);
  }
  const everyRow = arena.words(task.everyRow, (LISTED_BYTES / 4) * size);
  for (let row = 0; row < size; row++) everyRow[(LISTED_BYTES / 4) * row] = row;
  arena.floats(drive, lanes * (spare + SPARE_ENTRIES)).fill(0);
  const state = { x: arena.floats(x, lanes * size), p: arena.floats(task.p, lanes * size) };
  for (let lane = 0; lane < lanes; lane++) {
    // Spare lanes repeat the last run, so that they never keep a row from counting as pinned.
    const run = job.firstRun + firstRun + Math.min(lane, runs - 1);
    writeInitialState(job.key, run, size, { ...state, lane, stride: lanes });
  }
  fitInitialState(design, state);
  return task;
}

export function statusOf(memory: Views, task: Task): Float64Array {
  return memory.doubles(task.status, STATUS_VALUES);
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
