/** The numbers that TE is given in a step, as the circuit's ramps and converters make them. */
import { FIXED_RATE, KICK_GUARD_BITS, LARGEST_GAIN_EXPONENT, numericsOf } from "../../../spec/design/numerics.js";
import { dspRound, floatToWord, roundToFloat } from "../../../support/numbers/floats.js";
import type { SignalType } from "../../../support/numbers/types.js";
import { roundToFixed } from "../../../support/numbers/values.js";
import type { CoefficientName } from "../kernels/evolve.js";
import type { CoreJob } from "./job.js";

/** As the circuit converts a float32. */
export function convert(type: SignalType, value: number): number {
  return type.kind === "float" ? roundToFloat(type, value) : roundToFixed(type, value);
}

/** α − α0 in a step. */
export function detuningAt({ design, slope, alpha0 }: CoreJob, step: number): number {
  const { isFixed, coefficient: type } = numericsOf(design);
  if (!isFixed) return convert(type, dspRound(step * dspRound(slope)) - dspRound(alpha0));
  return convert(type, convert(type, step * convert(FIXED_RATE, slope)) - convert(type, alpha0));
}

/** In fixed point: the significand, and the factor that takes J·x − h to the code that it multiplies. */
function splitGain({ design, gain }: CoreJob): { gain: number; shift: number } {
  const exponent = ((floatToWord(gain) >>> 23) & 0xff) - 127;
  if (exponent === -127 || exponent > LARGEST_GAIN_EXPONENT) return { gain: 0, shift: 1 };
  return { gain: gain / 2 ** exponent, shift: 2 ** (exponent + numericsOf(design).state.fraction + KICK_GUARD_BITS) };
}

/** GbSB's 1 / (steps left). */
export function rateAt({ design, slope, steps }: CoreJob, step: number): number {
  const one = 2 ** FIXED_RATE.fraction;
  return convert(numericsOf(design).control, step === 0 ? slope : Math.floor(one / (steps - step)) / one);
}

/** Those that are the same in every step. */
export function steadyCoefficients(job: CoreJob): Record<Exclude<CoefficientName, "detuning" | "rate">, number> {
  const { isFixed, coefficient, control } = numericsOf(job.design);
  return {
    dt: convert(coefficient, job.dt),
    eta: dspRound(job.eta),
    ...(isFixed ? splitGain(job) : { gain: dspRound(job.gain), shift: 1 }),
    heat: convert(coefficient, job.heat),
    chaos: convert(control, job.chaos),
    bipolar: job.bipolar,
  };
}
