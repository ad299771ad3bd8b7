/** How high its neighbours must stand for a graph's row to stay on the base wall. docs/reference/fast-engine.md has the proof. */
import { geometryOf } from "../../../spec/design/geometry.js";
import { numericsOf } from "../../../spec/design/numerics.js";
import { dspRound } from "../../../support/numbers/floats.js";
import type { KernelLibrary } from "../kernels/library.js";
import { HIGHEST_LIMIT, RECORD, WATCHED } from "../kernels/watch.js";
import { COEFFICIENTS, withoutWall } from "../program/program.js";
import type { Arena, Views } from "./arena.js";
import type { BitRows } from "./bit-rows.js";
import type { CoreJob, Graph } from "./job.js";
import { rowsIn } from "./shards.js";
import type { Task } from "./task.js";

/** A height of 2 must fit a byte, with room to add. */
export const FINEST_SCALE = 32;

/** Whether a neighbour that leaves a wall pushes a row into that wall, and later steps only push harder. */
export function sleepIsProvable(job: CoreJob, { values: [clear, weight] }: BitRows): boolean {
  const { isStock } = job.program;
  const { hasWalls, isFixed } = numericsOf(job.design);
  const within = (value: number, most: number): boolean => value >= 0 && value <= most && !Object.is(value, -0);
  return (
    isStock.te &&
    isStock.coefficients &&
    hasWalls &&
    (isFixed || job.storage === "floats") &&
    withoutWall(job.program) !== undefined &&
    clear === 0 &&
    within(Math.abs(weight), 2 ** 60) &&
    dspRound(job.gain) * weight < 0 &&
    [job.gain, job.eta].every((value) => within(Math.abs(value), 2 ** 60)) &&
    [job.dt, job.heat, job.alpha0].every((value) => within(value, 3)) &&
    [job.chaos, job.slope].every((value) => within(value, 1))
  );
}

/** For each row, the sum of heights at which its edges and its field cancel, if it stands on that wall. */
function balances(memory: Views, job: CoreJob, rows: BitRows, wall: number): Float64Array {
  const { isFixed, field, fieldInSum } = numericsOf(job.design);
  const fields = isFixed ? memory.integers(job.fields, job.size) : memory.floats(job.fields, job.size);
  const inSum = isFixed ? 2 ** -field.fraction : fieldInSum ? 1 : (-job.dt * job.eta) / job.gain;
  const [degrees, factor] = [memory.words(rows.degrees, job.size), (wall * inSum) / rows.values[1]];
  const heights = new Float64Array(job.size);
  for (let row = 0; row < job.size; row++) heights[row] = degrees[row] + factor * fields[row];
  return heights;
}

/** The wall on which a few neighbours can hold more of the rows, and the share of the rows that those are. */
export function baseWallOf(memory: Views, job: CoreJob, rows: BitRows): { wall: number; share: number } {
  const degrees = memory.words(rows.degrees, job.size);
  const [low, high] = [-1, 1].map((wall) => {
    const held = balances(memory, job, rows, wall).filter(
      (sum, row) => sum <= Math.min(WATCHED.most, degrees[row]) / 2,
    );
    return { wall, share: held.length / job.size };
  });
  return high.share > low.share ? high : low;
}

/** The addresses of one vector of runs for each row, at rest on the wall. */
export type TrialPlaces = Readonly<Record<"x" | "p" | "sums" | "detunings" | "reached" | "coefficients", number>>;

/** x on the wall, as a task keeps it. */
export function wallWord({ design }: CoreJob, wall: number): number {
  const { isFixed, state } = numericsOf(design);
  return isFixed ? wall * 2 ** state.fraction : new Int32Array(Float32Array.of(wall).buffer)[0];
}

export function createTrial(arena: Arena, job: CoreJob, wall: number): TrialPlaces {
  const entries = (): number => arena.allocateCleared(16 * job.size);
  const [x, p, detunings, reached] = [entries(), entries(), entries(), entries()];
  arena.integers(x, 4 * job.size).fill(wallWord(job, wall));
  const [sums, coefficients] = [arena.allocateCleared(32 * job.size), arena.allocate(4 * COEFFICIENTS.length)];
  return { x, p, sums, detunings, reached, coefficients };
}

/** The finest at which the usual limit, of those that can be reached, fits a byte with room to spare. */
function scaleFor(heights: Float64Array): number {
  let [total, count, scale] = [0, 0, FINEST_SCALE];
  for (let row = 0; row < heights.length; row++) {
    if (heights[row] > 2 * WATCHED.most) continue;
    total += heights[row];
    count++;
  }
  while (scale > 1 && 1.25 * scale * total > HIGHEST_LIMIT * count) scale /= 2;
  return scale;
}

