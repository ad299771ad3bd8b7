/** The unit of speed: J·x in plain JavaScript, with nothing else of the machine. */

const SIZE = 2048;
/** As many as the default design's MAC array does in a clock. */
const MULTIPLY_ADDS_PER_CYCLE = 4096;
const CYCLES_PER_PRODUCT = SIZE ** 2 / MULTIPLY_ADDS_PER_CYCLE;
const PRODUCTS_PER_SAMPLE = 20;
const SAMPLES = 5;

/** Every product and every sum is rounded to single precision, and a row is summed in order. */
export function matrixTimesVector(matrix: Float32Array, vector: Float32Array, result: Float32Array): void {
  const columns = vector.length;
  for (let row = 0; row < result.length; row++) {
    const first = row * columns;
    let total = 0;
    for (let column = 0; column < columns; column++) {
      total = Math.fround(total + Math.fround(matrix[first + column] * vector[column]));
    }
    result[row] = total;
  }
}

/** Cycles a second, in the fastest sample. */
export function timeBaseline(): number {
  const couplings = new Float32Array(SIZE ** 2).map((_, entry) => -(entry & 1));
  const positions = new Float32Array(SIZE).map((_, spin) => (2 * spin + 1) / SIZE - 1);
  const forces = new Float32Array(SIZE);
  const samplesMs = Array.from({ length: SAMPLES }, () => {
    const started = performance.now();
    for (let left = PRODUCTS_PER_SAMPLE; left > 0; left--) matrixTimesVector(couplings, positions, forces);
    return performance.now() - started;
  });
  return (1000 * PRODUCTS_PER_SAMPLE * CYCLES_PER_PRODUCT) / Math.min(...samplesMs);
}
