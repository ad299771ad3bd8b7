/** Fits J and h to the card's number format. docs/numerics.md states the rules. */
import { type NumericSettings, numericsOf } from "../../rtl-model/spec/design/numerics.js";
import { roundCoupling, roundField } from "../../rtl-model/spec/registers/coupling-words.js";
import { type Coefficients, JobError } from "../job.js";
import { codeScale, oneBitLevels } from "./scales.js";

export interface Quantization {
  /** The size of the change in J, and in h, relative to its own (root of summed squares); 0 if it is held exactly. */
  readonly couplingError: number;
  readonly fieldError: number;
}

/** A problem as the card's memories hold it. */
export interface StoredProblem {
  readonly size: number;
  /** Row by row: floats, integer codes, or 0 and 1. */
  readonly couplings: Float32Array;
  /** h, or where it joins the sum −h / `scale`. */
  readonly fields: Float32Array | Float64Array;
  /** What a stored 1 stands for. */
  readonly scale: number;
  /** A stored 0 stands for −1, except on the diagonal. */
  readonly bipolar: boolean;
  readonly quantization: Quantization;
}

/** A narrow float's largest coupling lies just above 2 to this power, the top of float16's range, so that least is flushed. */
const NARROW_FLOAT_EXPONENT = 14;
/** Smaller relative changes are float32's own rounding of the weights. */
const NEGLIGIBLE = 2 ** -21;

class ErrorMeter {
  private change = 0;
  private size = 0;

  add(original: number, stored: number): void {
    this.size += original * original;
    if (Math.abs(stored - original) > NEGLIGIBLE * Math.abs(original)) this.change += (stored - original) ** 2;
  }

  get relative(): number {
    return this.change === 0 ? 0 : Math.sqrt(this.change / this.size);
  }
}

function largestOf(values: Float32Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  if (Number.isFinite(largest)) return largest;
  throw new JobError("J and h must be finite to be scaled to this design's format");
}

type StoredCouplings = Pick<StoredProblem, "couplings" | "scale" | "bipolar">;

function toOneBit({ size, couplings }: Coefficients, largest: number, error: ErrorMeter): StoredCouplings {
  const { scale, bipolar, threshold } = oneBitLevels(couplings, size, largest);
  const bits = new Float32Array(couplings.length);
  for (let row = 0, k = 0; row < size; row++) {
    for (let column = 0; column < size; column++, k++) {
      const value = couplings[k];
      if (!bipolar) bits[k] = Number(value / scale >= threshold);
      // Zeros go to either side in turn, so that they add no bias.
      else if (row !== column) bits[k] = value === 0 ? (row + column) & 1 : Number(value > 0);
      error.add(value, scale * (bipolar && row !== column ? 2 * bits[k] - 1 : bits[k]));
    }
  }
  return { couplings: bits, scale, bipolar };
}

function storeCouplings(settings: NumericSettings, problem: Coefficients, error: ErrorMeter): StoredCouplings {
  const { couplings } = problem;
  if (settings.jBits === 32) return { couplings, scale: 1, bipolar: false };
  // Without couplings, any scale will do.
  const largest = largestOf(couplings) || 1;
  if (settings.jBits === 1) return toOneBit(problem, largest, error);
  const scale =
    numericsOf(settings).coupling.kind === "float"
      ? 2 ** (Math.floor(Math.log2(largest)) - NARROW_FLOAT_EXPONENT)
      : codeScale(couplings, largest, settings.jBits);
  const round = roundCoupling(settings);
  const stored = new Float32Array(couplings.length);
  for (let k = 0; k < couplings.length; k++) {
    if (couplings[k] !== 0) error.add(couplings[k], scale * (stored[k] = round(couplings[k] / scale)));
  }
  return { couplings: stored, scale, bipolar: false };
}

export function storeProblem(settings: NumericSettings, problem: Coefficients): StoredProblem {
  const [couplingError, fieldError] = [new ErrorMeter(), new ErrorMeter()];
  const stored = storeCouplings(settings, problem, couplingError);
  let fields: StoredProblem["fields"] = problem.fields;
  if (numericsOf(settings).fieldInSum) {
    largestOf(problem.fields);
    const round = roundField(settings);
    fields = Float64Array.from(problem.fields, (field) => {
      const value = round(-field / stored.scale) + 0;
      fieldError.add(field, -value * stored.scale);
      return value;
    });
  }
  const quantization = { couplingError: couplingError.relative, fieldError: fieldError.relative };
  return { ...stored, size: problem.size, fields, quantization };
}
