/**
 * Simulated bifurcation one number at a time, from the equations in docs/reference/numerics.md. It shares no code with the circuit,
 * the operator table or the HAL, so that it can check them.
 */
import { dsp, type Rounding, roundingsOf } from "./number-formats.js";
import { detuningOf, driveOf, rateOf, type UpdateSettings, updateSpin } from "./scalar-update.js";

/** As the card's memories hold it. */
export interface ScalarProblem {
  readonly size: number;
  /** J, row by row. */
  readonly couplings: ArrayLike<number>;
  readonly fields: ArrayLike<number>;
  readonly scale?: number;
  readonly bipolar?: boolean;
}

export interface ScalarParameters {
  readonly steps: number;
  readonly seed: number;
  readonly run: number;
  readonly dt: number;
  readonly eta: number;
  readonly gamma?: number;
  readonly chaos?: number;
}

export interface Oscillators {
  readonly x: Float32Array;
  readonly p: Float32Array;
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

/** As the card stores it: aSB starts with x = 0, and GbSB with p = 0. */
export function startingState(design: UpdateSettings, size: number, seed: number, run: number): Oscillators {
  const { state } = roundingsOf(design);
  const { x, p } = initialState(size, seed, run);
  return {
    x: x.map((value) => (design.algorithm === "asb" ? 0 : state(value))),
    p: p.map((value) => (design.algorithm === "gbsb" ? 0 : state(value))),
  };
}

/** What fixes the order of sums. */
export interface SumSettings {
  readonly pc: number;
  /** A ring needs both. */
  readonly fpgas?: number;
  readonly pr?: number;
  readonly format?: string;
  readonly accumulator?: string;
  readonly addLatency?: number;
}

/** K: for an interleaved float accumulator, the least power of two above the adder's latency. */
export function partialSumCount({ format, accumulator, addLatency = 0 }: SumSettings): number {
  let count = 1;
  while (accumulator === "interleaved" && format !== "fixed" && count <= addLatency) count *= 2;
  return count;
}

/** Every `ways`-th term is added from first to last. Those sums, latest first, are then added in neighbouring pairs. */
export function accumulated(terms: readonly number[], ways: number, round: Rounding): number {
  const partials = terms.slice(0, ways);
  for (let k = ways; k < terms.length; k++) partials.push(round(partials[k - ways] + terms[k]));
  let level = partials.slice(-ways).reverse();
  while (level.length > 1) {
    level = level.flatMap((sum, k, all) => (k % 2 ? [] : k + 1 < all.length ? round(sum + all[k + 1]) : sum));
  }
  return level[0];
}

/** Σ_j row_j · x_j: blocks of `pc` columns, each summed in neighbouring pairs, then accumulated. */
export function orderedDotProduct(
  row: (column: number) => number,
  x: ArrayLike<number>,
  pc: number,
  round: Rounding = dsp,
  ways = 1,
): number {
  const tree = (first: number, count: number): number => {
    if (count > 1) return round(tree(first, count / 2) + tree(first + count / 2, count / 2));
    return first < x.length ? round(round(row(first)) * round(x[first])) : 0;
  };
  const terms = [tree(0, pc)];
  for (let first = pc; first < x.length; first += pc) terms.push(tree(first, pc));
  return accumulated(terms, ways, round);
}

/**
 * The same for spin `spin` of a ring. Its card sums the columns of each card apart, padding included, and adds those
 * subtotals by distance: its own, then from one hop below, one above, two below, and so on.
 */
export function ringDotProduct(
  design: SumSettings,
  spin: number,
  row: (column: number) => number,
  x: ArrayLike<number>,
  round: Rounding = dsp,
): number {
  const { pc, pr = 1, fpgas = 1 } = design;
  const grain = Math.max(pr, pc);
  const share = grain * Math.ceil(x.length / (grain * fpgas));
  const subtotal = (offset: number): number => {
    const first = ((Math.floor(spin / share) + fpgas + offset) % fpgas) * share;
    const positions = Array.from({ length: share }, (_, k) => x[first + k] ?? 0);
    return orderedDotProduct((k) => row(first + k), positions, pc, round, partialSumCount(design));
  };
  let total = subtotal(0);
  for (let hops = 1; 2 * hops <= fpgas; hops++) {
    total = round(total + subtotal(-hops));
    if (2 * hops < fpgas) total = round(total + subtotal(hops));
  }
  return total;
}

/** `onStep` is told what J multiplies. */
export function scalarSb(
  design: UpdateSettings & SumSettings,
  { size, couplings, fields, scale = 1, bipolar = false }: ScalarProblem,
  { steps, seed, run, dt, eta, gamma = 0, chaos = 0 }: ScalarParameters,
  onStep?: (drive: Float32Array) => void,
): Oscillators & { detunings: Float64Array; saturations: number } {
  const { fround } = Math;
  const { sum: wide } = roundingsOf(design);
  const [ways, isRing] = [partialSumCount(design), (design.fpgas ?? 1) > 1];
  const [isAdiabatic, isChaotic] = [design.algorithm === "asb", design.algorithm === "gbsb"];
  const dynamics = {
    ...{ dt: fround(isAdiabatic ? dt / 2 : dt), eta, gain: fround(fround(dt) * fround(eta) * scale) },
    ...{ heat: fround(gamma * dt), chaos: fround(chaos), bipolar },
  };
  const { x, p } = startingState(design, size, seed, run);
  const ownDetunings = new Float64Array(size).fill(-1);
  let saturations = 0;
  for (let step = 0; step < steps; step++) {
    const common = detuningOf(design, step, fround(1 / steps), 1);
    const rate = rateOf(design, step, steps, fround(1 / steps));
    const drive = x.map((value) => driveOf(design, value));
    onStep?.(drive);
    for (let i = 0; i < size; i++) {
      const code = (j: number): number => (j < size ? couplings[i * size + j] : 0);
      const row = (j: number): number => (bipolar ? 2 * code(j) - 1 : code(j));
      const sum = isRing
        ? ringDotProduct(design, i, row, drive, wide)
        : orderedDotProduct(row, drive, design.pc, wide, ways);
      const forces = { sum, field: fields[i], rate };
      const spin = { x: x[i], p: p[i], detuning: isChaotic ? ownDetunings[i] : common };
      const next = updateSpin(design, dynamics, spin, forces);
      [x[i], p[i], ownDetunings[i]] = [next.x, next.p, next.detuning];
      saturations += Number(next.saturated);
    }
  }
  return { x, p, detunings: ownDetunings, saturations: design.format === "fp32" && !isAdiabatic ? 0 : saturations };
}