/** Guesses a sum that holds each row, and tries it on TE's own arithmetic. */
export class SleepLimits {
  private readonly balances: Float64Array;
  /** The rows that the task advances, and a height for each. */
  private readonly own: Int32Array;
  private readonly heights: Float64Array;

  constructor(
    private readonly kernels: KernelLibrary,
    private readonly memory: Views,
    private readonly job: CoreJob,
    private readonly graph: Graph,
    private readonly task: Task,
    private readonly trial: TrialPlaces,
  ) {
    this.balances = balances(memory, job, graph.rows, graph.wall);
    this.own = rowsIn(task.shard?.stretches ?? [[0, job.size]]);
    this.heights = new Float64Array(this.own.length);
  }

  /** Writes the limits that hold from `step` ≥ 1 on into `records`, and returns what a height of 1 counts in them. */
  renew(step: number, records: Uint32Array): number {
    const { job, memory, trial, task, own, heights } = this;
    const [{ size, dt, design }, { rows, wall }] = [job, this.graph];
    const { isFixed, state, drive, ownDetuning } = numericsOf(design);
    const [degrees, weight] = [memory.words(rows.degrees, size), rows.values[1]];
    const coefficients = memory.words(trial.coefficients, COEFFICIENTS.length);
    coefficients.set(memory.words(task.coefficients, COEFFICIENTS.length));
    coefficients[COEFFICIENTS.indexOf("rate_i")] = 0;

    const pull = -dt * (ownDetuning ? this.lowestDetuning() : step * job.slope - job.alpha0);
    const margin = 2 ** -state.fraction * (isFixed ? 1 / dt + 3 : 0.75 / dt + 2 * Math.abs(pull));
    const needed = (pull + margin) / Math.abs(job.gain * weight);
    // For each edge: twice the most that the roundings of a row's sum can come to.
    const roundings = 3 + 2 * Math.log2(design.pc) + geometryOf(design, size).columnBlocks + 2 * design.fpgas;
    const [slack, grain] = isFixed ? [0, 2 ** drive.fraction] : [2 ** -23 * (roundings + 8), 2 ** 30];
    const [sums, lanes] = [isFixed ? memory.doubles(trial.sums, 4 * size) : memory.floats(trial.sums, 4 * size), 4];
    for (let k = 0; k < own.length; k++) {
      const row = own[k];
      const guess = Math.ceil(grain * (this.balances[row] + needed + slack * degrees[row])) / grain;
      sums[lanes * row] = wall * weight * (degrees[row] - Math.max(0, Math.min(guess, 2 * degrees[row])) || 0);
      heights[k] = degrees[row] * (1 + slack) - (wall * sums[lanes * row]) / weight;
    }
    const move = this.kernels.tePart("move", job.program, job.storage, 1);
    move(
      task.sink,
      task.shard?.own ?? task.everyRow,
      own.length,
      trial.x,
      trial.p,
      trial.reached,
      trial.sums,
      job.fields,
      trial.coefficients,
      trial.detunings,
    );

    const reached = isFixed ? memory.integers(trial.reached, 4 * size) : memory.floats(trial.reached, 4 * size);
    const one = isFixed ? 2 ** state.fraction : 1;
    for (let k = 0; k < own.length; k++) if (!(wall * reached[lanes * own[k]] > one)) heights[k] = Infinity;
    const scale = scaleFor(heights);
    for (let k = 0; k < own.length; k++) {
      records[RECORD.words * own[k] + RECORD.limit] = Math.min(
        HIGHEST_LIMIT + 1,
        Math.ceil(scale * Math.max(0, heights[k])),
      );
    }
    return scale;
  }

  /** Gives every row of the trial a detuning below which none will fall, and returns its value. */
  private lowestDetuning(): number {
    const { job, memory, task, trial } = this;
    const { isFixed, control } = numericsOf(job.design);
    const view = (address: number, count: number): Int32Array | Float32Array =>
      isFixed ? memory.integers(address, count) : memory.floats(address, count);
    const all = view(task.detunings, 4 * task.vectors * job.size);
    let lowest = 0;
    for (let k = 0; k < all.length; k++) if (all[k] < lowest) lowest = all[k];
    view(trial.detunings, 4 * job.size).fill(lowest);
    return isFixed ? lowest / 2 ** control.fraction : lowest;
  }
}
