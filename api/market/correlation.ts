/** Stocks on each side of a block. Its sums stay in registers, so each return loaded serves several products. */
const BLOCK = 4;

/** Where the pair (i, j), with j < i, lies in the result of `correlations`. */
export function pairIndex(i: number, j: number): number {
  return (i * (i - 1)) / 2 + j;
}

/** Shifted to mean 0 and scaled to length 1, so that a dot product is Pearson's C. A constant series gives zeros. */
export function standardize(series: Float64Array): Float64Array {
  const centered = new Float64Array(series.length);
  let sum = 0;
  let squares = 0;
  for (let t = 0; t < series.length; t++) sum += series[t];
  for (let t = 0; t < series.length; t++) {
    centered[t] = series[t] - sum / series.length;
    squares += centered[t] * centered[t];
  }
  const length = Math.sqrt(squares) || 1;
  for (let t = 0; t < series.length; t++) centered[t] /= length;
  return centered;
}

/** Pearson's C of every pair of equally long series, in double precision, as a packed lower triangle. */
export function correlations(series: readonly Float64Array[]): Float64Array {
  const size = series.length;
  const blocks = interleave(series);
  const triangle = new Float64Array(pairIndex(size, 0));
  const sums = new Float64Array(BLOCK * BLOCK);
  for (let top = 0; top < size; top += BLOCK) {
    for (let left = 0; left <= top; left += BLOCK) {
      for (let row = 0; row < BLOCK; row += 2) multiplyTwoRows(blocks[top / BLOCK], row, blocks[left / BLOCK], sums);
      for (let i = top; i < Math.min(top + BLOCK, size); i++) {
        for (let j = left; j < Math.min(left + BLOCK, i); j++) {
          triangle[pairIndex(i, j)] = Math.max(-1, Math.min(1, sums[(i - top) * BLOCK + j - left]));
        }
      }
    }
  }
  return triangle;
}

/** One array for each BLOCK series, day by day, padded with zeros. */
function interleave(series: readonly Float64Array[]): Float64Array[] {
  const blocks: Float64Array[] = [];
  for (const [i, values] of series.entries()) {
    if (i % BLOCK === 0) blocks.push(new Float64Array(BLOCK * values.length));
    const block = blocks[blocks.length - 1];
    const unit = standardize(values);
    for (let t = 0; t < unit.length; t++) block[t * BLOCK + (i % BLOCK)] = unit[t];
  }
  return blocks;
}

/** Two rows at a time: all sixteen sums and their operands would not fit in the registers of x86-64. */
function multiplyTwoRows(rows: Float64Array, row: number, columns: Float64Array, sums: Float64Array): void {
  // prettier-ignore
  let a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
  for (let at = 0; at < columns.length; at += BLOCK) {
    // prettier-ignore
    const c0 = columns[at], c1 = columns[at + 1], c2 = columns[at + 2], c3 = columns[at + 3];
    const a = rows[at + row];
    const b = rows[at + row + 1];
    a0 += a * c0;
    a1 += a * c1;
    a2 += a * c2;
    a3 += a * c3;
    b0 += b * c0;
    b1 += b * c1;
    b2 += b * c2;
    b3 += b * c3;
  }
  sums.set([a0, a1, a2, a3, b0, b1, b2, b3], row * BLOCK);
}
