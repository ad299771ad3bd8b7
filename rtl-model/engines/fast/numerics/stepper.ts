import { geometryOf } from "../../../spec/design/geometry.js";
import { type Numerics, numericsOf } from "../../../spec/design/numerics.js";
import { shareOf } from "../../../spec/design/ring.js";
import { range } from "../../../support/basics/numbers.js";
import { stripRows } from "../kernels/dense.js";
import type { EvolveKernels } from "../kernels/evolve.js";
import type { KernelLibrary } from "../kernels/library.js";
import { GROUP_LEAVES } from "../kernels/tables.js";
import { LISTED_BYTES } from "../kernels/writing.js";
import { COEFFICIENTS, REGISTER_INPUTS } from "../program/program.js";
import type { Views } from "./arena.js";
import { sumByDigits } from "./digits.js";
import { type FloatRows, floatRows } from "./float-rows.js";
import type { CoreJob, Method, TableMethod } from "./job.js";
import { PartialSums, partialSumsUsed } from "./partial-sums.js";
import { writeLimits } from "./pinning.js";
import { ShardExchange } from "./shards.js";
import { STATUS, statusOf, type Task, valuesOf } from "./task.js";
import { Watcher } from "./watcher.js";
import { mendZeroSigns } from "./zero-signs.js";

/** Limits stay valid as α rises; renewing them only makes them tighter. */
const STEPS_BETWEEN_LIMITS = 32;

const [STEP, STEP_BEFORE] = [REGISTER_INPUTS.indexOf("step_i"), REGISTER_INPUTS.indexOf("step_before")];

type RowList = [address: number, count: number];

/** Advances one task, on whichever thread holds it. */
export class Stepper {
  private readonly status: Float64Array;
  private readonly registers: Uint32Array;
  private readonly numerics: Numerics;
  private readonly blocks: number;
  private readonly entryBytes: number;
  private readonly rows: FloatRows;
  private readonly watcher: Watcher | undefined;
  private readonly exchange: ShardExchange | undefined;
  private evolving: EvolveKernels | undefined;

  constructor(
    private readonly kernels: KernelLibrary,
    private readonly memory: Views,
    private readonly job: CoreJob,
    private readonly method: Method,
    private readonly task: Task,
  ) {
    this.status = statusOf(memory, task);
    this.numerics = numericsOf(job.design);
    this.registers = memory.words(task.registers, REGISTER_INPUTS.length);
    this.blocks = geometryOf(job.design, job.size).columnBlocks;
    this.entryBytes = 16 * task.vectors;
    this.rows = floatRows(memory, kernels, job, method, task.row);
    this.watcher = method.graph && new Watcher(kernels, memory, job, method.graph, task);
    this.exchange = task.shard && new ShardExchange(kernels.posts(task.vectors), memory, task.shard, task.positions);
  }

  get stepsDone(): number {
    return this.status[STATUS.step];
  }

  step(): void {
    const { job, task, status } = this;
    const step = this.stepsDone;
    this.evolving ??= this.kernels.evolve(job.program, job.storage, task.x !== task.positions, task.vectors);
    const { ramp, evolve } = this.evolving;
    const { sink, x, p, positions, totals, coefficients, detunings } = task;
    [this.registers[STEP], this.registers[STEP_BEFORE]] = [step, Math.max(0, step - 1)];
    ramp(sink, task.registers, coefficients, job.tables);
    if (this.method.kind === "tables" && step % STEPS_BETWEEN_LIMITS === 0) this.renewLimits(this.method);
    if (this.exchange && step > 0) status[STATUS.irregular] |= this.exchange.receive(step - 1);
    const lists = status[STATUS.irregular] ? this.totalIrregular() : this.totalRegular(step);
    const together = job.program.updates.length;
    let irregular = 0;
    for (const whole of together > 1 ? [[task.everyRow, job.rows / together] satisfies RowList] : lists) {
      this.cutByCard(whole, together).forEach(([list, count], card) => {
        const flags = evolve(
          sink,
          list,
          count,
          x,
          p,
          positions,
          totals,
          job.fields,
          coefficients,
          detunings,
          job.tables,
          2 ** task.runs - 1,
          job.size,
        );
        irregular |= flags & 1;
        status[STATUS.saturations + card] += flags >>> 1;
      });
    }
    this.exchange?.post(step, lists[0][0], lists[0][1], irregular);
    status[STATUS.irregular] = irregular;
    status[STATUS.step] = step + 1;
    if (task.paths) this.recordPaths(step + 1);
  }

