/** Finding things in J as the card holds it. */
import { roundUp, sum } from "../../../support/basics/numbers.js";
import { couplingIndex, geometryOf } from "../../../spec/design/geometry.js";
import { slotBits } from "../../../spec/design/numerics.js";
import { FLOAT32_DIGITS, floatToWord } from "../../../support/numbers/floats.js";
import { isTiny } from "../../../toolchain/wasm/floats.js";
import type { KernelLibrary } from "../kernels/library.js";
import type { SurveyKernels } from "../kernels/survey.js";
import type { Arena, Views } from "./arena.js";
import { type BitRows, bitRowsOf } from "./bit-rows.js";
import type { CoreJob } from "./job.js";
import type { PackedJ } from "./unpack.js";

/** A row as float32, padded to whole vectors. */
export function rowBytes({ design, size }: PackedJ): number {
  return 4 * roundUp(geometryOf(design, size).columnBlocks * design.pc, 4);
}

/** Decodes J a row at a time. */
export class RowReader {
  /** The row last read, as floats and as their bits. */
  readonly values: Float32Array;
  readonly words: Uint32Array;
  private readonly columnBlocks: number;
  private readonly slot: number;
  private surveying: SurveyKernels | undefined;

  /** The row goes to `address`. What lies beyond its last block is left as it is. */
  constructor(
    memory: Views,
    readonly library: KernelLibrary,
    private readonly j: PackedJ,
    readonly address: number,
  ) {
    this.columnBlocks = geometryOf(j.design, j.size).columnBlocks;
    this.slot = slotBits(j.design);
    this.values = memory.floats(address, rowBytes(j) / 4);
    this.words = memory.words(address, this.values.length);
  }

  /** Generated only if a row is read. */
  get kernels(): SurveyKernels {
    return (this.surveying ??= this.library.survey());
  }

  read(row: number): void {
    const { design, size, couplings, meanings } = this.j;
    const bit = this.slot * couplingIndex(design, size, row);
    this.kernels.gatherRow(0, couplings + Math.floor(bit / 8), bit % 8, meanings, this.address, this.columnBlocks);
  }
}

export interface Survey {
  /** Whether any value is tiny, infinite or NaN. */
  readonly irregular: boolean;
  readonly nonZeros: number;
  /** The bits of the values off the diagonal, if there are no more than two. */
  readonly twoValues: readonly [number, number] | undefined;
  /** As in `CoreJob`. */
  readonly exactBits: number;
  readonly bits?: BitRows;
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

/** Every partial sum is a multiple of the codes' common power of two, and at most a row's Σ|J| times the largest drive. */
function exactBitsOf(heaviest: number, bitsUsed: number): number {
  return FLOAT32_DIGITS - Math.ceil(Math.log2(heaviest / (bitsUsed & -bitsUsed) || 1));
}

class ExactBits {
  private heaviest = 0;
  private bitsUsed = 0;
  private readonly address: number;
  private readonly found: Uint32Array;

  constructor(arena: Arena) {
    this.address = arena.allocate(32);
    this.found = arena.words(this.address, 8);
  }

  /** Takes the row last read. */
  add({ kernels, address, words }: RowReader): void {
    const { found } = this;
    kernels.weigh(0, address, words.length / 4, this.address);
    this.heaviest = Math.max(this.heaviest, found[0] + found[1] + found[2] + found[3]);
    this.bitsUsed |= found[4] | found[5] | found[6] | found[7];
  }

  get value(): number {
    return exactBitsOf(this.heaviest, this.bitsUsed);
  }
}

function surveyOfBits(memory: Views, { design, size }: PackedJ, bits: BitRows): Survey {
  const [clear, set] = bits.values;
  const degrees = memory.words(bits.degrees, size);
  const columns = geometryOf(design, size).columnBlocks * design.pc;
  const fullest = clear === 0 ? degrees.reduce((a, b) => Math.max(a, b)) : columns;
  return {
    irregular: !Number.isFinite(set) || isTiny(floatToWord(set)),
    nonZeros: clear === 0 ? sum(degrees) : size * columns,
    twoValues: [floatToWord(clear), floatToWord(set)],
    exactBits: design.format === "fixed" ? exactBitsOf(fullest * Math.abs(set), Math.abs(set)) : 0,
    bits,
  };
}

export function survey(arena: Arena, rows: RowReader, job: PackedJ & Pick<CoreJob, "rows">): Survey {
  const [{ words }, { size }] = [rows, job];
  words.fill(0);
  const bits = job.rows === size ? bitRowsOf(arena, rows.library, job) : undefined;
  if (bits) return surveyOfBits(arena, job, bits);
  const exactBits = job.design.format === "fixed" ? new ExactBits(arena) : undefined;
  const [first, second] = firstTwoValues(rows, size);
  const address = arena.allocate(64);
  const counts = arena.words(address, 16).fill(0);
  const isOther = (column: number): number => Number(words[column] !== first && words[column] !== second);
  // The diagonal and the padding may hold anything.
  let othersAllowed = 0;
  for (let row = 0; row < size; row++) {
    rows.read(row);
    rows.kernels.tally(0, rows.address, words.length / 4, address, first, second);
    exactBits?.add(rows);
    othersAllowed += isOther(row);
    for (let column = size; column < words.length; column++) othersAllowed += isOther(column);
  }
  for (let row = size; exactBits && row < job.rows; row++) {
    rows.read(row);
    exactBits.add(rows);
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
    exactBits: exactBits?.value ?? 0,
  };
}
