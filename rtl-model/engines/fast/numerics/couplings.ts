/** Finding things in J as the card holds it. */
import { roundUp } from "../../../support/basics/numbers.js";
import { couplingIndex, geometryOf } from "../../../spec/design/geometry.js";
import type { SurveyKernels } from "../kernels/survey.js";
import type { Arena } from "./arena.js";
import type { CoreJob } from "./job.js";

/** Reads J a row at a time. */
export class RowReader {
  /** Where the row last read lies, padded with zeros to whole vectors. */
  readonly address: number;
  /** That row, as floats and as their bits. */
  readonly values: Float32Array;
  readonly words: Uint32Array;
  private readonly columnBlocks: number;

  constructor(
    arena: Arena,
    readonly kernels: SurveyKernels,
    private readonly job: CoreJob,
  ) {
    this.columnBlocks = geometryOf(job.design, job.size).columnBlocks;
    const length = roundUp(this.columnBlocks * job.design.pc, 4);
    this.address = arena.allocate(4 * length);
    this.values = arena.floats(this.address, length).fill(0);
    this.words = arena.words(this.address, length);
  }

  read(row: number): void {
    const start = this.job.couplings + 4 * couplingIndex(this.job.design, this.job.size, row);
    this.kernels.gatherRow(0, start, this.address, this.columnBlocks);
  }
}

export interface Survey {
  /** Whether any value is tiny, infinite or NaN. */
  readonly irregular: boolean;
  readonly nonZeros: number;
  /** The bits of the values off the diagonal, if there are no more than two. */
  readonly twoValues: readonly [number, number] | undefined;
}

/** The bits of the first two different values off the diagonal; the same twice if there is only one. */
function firstTwoValues(rows: RowReader, size: number): [number, number] {
  const { words } = rows;
  rows.read(0);
  const first = size > 1 ? words[1] : 0;
  for (let row = 0; row < size; row++) {
    rows.read(row);
    for (let column = 0; column < size; column++) {
      if (words[column] !== first && column !== row) return [first, words[column]];
    }
  }
  return [first, first];
}

export function survey(arena: Arena, rows: RowReader, size: number): Survey {
  const { words } = rows;
  const [first, second] = firstTwoValues(rows, size);
  const address = arena.allocate(64);
  const counts = arena.words(address, 16).fill(0);
  const isOther = (column: number): number => Number(words[column] !== first && words[column] !== second);
  // The diagonal and the padding may hold anything.
  let othersAllowed = 0;
  for (let row = 0; row < size; row++) {
    rows.read(row);
    rows.kernels.tally(0, rows.address, words.length / 4, address, first, second);
    othersAllowed += isOther(row);
    for (let column = size; column < words.length; column++) othersAllowed += isOther(column);
  }
  const [zeros, irregular, firsts, seconds] = [0, 4, 8, 12].map((k) =>
    counts.subarray(k, k + 4).reduce((a, b) => a + b),
  );
  const all = size * words.length;
  const others = all - firsts - (second === first ? 0 : seconds);
  return {
    irregular: irregular > 0,
    nonZeros: all - zeros,
    twoValues: others === othersAllowed ? [first, second] : undefined,
  };
}
