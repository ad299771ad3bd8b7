import { couplingIndex, geometryOf } from "../../../spec/design/geometry.js";
import { type Numerics, numericsOf } from "../../../spec/design/numerics.js";
import { stripRows } from "../kernels/dense.js";
import { COEFFICIENTS } from "../kernels/evolve.js";
import type { KernelLibrary } from "../kernels/library.js";
import { GROUP_LEAVES } from "../kernels/tables.js";
import type { Views } from "./arena.js";
import { detuningAt, rateAt, steadyCoefficients } from "./coefficients.js";
import { sumByDigits } from "./digits.js";
import type { CoreJob, Method, TableMethod } from "./job.js";
import { writeLimits } from "./pinning.js";
import { STATUS, statusOf, type Task } from "./task.js";

/** Limits stay valid as α rises; renewing them only makes them tighter. */
const STEPS_BETWEEN_LIMITS = 32;

type RowList = [address: number, count: number];

/** Advances one task, on whichever thread holds it. */
export class Stepper {
  private readonly status: Float64Array;
  private readonly coefficients: Float32Array | Float64Array;
  private readonly numerics: Numerics;
  private readonly steady: ReturnType<typeof steadyCoefficients>;
  private readonly blocks: number;
  private readonly entryBytes: number;

  constructor(
    private readonly kernels: KernelLibrary,
    private readonly memory: Views,
    private readonly job: CoreJob,
    private readonly method: Method,
    private readonly task: Task,
  ) {
    this.status = statusOf(memory, task);
    this.numerics = numericsOf(job.design);
    this.coefficients = memory[this.numerics.isFixed ? "doubles" : "floats"](task.coefficients, COEFFICIENTS.length);
    this.steady = steadyCoefficients(job);
    this.blocks = geometryOf(job.design, job.size).columnBlocks;
    this.entryBytes = 16 * task.vectors;
  }

  get stepsDone(): number {
    return this.status[STATUS.step];
  }

  step(): void {
    const { job, task, status } = this;
    const step = this.stepsDone;
    const coefficients = { detuning: detuningAt(job, step), rate: rateAt(job, step), ...this.steady };
    this.coefficients.set(COEFFICIENTS.map((name) => coefficients[name]));
    if (this.method.kind === "tables" && step % STEPS_BETWEEN_LIMITS === 0) this.renewLimits(this.method, step);
    const method: Method = status[STATUS.irregular] ? { kind: "careful" } : this.method;
    const { evolve } = this.kernels.evolve(task.vectors);
    const { sink, x, p, totals, detunings } = task;
    let irregular = 0;
    for (const [list, count] of this.total(method)) {
      const flags = evolve(
        sink,
        list,
        count,
        x,
        p,
        totals,
        job.fields,
        task.coefficients,
        detunings,
        2 ** task.runs - 1,
      );
      irregular |= flags & 1;
      status[STATUS.saturations] += flags >>> 1;
    }
    status[STATUS.irregular] = irregular;
    status[STATUS.step] = step + 1;
    if (task.paths) this.recordPaths(step + 1);
  }

  /** Computes J·x as TE takes it, and returns the lists of rows that may move. */
  private total(method: Method): RowList[] {
    const { job, task, blocks } = this;
    const { isFixed, discrete } = this.numerics;
    const values = 4 * task.vectors * job.size;
    const [positions, drive] = [this.memory.floats(task.x, values), this.memory.floats(task.drive, values)];
    if (discrete) for (let k = 0; k < values; k++) drive[k] = Number(positions[k] > 0) - Number(positions[k] < 0);
    if (!isFixed) return this.sum(method);

    if (method.kind === "wide") {
      const wide = this.memory.doubles(task.wideDrive, 4 * task.vectors * blocks * job.design.pc);
      wide.fill(0, values).set(discrete ? drive : positions);
      const { row } = this.kernels.wide(task.vectors);
      for (let k = 0; k < job.size; k++) {
        row(task.sink, this.couplingsOf(k), task.wideDrive, task.totals + 2 * k * this.entryBytes, blocks);
      }
    } else {
      const [sums, totals] = [this.memory.floats(task.sums, values), this.memory.doubles(task.totals, values)];
      sumByDigits(job, { positions, drive, sums, totals }, () => this.sum(method));
    }
    return [[task.everyRow, job.size]];
  }

