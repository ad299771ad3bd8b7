/**
 * J·x for any J without tiny values. A tile keeps neighbouring rows together, so here rows fill the lanes and each
 * load of J serves several runs. No lane is idle, whatever the number of runs.
 */
import type { Shape } from "../../design/geometry.js";
import { NOT_TINY } from "../../wasm/floats.js";
import { advance, countDown, get, KernelWriter, MINUS_ZEROS, range } from "./writing.js";

export interface DenseKernel {
  /** Sums `denseRows` rows; `couplings` points at the first one's first value and `sums` at its entry. */
  rows(sink: number, couplings: number, x: number, sums: number, totals: number, blocks: number): void;
}

/** With two vectors of rows, this fills the processor's 16 SIMD registers. */
const RUNS_TOGETHER = 2;

export function denseRows({ pr }: Shape): number {
  return Math.min(pr, 8);
}

/** Needs pr ≥ 4. */
export function denseKernel(shape: Shape, vectors: number, runs: number): string {
  const { pr, pc, pb } = shape;
  const quads = denseRows(shape) / 4;
  const together = Math.min(RUNS_TOGETHER, runs);
  const passes = Math.ceil(runs / together);
  const totalVectors = passes * together * quads;
  const w = new KernelWriter();

  const start = w.block(() => range(totalVectors).forEach((k) => w.store("totals", 16 * k, MINUS_ZEROS)));
  const someRuns = w.block(() => {
    const terms = w.trees(pc, (column) => {
      const couplings = range(quads).map((quad) => w.vector("couplings", 4 * pr * column + 16 * quad, NOT_TINY));
      return range(together).flatMap((run) => {
        const x = w.splat("runX", 16 * vectors * column + 4 * run, NOT_TINY);
        return couplings.map((coupling) => w.arithmetic("mul", coupling, x));
      });
    });
    w.accumulate("runTotals", terms);
  });
  // Spare lanes repeat the last run, as their states do.
  const transpose = range(4 * quads).flatMap((row) =>
    range(4 * vectors).map((lane) => {
      const total = `(i32.load offset=${16 * quads * Math.min(lane, runs - 1) + 4 * row} ${get("totals")})`;
      return `(i32.store offset=${16 * vectors * row + 4 * lane} ${get("sums")} ${total})`;
    }),
  );
  return w.finish(
    "rows",
    { parameters: ["couplings", "x", "sums", "totals", "blocks"], locals: ["runX", "runTotals", "left"] },
    [
      start,
      countDown("blocks", [
        `(local.set $runX ${get("x")}) (local.set $runTotals ${get("totals")}) (local.set $left (i32.const ${passes}))`,
        countDown("left", [someRuns, advance("runX", 4 * together), advance("runTotals", 16 * quads * together)]),
        advance("couplings", 4 * pr * pc * pb),
        advance("x", 16 * vectors * pc),
      ]),
      ...transpose,
    ],
  );
}
