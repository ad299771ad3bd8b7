/** The number formats of docs/reference/numerics.md, one value at a time. Shares no code with the HDL or either engine. */

export interface FormatSettings {
  readonly format: "fp32" | "fp16" | "bf16" | "fixed";
  readonly xBits: number;
}

export type Rounding = (exact: number) => number;

/** Rounds to float32 and flushes a subnormal to a zero of its sign. */
export function dsp(value: number): number {
  const rounded = Math.fround(value);
  return Math.abs(rounded) < 2 ** -126 ? rounded * 0 : rounded;
}

function nearestEven(value: number): number {
  const below = Math.floor(value);
  return value - below === 0.5 ? below + Math.abs(below % 2) : Math.round(value);
}

function narrowFloat(fractionBits: number, bias: number): Rounding {
  const smallest = 2 ** (1 - bias);
  return (exact) => {
    const value = dsp(exact);
    if (value === 0 || !Number.isFinite(value)) return value;
    const unit = Math.max(smallest, 2 ** Math.floor(Math.log2(Math.abs(value)))) / 2 ** fractionBits;
    const size = nearestEven(Math.abs(value) / unit) * unit;
    return Math.sign(value) * (size < smallest ? 0 : size >= 2 ** (bias + 1) ? Infinity : size);
  };
}

export function fixedPoint(width: number, fraction: number, toWhole = nearestEven): Rounding {
  const end = 2 ** (width - 1);
  return (exact) => (Math.max(-end, Math.min(end - 1, toWhole(exact * 2 ** fraction))) || 0) / 2 ** fraction;
}

export interface Roundings {
  /** x and p. */
  readonly state: Rounding;
  /** Δt, γ·Δt and α − α0. */
  readonly coefficient: Rounding;
  /** α, A, and GbSB's rate and detunings. */
  readonly control: Rounding;
  /** J·x and the field, until they have met the gain. */
  readonly sum: Rounding;
  /** The size from which a value of x's format counts as saturated. */
  readonly limit: number;
}

export function roundingsOf({ format, xBits }: FormatSettings): Roundings {
  if (format === "fixed") {
    const [state, control] = [fixedPoint(xBits, xBits - 3), fixedPoint(26, 23)];
    return { state, coefficient: control, control, sum: (exact) => exact, limit: state(Infinity) };
  }
  const state = { fp32: dsp, fp16: narrowFloat(10, 15), bf16: narrowFloat(7, 127) }[format];
  return { state, coefficient: state, control: dsp, sum: dsp, limit: Infinity };
}
