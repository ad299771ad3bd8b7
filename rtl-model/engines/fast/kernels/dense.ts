/**
 * J·x for any J without tiny values. A tile keeps neighbouring rows together, so here rows fill the lanes, and no lane
 * is idle whatever the number of runs. A few columns of J stay in registers while all runs use them.
 */
import { range } from "../../../support/basics/numbers.js";
import type { Shape } from "../../../spec/design/geometry.js";
import { NOT_TINY } from "../../../toolchain/wasm/floats.js";
import type { Held } from "../../../toolchain/wasm/simd-writer.js";
import { i32 } from "../../../toolchain/wasm/units.js";
import { advance, countDown, get, KernelWriter, point, SUM_OF_PRODUCTS } from "./writing.js";

export interface DenseKernels {
  /**
   * Adds one column block's terms to the totals, which go by strip of `stripRows` rows, then run, then row.
   * `strips` lists how far each strip's first value lies from `couplings`.
   */
  addBlock(
    sink: number,
    couplings: number,
    strips: number,
    count: number,
    x: number,
    totals: number,
    scratch: number,
  ): void;
  /** Turns the totals into sums by row, then run. */
  transpose(sink: number, totals: number, sums: number, count: number): void;
}

/** Eight vectors of J and the products under way just fit the processor's 16 SIMD registers. */
const STRIP_ROWS = 8;
const COLUMNS_HELD = 4;

export function stripRows({ pr }: Shape): number {
  return Math.min(pr, STRIP_ROWS);
}

/** For each position repeated over a vector, and for the partial sums. */
export function denseScratchBytes({ pc }: Shape, runs: number): number {
  return 16 * runs * (pc + Math.ceil(pc / COLUMNS_HELD) * (STRIP_ROWS / 4));
}

function addBlock(shape: Shape, vectors: number, runs: number): string {
  const { pr, pc } = shape;
  const quads = stripRows(shape) / 4;
  const held = Math.min(COLUMNS_HELD, pc);
  const groups = pc / held;
  const w = new KernelWriter();
  const repeat = (counter: string, times: number, body: string[]): string =>
    `(local.set $${counter} ${i32.constant(times)}) ${countDown(counter, body)}`;

  // A plain load is quicker than a broadcasting one, and every strip makes these loads.
  const spread = w.block(() =>
    range(runs).forEach((run) => w.store("spread", 16 * run, w.splat("x", 4 * run, NOT_TINY).code)),
  );
  const someColumns = w.block(() => {
    const couplings = range(held).map((column) =>
      range(quads).map((quad) => ({ ...w.vector("tile", 4 * pr * column + 16 * quad, NOT_TINY), loads: 0 })),
    );
    for (const run of range(runs)) {
      const sums = w.trees(held, (column) => {
        const x = w.vector("spread", 16 * (column * runs + run), NOT_TINY);
        return couplings[column].map((coupling) => w.arithmetic("mul", coupling, x));
      });
      sums.forEach((sum, quad) => w.store("partial", 16 * (run * groups * quads + quad), sum.code));
    }
  });
  const restOfTree = w.block(() => {
    const partials = (group: number): Held[] =>
      range(quads).map((quad) => w.vector("partial", 16 * (group * quads + quad), SUM_OF_PRODUCTS));
    w.accumulate("totals", w.trees(groups, partials));
  });
  const rewindSpread = `(local.set $spread ${get("scratch")})`;
  const rewindPartials = point("partial", "scratch", i32.constant(pc * runs), 16);
  const parameters = ["couplings", "strips", "count", "x", "totals", "scratch"];
  return w.finish("addBlock", { parameters, locals: ["spread", "partial", "tile", "columns", "groups", "runs"] }, [
    rewindSpread,
    repeat("columns", pc, [spread, advance("x", 16 * vectors), advance("spread", 16 * runs)]),
    countDown("count", [
      point("tile", "couplings", `(i32.load ${get("strips")})`, 1),
      rewindSpread,
      rewindPartials,
      repeat("groups", groups, [
        someColumns,
        advance("tile", 4 * pr * held),
        advance("spread", 16 * runs * held),
        advance("partial", 16 * quads),
      ]),
      rewindPartials,
      repeat("runs", runs, [restOfTree, advance("partial", 16 * groups * quads), advance("totals", 16 * quads)]),
      advance("strips", 4),
    ]),
  ]);
}

function transpose(shape: Shape, vectors: number, runs: number): string {
  const rows = stripRows(shape);
  // Spare lanes repeat the last run, as their states do.
  const moves = range(rows).flatMap((row) =>
    range(4 * vectors).map((lane) => {
      const total = `(i32.load offset=${4 * (rows * Math.min(lane, runs - 1) + row)} ${get("totals")})`;
      return `(i32.store offset=${16 * vectors * row + 4 * lane} ${get("sums")} ${total})`;
    }),
  );
  return new KernelWriter().finish("transpose", { parameters: ["totals", "sums", "count"] }, [
    countDown("count", [...moves, advance("totals", 4 * rows * runs), advance("sums", 16 * vectors * rows)]),
  ]);
}

/** Needs pr ≥ 4. */
export function denseKernels(shape: Shape, vectors: number, runs: number): string {
  return `${addBlock(shape, vectors, runs)}\n${transpose(shape, vectors, runs)}`;
}