  /** Each card of a ring counts its own saturations. A list rises, and an entry stands for `together` rows. */
  private cutByCard([list, count]: RowList, together: number): RowList[] {
    const { design, size } = this.job;
    if (design.fpgas === 1 || !this.numerics.countsSaturation) return [[list, count]];
    const [entries, share] = [this.memory.words(list, (count * LISTED_BYTES) / 4), shareOf(design, size)];
    let end = 0;
    return range(design.fpgas).map((card) => {
      const first = end;
      while (end < count && entries[(end * LISTED_BYTES) / 4] * together < (card + 1) * share) end++;
      return [list + first * LISTED_BYTES, end - first];
    });
  }

  private totalIrregular(): RowList[] {
    const [lists, { shard }] = [this.total({ kind: "careful" }), this.task];
    return shard ? [[shard.own, shard.rows]] : lists;
  }

  private totalRegular(step: number): RowList[] {
    const { watcher, method } = this;
    if (!watcher) return this.total(method);
    const [awake, { costs }] = [watcher.wake(step, this.exchange?.received ?? 0), method.graph!];
    if (!watcher.sum(step, costs.step + awake * costs.row)) this.total(method, awake);
    return [[this.task.freeRows, awake]];
  }

  /** Computes J·x as TE takes it, and returns the lists of rows that may move. With `awake`, only so many free rows need it. */
  private total(method: Method, awake?: number): RowList[] {
    const { job, task, blocks } = this;
    if (!this.numerics.isFixed) return this.sumAll(method, awake);
    const [values, results] = [4 * task.vectors * job.size, 4 * task.vectors * job.rows];
    const [positions, drive] = [this.memory.floats(task.positions, values), this.memory.floats(task.drive, values)];

    if (method.kind === "wide") {
      const wide = this.memory.doubles(task.wideDrive, 4 * task.vectors * blocks * job.design.pc);
      wide.fill(0, values).set(positions);
      const { row } = this.kernels.wide(task.vectors, this.rows.shape);
      for (let k = 0; k < job.rows; k++) {
        row(task.sink, this.rows.addressOf(k), task.wideDrive, task.totals + 2 * k * this.entryBytes, blocks);
      }
    } else {
      const [sums, totals] = [this.memory.floats(task.sums, results), this.memory.doubles(task.totals, results)];
      sumByDigits(job, { positions, drive, sums, totals }, () => this.sumAll(method, awake));
    }
    return [[task.everyRow, job.size]];
  }

  /** J times the drive, in float32. */
  private sumAll(method: Method, awake?: number): RowList[] {
    const { job } = this;
    const lists = this.sum(method, awake);
    const dropsZeros = method.kind === "tables" || method.kind === "sparse";
    if (dropsZeros && !job.program.isStock.te && !this.numerics.isFixed) mendZeroSigns(this.memory, job, this.task);
    if (job.rows > job.size) this.sumRows(job.size, job.rows, true);
    return lists;
  }

  private sumRows(from: number, to: number, careful: boolean): void {
    const { job, task, rows, entryBytes } = this;
    const { pr, pc, pb } = rows.shape;
    const { row } = this.kernels.plain(task.vectors, careful, partialSumsUsed(job), rows.shape);
    // A decoded row lasts only until the next.
    const together = rows.shape === job.design ? to - from : 1;
    for (let top = from; top < to; top += together) {
      const partials = this.partialSums(task.sums + top * entryBytes, together, entryBytes, top);
      const addresses = range(together).map((k) => rows.addressOf(top + k));
      partials.sum((start, end) => {
        for (let first = start; first < Math.min(end, start + partials.count); first++) {
          const [skipped, x] = [4 * first * pr * pc * pb, task.drive + first * pc * entryBytes];
          const [sums, count] = [partials.ofBlock(first), Math.ceil((end - first) / partials.count)];
          for (let k = 0; k < together; k++) row(task.sink, addresses[k] + skipped, x, sums + k * entryBytes, count);
        }
      });
    }
  }

