/** Fits J and h to the card's number format. docs/reference/numerics.md states the rules. */
import { type NumericSettings, numericsOf } from "../../rtl-model/spec/design/numerics.js";
import { roundCoupling, roundField } from "../../rtl-model/spec/registers/coupling-words.js";
import { type Coefficients, JobError } from "../job.js";
import { selectInRow, wordsPerRow } from "../matrix/bit-planes.js";
import { matrixOf, withMatrix } from "../matrix/dense-view.js";
import {
  type CodedMatrix,
  type CouplingMatrix,
  diagonalOf,
  type ValueCounts,
  valueCountsOf,
  toDense,
} from "../matrix/matrix.js";
import { codeScale, oneBitLevels } from "./scales.js";

export interface Quantization {
  /** The size of the change in J, and in h, relative to its own (root of summed squares); 0 if it is held exactly. */
  readonly couplingError: number;
  readonly fieldError: number;
}

/** A problem as the card's memories hold it. */
export interface StoredProblem {
  readonly size: number;
  /** Row by row: floats, integer codes, or 0 and 1. Made only when it is read, like that of `Coefficients`. */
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

function differs(original: number, stored: number): boolean {
  return Math.abs(stored - original) > NEGLIGIBLE * Math.abs(original);
}

class ErrorMeter {
  private change = 0;
  private size = 0;

  add(original: number, stored: number): void {
    this.size += original * original;
    if (differs(original, stored)) this.change += (stored - original) ** 2;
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

/** J alone, which serves for any h. */
export interface StoredCouplings extends Pick<StoredProblem, "scale" | "bipolar">, Pick<Quantization, "couplingError"> {
  readonly matrix: CouplingMatrix;
}

/** Every entry is added by itself, so that the sums round alike in every form of J. */
function errorOf({ values, counts }: ValueCounts, standsFor: (value: number, place: number) => number): number {
  if (counts && !values.some((value, k) => differs(value, standsFor(value, k)))) return 0;
  const error = new ErrorMeter();
  for (let k = 0; k < values.length; k++) {
    const stored = standsFor(values[k], k);
    for (let left = counts ? counts[k] : 1; left > 0; left--) error.add(values[k], stored);
  }
  return error.relative;
}

/** For a `store` that leaves 0 as it is. */
function storeEach(
  matrix: CouplingMatrix,
  counted: ValueCounts,
  scale: number,
  store: (value: number) => number,
): StoredCouplings {
  const values = new Float32Array(matrix.values.length);
  for (let k = 0; k < values.length; k++) if (matrix.values[k] !== 0) values[k] = store(matrix.values[k]);
  const couplingError = errorOf(counted, (value, k) => scale * (counted.counts ? value && store(value) : values[k]));
  return { matrix: { ...matrix, values }, scale, bipolar: false, couplingError };
}

/** Ones in the odd columns, and in the even ones. */
const ALTERNATE = [0xaaaaaaaa, 0x55555555];

function codedSigns(matrix: CodedMatrix, { values }: ValueCounts): CouplingMatrix {
  if (!values.includes(0)) return { ...matrix, values: matrix.values.map((value) => Number(value > 0)) };
  const { size } = matrix;
  const words = wordsPerRow(size);
  const plane = new Int32Array(size * words);
  for (let row = 0; row < size; row++) {
    const masks = Array.from(matrix.values, (value) => (value === 0 ? ALTERNATE[row & 1] : -Number(value > 0)));
    selectInRow(matrix, row, masks, plane.subarray(row * words, (row + 1) * words));
  }
  return { form: "coded", size, planes: [plane], values: Float32Array.of(0, 1) };
}

/** Zeros go to either side in turn, so that they add no bias. */
function storeSigns(matrix: CouplingMatrix, counted: ValueCounts, scale: number): StoredCouplings {
  if (matrix.form === "coded") {
    const couplingError = errorOf(counted, (value) => (value > 0 ? scale : -scale));
    return { matrix: codedSigns(matrix, counted), scale, bipolar: true, couplingError };
  }
  // Signs are chosen only where most entries are not 0, so these floats take less room than a sparse form.
  const [{ size }, couplings] = [matrix, toDense(matrix)];
  const [bits, error] = [new Float32Array(couplings.length), new ErrorMeter()];
  for (let row = 0, k = 0; row < size; row++) {
    for (let column = 0; column < size; column++, k++) {
      const value = couplings[k];
      if (row !== column) bits[k] = value === 0 ? (row + column) & 1 : Number(value > 0);
      error.add(value, row === column ? 0 : scale * (2 * bits[k] - 1));
    }
  }
  return { matrix: { form: "dense", size, values: bits }, scale, bipolar: true, couplingError: error.relative };
}

export function storeCouplings(settings: NumericSettings, matrix: CouplingMatrix): StoredCouplings {
  if (settings.jBits === 32) return { matrix, scale: 1, bipolar: false, couplingError: 0 };
  const counted = valueCountsOf(matrix);
  // Without couplings, any scale will do.
  const largest = largestOf(counted.values) || 1;
  if (settings.jBits === 1) {
    const { scale, bipolar, threshold } = oneBitLevels(counted, diagonalOf(matrix), largest);
    if (bipolar) return storeSigns(matrix, counted, scale);
    return storeEach(matrix, counted, scale, (value) => Number(value / scale >= threshold));
  }
  const scale =
    numericsOf(settings).coupling.kind === "float"
      ? 2 ** (Math.floor(Math.log2(largest)) - NARROW_FLOAT_EXPONENT)
      : codeScale(counted, largest, settings.jBits);
  const round = roundCoupling(settings);
  return storeEach(matrix, counted, scale, (value) => round(value / scale));
}

/** Adds h to a J that is stored already. */
function storeFields(settings: NumericSettings, couplings: StoredCouplings, given: Float32Array): StoredProblem {
  const { matrix, scale, bipolar, couplingError } = couplings;
  const error = new ErrorMeter();
  let fields: StoredProblem["fields"] = given;
  if (numericsOf(settings).fieldInSum) {
    largestOf(given);
    const round = roundField(settings);
    fields = Float64Array.from(given, (field) => {
      const value = round(-field / scale) + 0;
      error.add(field, -value * scale);
      return value;
    });
  }
  return withMatrix(matrix, { scale, bipolar, fields, quantization: { couplingError, fieldError: error.relative } });
}

export function storeProblem(settings: NumericSettings, problem: Coefficients): StoredProblem {
  return storeFields(settings, storeCouplings(settings, matrixOf(problem)), problem.fields);
}
