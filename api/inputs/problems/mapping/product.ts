/** J times a vector in double precision, straight from each form of J. */
import { wordsPerRow } from "../../../../hal/matrix/bit-planes.js";
import { type CodedMatrix, type CouplingMatrix, rowsOf } from "../../../../hal/matrix/matrix.js";
import { lowestBit, sum } from "../../../../rtl-model/support/basics/numbers.js";

/** Up to this size a row is summed in the order of its columns, so Δt and η do not depend on the form of J. */
const LARGEST_IN_ORDER = 16_384;
/** The tables of so many words of a row stay in the processor's cache. */
const WORDS_AT_ONCE = 16;
const BYTE_VALUES = 256;

export function multiply(matrix: CouplingMatrix, vector: Float64Array): Float64Array {
  const { form, size, values: all } = matrix;
  if (form === "coded" && size > LARGEST_IN_ORDER) return multiplyPlanes(matrix, vector);
  const [product, rowAt] = [new Float64Array(size), rowsOf(matrix)];
  for (let i = 0; i < size; i++) {
    let total = 0;
    if (form === "dense") for (let j = 0, at = i * size; j < size; j++, at++) total += all[at] * vector[j];
    else {
      const { columns, values } = rowAt(i);
      for (let k = 0; k < columns.length; k++) total += values[k] * vector[columns[k]];
    }
    product[i] = total;
  }
  return product;
}

/** An entry with the bits a and b is v0 + a·(v1 − v0) + b·(v2 − v0) + a·b·(v3 − v2 − v1 + v0). */
function multiplyPlanes({ planes: [low, high], values }: CodedMatrix, vector: Float64Array): Float64Array {
  const [v0, v1, v2, v3] = values;
  const total = sum(vector);
  const product = vector.map((own) => v0 * (total - own));
  addWhereBoth(low, low, v1 - v0, vector, product);
  if (high) {
    addWhereBoth(high, high, v2 - v0, vector, product);
    addWhereBoth(low, high, v3 - v2 - v1 + v0, vector, product);
  }
  return product;
}

/** Looks up the sum of the vector over each byte of a row. */
function addWhereBoth(a: Int32Array, b: Int32Array, factor: number, vector: Float64Array, product: Float64Array): void {
  const words = wordsPerRow(vector.length);
  const tables = new Float64Array(4 * WORDS_AT_ONCE * BYTE_VALUES);
  for (let first = 0; first < words; first += WORDS_AT_ONCE) {
    const count = Math.min(WORDS_AT_ONCE, words - first);
    for (let byte = 0, table = 0; byte < 4 * count; byte++, table += BYTE_VALUES) {
      for (let ones = 1; ones < BYTE_VALUES; ones++) {
        const column = 32 * first + 8 * byte + lowestBit(ones);
        tables[table + ones] = tables[table + (ones & (ones - 1))] + (column < vector.length ? vector[column] : 0);
      }
    }
    for (let row = 0; row < product.length; row++) {
      let total = 0;
      for (let at = row * words + first, end = at + count, table = 0; at < end; at++, table += 4 * BYTE_VALUES) {
        const ones = a[at] & b[at];
        if (ones === 0) continue;
        const lower = tables[table + (ones & 255)] + tables[table + BYTE_VALUES + ((ones >>> 8) & 255)];
        const upper = tables[table + 2 * BYTE_VALUES + ((ones >>> 16) & 255)];
        total += lower + upper + tables[table + 3 * BYTE_VALUES + (ones >>> 24)];
      }
      product[row] += factor * total;
    }
  }
}