  /** J times the drive, in float32. */
  private sum(method: Method): RowList[] {
    const { job, task, kernels, blocks, entryBytes } = this;
    if (method.kind === "tables") return this.sumByTables(method);
    if (method.kind === "sparse") {
      kernels.sparse(task.vectors).additions(task.sink, method.additions, method.count, task.drive);
    } else if (method.kind === "dense") {
      const { addBlock, transpose } = kernels.dense(task.vectors, task.runs);
      const { pr, pc, pb } = job.design;
      this.memory.floats(task.partialSums, method.count * stripRows(job.design) * task.runs).fill(-0);
      for (let block = 0; block < blocks; block++) {
        const [couplings, x] = [job.couplings + 4 * block * pr * pc * pb, task.drive + block * pc * entryBytes];
        addBlock(task.sink, couplings, method.strips, method.count, x, task.partialSums, task.scratch);
      }
      transpose(task.sink, task.partialSums, task.sums, method.count);
    } else {
      const { row } = kernels.plain(task.vectors, method.kind === "careful");
      for (let k = 0; k < job.size; k++) {
        row(task.sink, this.couplingsOf(k), task.drive, task.sums + k * entryBytes, blocks);
      }
    }
    return [[task.everyRow, job.size]];
  }

  private sumByTables(method: TableMethod): RowList[] {
    const { size, design } = this.job;
    const { sink, sums, partialSums: tables, freeRows, pinnedRows, ...task } = this.task;
    const kernels = this.kernels.tables(task.vectors);
    const groups = design.pc / GROUP_LEAVES;
    let pinned = kernels.classify(sink, task.drive, task.p, sums, task.limits, freeRows, pinnedRows, size);
    const free = size - pinned;
    for (let block = 0; block < this.blocks && free + pinned > 0; block++) {
      const x = task.drive + block * design.pc * this.entryBytes;
      const lookups = method.lookups + 2 * block * size * groups;
      kernels.tabulate(sink, x, method.values, tables, task.scratch);
      if (method.diagonal !== undefined) {
        const couplings = method.diagonal + 4 * GROUP_LEAVES * block * design.pc;
        kernels.tabulateDiagonal(sink, x, couplings, tables, groups);
      }
      kernels.addFree(sink, freeRows, free, lookups, tables, sums);
      pinned = kernels.addPinned(
        sink,
        pinnedRows,
        pinned,
        lookups,
        tables,
        sums,
        method.remaining + 4 * (block + 1) * size,
      );
    }
    return [
      [freeRows, free],
      [pinnedRows, pinned],
    ];
  }

  private renewLimits({ skipsPinnedRows, remaining }: TableMethod, step: number): void {
    const { job } = this;
    const limits = this.memory.floats(this.task.limits, 2 * job.size);
    if (skipsPinnedRows) {
      writeLimits(job, step, this.memory.floats(job.fields, job.size), this.memory.floats(remaining, job.size), limits);
    } else limits.fill(Infinity);
  }

  private recordPaths(stepsDone: number): void {
    const { spins, steps } = this.job.pathRequest!;
    const sample = steps.indexOf(stepsDone);
    if (sample < 0) return;
    const positions = spins.map((spin) => this.memory.floats(this.task.x + spin * this.entryBytes, 1)[0]);
    this.memory.floats(this.task.paths + 4 * sample * spins.length, spins.length).set(positions);
  }

  private couplingsOf(row: number): number {
    return this.job.couplings + 4 * couplingIndex(this.job.design, this.job.size, row);
  }
}
