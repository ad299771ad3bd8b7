/** Finding things in J as the card holds it. */
import { geometryOf, type Shape } from "../../design/geometry.js";
import { isTiny } from "../../wasm/floats.js";
import type { Arena } from "./arena.js";
import type { CoreJob } from "./job.js";

/** The index of a row's first value; its next columns are `pr` apart, and its next blocks `pr` x `pc` x `pb`. */
export function rowStart({ pr, pc, pb }: Shape, columnBlocks: number, row: number): number {
  return (Math.floor(row / (pr * pb)) * columnBlocks * pb + (Math.floor(row / pr) % pb)) * pr * pc + (row % pr);
}

/** Reads J a row at a time. */
export class RowReader {
  /** The row last read, padding included, as floats and as their bits. */
  readonly values: Float32Array;
  readonly words: Int32Array;
  private readonly image: Int32Array;
  private readonly columnBlocks: number;

  constructor(
    arena: Arena,
    private readonly job: CoreJob,
  ) {
    const { columnBlocks, passes, rowsPerPass } = geometryOf(job.shape, job.size);
    this.columnBlocks = columnBlocks;
    this.values = new Float32Array(columnBlocks * job.shape.pc);
    this.words = new Int32Array(this.values.buffer);
    this.image = new Int32Array(arena.memory.buffer, job.couplings, passes * rowsPerPass * this.words.length);
  }

  read(row: number): void {
    const { image, words, columnBlocks } = this;
    const { pr, pc, pb } = this.job.shape;
    const start = rowStart(this.job.shape, columnBlocks, row);
    for (let block = 0, column = 0; block < columnBlocks; block++) {
      for (let from = start + block * pr * pc * pb, left = pc; left > 0; left--, from += pr)
        words[column++] = image[from];
    }
  }
}

export interface Survey {
  /** Whether any value is tiny, infinite or NaN. */
  readonly irregular: boolean;
  readonly nonZeros: number;
  /** The bits of the values off the diagonal, if there are no more than two. */
  readonly twoValues: readonly [number, number] | undefined;
}

const EXPONENT = 0x7f800000;

export function survey(rows: RowReader, size: number): Survey {
  const { words } = rows;
  let [nonZeros, distinct, first, second] = [0, 0, 0, 0];
  let irregular = false;
  for (let row = 0; row < size; row++) {
    rows.read(row);
    for (let column = 0; column < words.length; column++) {
      const word = words[column];
      // Written without a branch on the value, which a market graph would mispredict half the time.
      nonZeros += Number(word << 1 !== 0);
      if (distinct >= 2 && Math.imul(Number(word !== first), Number(word !== second)) === 0) continue;
      if (isTiny(word) || (word & EXPONENT) === EXPONENT) irregular = true;
      if (distinct > 2 || column === row || column >= size || (distinct === 1 && word === first)) continue;
      if (distinct === 0) first = word;
      if (distinct <= 1) second = word;
      distinct++;
    }
  }
  return { irregular, nonZeros, twoValues: distinct <= 2 ? [first, second] : undefined };
}