  private partialSums(result: number, rows: number, rowBytes: number, firstRow = 0): PartialSums {
    const places = { result, others: this.task.otherSums, firstRow, rows, rowBytes };
    return new PartialSums(this.kernels, this.memory, this.job, this.task.sink, places);
  }

  /** The same for the problem's own rows. */
  private sum(method: Method, awake?: number): RowList[] {
    const { job, task, kernels, entryBytes } = this;
    if (method.kind === "tables") return this.sumByTables(method, awake);
    if (method.kind === "sparse") {
      kernels.sparse(task.vectors).additions(task.sink, method.additions, method.count, task.drive);
    } else if (method.kind === "dense") {
      const { addBlock, transpose } = kernels.dense(task.vectors, task.runs);
      const { pr, pc, pb } = job.design;
      const rows = method.count * stripRows(job.design);
      const partials = this.partialSums(task.partialSums, rows, 4 * task.runs);
      this.memory.floats(task.partialSums, rows * task.runs).fill(-0);
      partials.sum((first, end) => {
        for (let block = first; block < end; block++) {
          const [couplings, x] = [method.floats + 4 * block * pr * pc * pb, task.drive + block * pc * entryBytes];
          addBlock(task.sink, couplings, method.strips, method.count, x, partials.ofBlock(block), task.scratch);
        }
      });
      transpose(task.sink, task.partialSums, task.sums, method.count);
    } else this.sumRows(0, job.size, method.kind === "careful");
    return [[task.everyRow, job.size]];
  }

  private sumByTables(method: TableMethod, awake?: number): RowList[] {
    const { size, design } = this.job;
    const { sink, sums, partialSums: tables, freeRows, pinnedRows, ...task } = this.task;
    // In a ring, a pinned row is judged by the subtotals of earlier sources too.
    const keepsEarlier = method.skipsPinnedRows && design.fpgas > 1;
    const kernels = this.kernels.tables(task.vectors, keepsEarlier);
    const groups = design.pc / GROUP_LEAVES;
    let pinned = 0;
    if (awake === undefined) {
      pinned = kernels.classify(sink, task.drive, task.p, sums, task.limits, freeRows, pinnedRows, size);
    } else this.memory.floats(sums, 4 * task.vectors * size).fill(-0);
    const free = awake ?? size - pinned;
    const partials = this.partialSums(sums, size, this.entryBytes);
    partials.sum((first, end) => {
      for (let block = first; block < end && free + pinned > 0; block++) {
        const x = task.drive + block * design.pc * this.entryBytes;
        const [lookups, subtotals] = [method.lookups + 2 * block * size * groups, partials.ofBlock(block)];
        kernels.tabulate(sink, x, method.values, tables, task.scratch);
        if (method.diagonal !== undefined) {
          const couplings = method.diagonal + 4 * GROUP_LEAVES * block * design.pc;
          kernels.tabulateDiagonal(sink, x, couplings, tables, groups);
        }
        kernels.addFree(sink, freeRows, free, lookups, tables, subtotals);
        const remaining = method.remaining + (method.skipsPinnedRows ? 4 * (block + 1) * size : 0);
        pinned = kernels.addPinned(sink, pinnedRows, pinned, lookups, tables, subtotals, remaining, partials.earlier);
      }
    }, keepsEarlier);
    return [
      [freeRows, free],
      [pinnedRows, pinned],
    ];
  }

  private renewLimits({ skipsPinnedRows, remaining }: TableMethod): void {
    const { job } = this;
    const limits = this.memory.floats(this.task.limits, 2 * job.size);
    if (skipsPinnedRows) {
      const [detuning] = this.memory.floats(this.task.coefficients + 4 * COEFFICIENTS.indexOf("detuning_i"), 1);
      writeLimits(
        job,
        detuning,
        this.memory.floats(job.fields, job.size),
        this.memory.floats(remaining, job.size),
        limits,
      );
    } else limits.fill(Infinity);
  }

  private recordPaths(stepsDone: number): void {
    const { spins, steps } = this.job.pathRequest!;
    const sample = steps.indexOf(stepsDone);
    if (sample < 0) return;
    const positions = valuesOf(this.memory, this.job, this.task, "x", 0, spins);
    this.memory.floats(this.task.paths + 4 * sample * spins.length, spins.length).set(positions);
  }
}
