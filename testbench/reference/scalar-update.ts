/** One spin's update in every algorithm and format, from the equations in docs/reference/numerics.md. */
import { dsp, fixedPoint, type FormatSettings, roundingsOf } from "./number-formats.js";

export interface UpdateSettings extends FormatSettings {
  readonly jBits: number;
  readonly algorithm: string;
}

/** What the card's registers hold, as float32. */
export interface Dynamics {
  readonly dt: number;
  readonly eta: number;
  readonly gain: number;
  readonly heat: number;
  readonly chaos: number;
  readonly bipolar: boolean;
}

export interface Spin {
  readonly x: number;
  readonly p: number;
  /** α − α0, or in GbSB the spin's own. */
  readonly detuning: number;
}

export interface Forces {
  readonly sum: number;
  /** What H_B holds. */
  readonly field: number;
  /** GbSB's 1 / (steps left). */
  readonly rate: number;
}

export function driveOf({ algorithm }: UpdateSettings, x: number): number {
  return algorithm.endsWith("dsb") ? (x > 0 ? 1 : x < 0 ? -1 : 0) : x;
}

export function detuningOf(settings: FormatSettings, step: number, slope: number, alpha0: number): number {
  const { control, coefficient } = roundingsOf(settings);
  const stored = settings.format === "fixed" ? fixedPoint(32, 30)(slope) : dsp(slope);
  return coefficient(control(step * stored) - control(alpha0));
}

export function rateOf(settings: FormatSettings, step: number, steps: number, slope: number): number {
  return roundingsOf(settings).control(step === 0 ? slope : Math.floor(2 ** 30 / (steps - step)) / 2 ** 30);
}

/** Only in fp32 bSB does h enter through FX; elsewhere it joins J·x. */
export function isAsInPaper({ jBits, algorithm }: UpdateSettings): boolean {
  return jBits === 32 && algorithm === "bsb";
}

export function kickOf(
  settings: UpdateSettings,
  { gain, bipolar }: Pick<Dynamics, "gain" | "bipolar">,
  x: number,
  { sum, field }: Pick<Forces, "sum" | "field">,
): number {
  const { state, sum: wide } = roundingsOf(settings);
  if (isAsInPaper(settings)) return dsp(dsp(gain) * sum);
  const offDiagonal = settings.jBits === 1 ? wide(sum + (bipolar ? driveOf(settings, x) : 0)) : sum;
  const net = wide(offDiagonal + wide(field));
  if (settings.format !== "fixed") return state(dsp(gain) * net);
  if (dsp(gain) === 0 || !(Math.abs(gain) < 8)) return 0;
  const power = 2 ** Math.floor(Math.log2(Math.abs(gain)));
  return state((gain / power) * fixedPoint(settings.xBits + 2, settings.xBits - 1, Math.floor)(net * power));
}

/** The change in p from the oscillator's own potential. */
export function fxOf(
  settings: UpdateSettings,
  { dt, eta }: Pick<Dynamics, "dt" | "eta">,
  { x, detuning }: Omit<Spin, "p">,
  field: number,
): number {
  const { state, coefficient } = roundingsOf(settings);
  // A float operation first brings its operands to its own format.
  const restoring = state((settings.format === "fixed" ? detuning : state(detuning)) * x);
  return state(coefficient(dt) * (isAsInPaper(settings) ? dsp(restoring - dsp(dsp(eta) * dsp(field))) : restoring));
}

/** Half a step of aSB. */
export function subStepOf(settings: FormatSettings, dt: number, spin: Spin): Spin {
  const { state, coefficient } = roundingsOf(settings);
  const x = state(spin.x + state(coefficient(dt) * spin.p));
  const force = state(state(state(x * x) - spin.detuning) * x);
  return { x, p: state(spin.p - state(coefficient(dt) * force)), detuning: spin.detuning };
}

/** GbSB's next detuning of one spin. */
export function ownDetuningOf(
  settings: FormatSettings,
  chaos: number,
  rate: number,
  { x, detuning }: Omit<Spin, "p">,
): number {
  const { control } = roundingsOf(settings);
  const pace = control(1 - control(control(chaos) * control(x * x)));
  return control(detuning - control(pace * control(detuning * rate)));
}

export function updateSpin(
  settings: UpdateSettings,
  dynamics: Dynamics,
  spin: Spin,
  forces: Forces,
): Spin & { saturated: boolean } {
  const { state, coefficient, limit } = roundingsOf(settings);
  const atLimit = (value: number): boolean => !(Math.abs(value) < limit);
  const kick = kickOf(settings, dynamics, spin.x, forces);
  const kicked = state(spin.p + kick);

  if (settings.algorithm === "asb") {
    const next = subStepOf(settings, dynamics.dt, subStepOf(settings, dynamics.dt, { ...spin, p: kicked }));
    return { ...next, saturated: [kick, next.x, next.p].some(atLimit) };
  }

  const isChaotic = settings.algorithm === "gbsb";
  const detuning = isChaotic ? ownDetuningOf(settings, dynamics.chaos, forces.rate, spin) : spin.detuning;
  let p = state(kicked + fxOf(settings, dynamics, { x: spin.x, detuning }, forces.field));
  let x = state(spin.x + state(coefficient(dynamics.dt) * p));
  const outside = Math.abs(x) > 1;
  const saturated = !outside && [kick, p].some(atLimit);
  if (outside) [x, p] = [Math.sign(x), 0];
  if (settings.algorithm.startsWith("heated")) {
    const heating = state(coefficient(dynamics.heat) * spin.p);
    p = outside ? heating : state(p + heating);
  }
  return { x, p, detuning, saturated };
}
