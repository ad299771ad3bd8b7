/** Returns that differ by less than this differ by rounding alone. */
const LEAST_SPREAD = 1e-12;

export function isConstant(returns: Float64Array): boolean {
  return returns.every((value) => Math.abs(value - returns[0]) < LEAST_SPREAD);
}

/** The mean, and the sum of the squared distances from it. */
export function moments(series: Float64Array): { mean: number; squares: number } {
  let sum = 0;
  for (let t = 0; t < series.length; t++) sum += series[t];
  const mean = sum / series.length;
  let squares = 0;
  for (let t = 0; t < series.length; t++) squares += (series[t] - mean) * (series[t] - mean);
  return { mean, squares };
}

/** Shifted to mean 0 and scaled to length 1, so that a dot product is Pearson's C. A constant series gives zeros. */
export function standardize(series: Float64Array, unit = new Float64Array(series.length)): Float64Array {
  if (isConstant(series)) return unit.fill(0);
  const { mean, squares } = moments(series);
  const length = Math.sqrt(squares);
  for (let t = 0; t < series.length; t++) unit[t] = (series[t] - mean) / length;
  return unit;
}
