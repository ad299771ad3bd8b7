/**
 * Ballistic SB one number at a time, from the equations in docs/circuit.md. It shares no code with the circuit, the
 * operator table or the HAL, so that it can check them. Of the design it needs only `pc`, which fixes the order of sums.
 */

export interface ScalarProblem {
  readonly size: number;
  /** J, row by row. */
  readonly couplings: ArrayLike<number>;
  readonly fields: ArrayLike<number>;
}

export interface ScalarParameters {
  readonly pc: number;
  readonly steps: number;
  readonly seed: number;
  readonly run: number;
  readonly dt: number;
  readonly eta: number;
}

export interface Oscillators {
  readonly x: Float32Array;
  readonly p: Float32Array;
}

/** Rounds to float32 and flushes a subnormal to a zero of its sign. */
export function dsp(value: number): number {
  const rounded = Math.fround(value);
  return Math.abs(rounded) < 2 ** -126 ? rounded * 0 : rounded;
}

/** Threefry-2x32-20. */
export function threefry(key: readonly [number, number], counter: readonly [number, number]): [number, number] {
  const schedule = [key[0], key[1], key[0] ^ key[1] ^ 0x1bd11bda];
  let left = (counter[0] + key[0]) | 0;
  let right = (counter[1] + key[1]) | 0;
  for (let group = 1; group <= 5; group++) {
    for (const by of group % 2 ? [13, 15, 26, 6] : [17, 29, 16, 24]) {
      left = (left + right) | 0;
      right = ((right << by) | (right >>> (32 - by))) ^ left;
    }
    left = (left + schedule[group % 3]) | 0;
    right = (right + schedule[(group + 1) % 3] + group) | 0;
  }
  return [left >>> 0, right >>> 0];
}

export function initialState(size: number, seed: number, run: number): Oscillators {
  const state = { x: new Float32Array(size), p: new Float32Array(size) };
  for (let spin = 0; spin < size; spin++) {
    const words = threefry([seed % 2 ** 32, Math.floor(seed / 2 ** 32)], [spin, run]);
    [state.x[spin], state.p[spin]] = words.map((word) => (((word >> 8) | 1) / 2 ** 23) * Math.fround(0.1));
  }
  return state;
}

/** Σ_j row_j · x_j: blocks of `pc` columns, each summed in neighbouring pairs, then added from first to last. */
export function orderedDotProduct(row: (column: number) => number, x: ArrayLike<number>, pc: number): number {
  const tree = (first: number, count: number): number => {
    if (count > 1) return dsp(tree(first, count / 2) + tree(first + count / 2, count / 2));
    return first < x.length ? dsp(dsp(row(first)) * dsp(x[first])) : 0;
  };
  let sum = tree(0, pc);
  for (let first = pc; first < x.length; first += pc) sum = dsp(sum + tree(first, pc));
  return sum;
}

export function scalarBsb({ size, couplings, fields }: ScalarProblem, parameters: ScalarParameters): Oscillators {
  const { pc, steps, seed, run } = parameters;
  const [dt, eta] = [dsp(parameters.dt), dsp(parameters.eta)];
  const gain = dsp(Math.fround(parameters.dt) * Math.fround(parameters.eta));
  const { x, p } = initialState(size, seed, run);
  for (let step = 0; step < steps; step++) {
    const alpha = dsp(step * dsp(1 / steps));
    const before = x.slice();
    for (let i = 0; i < size; i++) {
      const sum = orderedDotProduct((j) => couplings[i * size + j], before, pc);
      const fx = dsp(dt * dsp(dsp(dsp(alpha - 1) * x[i]) - dsp(eta * dsp(fields[i]))));
      p[i] = dsp(dsp(p[i] + dsp(gain * sum)) + fx);
      x[i] = dsp(x[i] + dsp(dt * p[i]));
      if (Math.abs(x[i]) > 1) [x[i], p[i]] = [Math.sign(x[i]), 0];
    }
  }
  return { x, p };
}
