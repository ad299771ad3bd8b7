import { MAX_DENSE_SIZE } from "../../../../hal/matrix/dense-view.js";
import { pairsAmong } from "../../../../rtl-model/support/basics/numbers.js";
import { isList } from "../../../../rtl-model/support/checks.js";
import { InputError } from "../../../../rtl-model/support/errors.js";
import { PairWriter, type PairWeights } from "../pairs.js";
import { checkFinite, checkKeys, checkLength, checkVariableCount, copyLabels } from "../validate.js";
import { count, show } from "../../../../rtl-model/support/basics/wording.js";
import { CodedEdges, MANY_PAIRS, NotCodable } from "./coded-edges.js";
import { Entries } from "./entries.js";
import { copyList } from "./lists.js";
import { EDGES, LINKS, type MergeRule, SYMMETRIC } from "./merge-rules.js";

/** The nonzero entries of a square matrix. */
export interface SparseList {
  readonly size: number;
  /** Each is [i, j, weight], where i and j are indices from 0 or labels. */
  readonly entries: readonly ArrayLike<number | string>[];
}

/** A dense or sparse matrix of mathjs, told by its methods so that mathjs need not be loaded. */
interface MathjsMatrix {
  size(): number[];
  storage(): string;
  toArray(): unknown;
}

/** Rows of plain or typed arrays; all n² values in one typed array, row by row; a sparse list; or a mathjs matrix. */
export type Matrix = readonly ArrayLike<number>[] | (ArrayBufferView & ArrayLike<number>) | SparseList | MathjsMatrix;
export type Vector = ArrayLike<number> | MathjsMatrix;

interface SparseMathjsMatrix extends MathjsMatrix {
  forEach(visit: (value: unknown, index: number[]) => void, skipZeros: boolean): void;
}

export interface LabelledPairs {
  readonly labels: readonly string[];
  readonly pairs: PairWeights;
}

export function pairsOfMatrix(matrix: unknown, name: string, givenLabels: unknown, rule: MergeRule): LabelledPairs {
  if (isMathjs(matrix) && matrix.storage() === "sparse") {
    const pairs = copySparseMathjs(matrix as SparseMathjsMatrix, name, rule);
    return { pairs, labels: copyLabels(givenLabels, "labels", pairs.diagonal.length) };
  }
  if (typeof matrix === "object" && matrix !== null && !isList(matrix) && !isMathjs(matrix)) {
    return copySparseList(matrix as SparseList, name, givenLabels, rule);
  }
  const rows = rowsOf(isMathjs(matrix) ? matrix.toArray() : matrix, name);
  return { pairs: mergeRows(rows, name, rule), labels: copyLabels(givenLabels, "labels", rows.length) };
}

export function copyVector(vector: unknown, name: string): Float64Array {
  // A sparse vector of mathjs is a matrix of one column.
  const values = isMathjs(vector) ? (vector.toArray() as unknown[]).flat() : vector;
  checkNumbers(values, name);
  return Float64Array.from(values);
}

function isMathjs(value: unknown): value is MathjsMatrix {
  return typeof (value as MathjsMatrix | undefined)?.storage === "function";
}

function checkNumbers(values: unknown, name: string, size?: number): asserts values is ArrayLike<number> {
  if (!isList(values)) throw new InputError(`${name} must be an array of numbers, not ${show(values)}`);
  if (size !== undefined) checkLength(values, name, size);
  if (values instanceof Int8Array || values instanceof Uint8Array) return;
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) checkFinite(values[i], `${name}[${i}]`);
}

function rowsOf(matrix: unknown, name: string): ArrayLike<number>[] {
  if (!isList(matrix)) throw new InputError(`${name} must be a matrix, such as an array of rows, not ${show(matrix)}`);
  const rows: unknown[] = Array.isArray(matrix) ? matrix : splitIntoRows(matrix as Float64Array, name);
  checkVariableCount(rows.length, `${name} row`);
  for (let i = 0; i < rows.length; i++) checkNumbers(rows[i], `${name}[${i}]`, rows.length);
  return rows as ArrayLike<number>[];
}

function splitIntoRows(values: Float64Array, name: string): Float64Array[] {
  const size = Math.sqrt(values.length);
  if (!Number.isInteger(size)) throw new InputError(`${name} has ${values.length} values, which make no square matrix`);
  return Array.from({ length: size }, (_, i) => values.subarray(i * size, (i + 1) * size));
}

function asymmetry(name: string, i: number, j: number, weight: number, mirrored: number): never {
  throw new InputError(
    `${name} must be symmetric, but ${name}[${i}][${j}] is ${weight} and ${name}[${j}][${i}] is ${mirrored}`,
  );
}

/** Rows and columns are taken in squares of this side, which stay in the cache. */
const SQUARE = 64;

/** Undefined if the weights are too varied. */
function codeRows(rows: readonly ArrayLike<number>[], name: string, rule: MergeRule): PairWeights | undefined {
  const size = rows.length;
  const edges = new CodedEdges(size);
  const addSquare = (top: number, left: number): void => {
    for (let i = top; i < Math.min(size, top + SQUARE); i++) {
      for (let j = Math.max(left, i + 1), row = rows[i], end = Math.min(size, left + SQUARE); j < end; j++) {
        const weight = rule.mirror(row[j], rows[j][i]) ?? asymmetry(name, i, j, row[j], rows[j][i]);
        if (weight !== 0) edges.add(i, j, rule === LINKS ? 1 : weight, 0);
      }
    }
  };
  try {
    for (let top = 0; top < size; top += SQUARE) for (let left = top; left < size; left += SQUARE) addSquare(top, left);
  } catch (error) {
    if (error instanceof NotCodable) return undefined;
    throw error;
  }
  return { ...edges.merge(), diagonal: Float64Array.from(rows, (row, i) => row[i]) };
}

function mergeRows(rows: readonly ArrayLike<number>[], name: string, rule: MergeRule): PairWeights {
  const size = rows.length;
  const pairs = pairsAmong(size);
  const coded = pairs > MANY_PAIRS && codeRows(rows, name, rule);
  if (coded) return coded;
  if (size > MAX_DENSE_SIZE) {
    const limit = `with more than three different weights, a dense ${name} has at most ${count(MAX_DENSE_SIZE, "row")}`;
    throw new InputError(`${limit}, not ${size}: give it as { size, entries }`);
  }
  const writer = new PairWriter(size, pairs);
  for (const [i, row] of rows.entries()) {
    for (let j = i + 1; j < size; j++) {
      writer.add(j, rule.mirror(row[j], rows[j][i]) ?? asymmetry(name, i, j, row[j], rows[j][i]));
    }
    writer.endRow();
  }
  return writer.finish(Float64Array.from(rows, (row, i) => row[i]));
}

function copySparseMathjs(matrix: SparseMathjsMatrix, name: string, rule: MergeRule): PairWeights {
  const [size, columns] = matrix.size();
  if (size !== columns) throw new InputError(`${name} must be square, not ${size} by ${columns}`);
  checkVariableCount(size, `${name} row`);
  const entries = new Entries();
  matrix.forEach((value, [i, j]) => {
    checkFinite(value, `${name}[${i}][${j}]`);
    entries.add(i, j, value, 0);
  }, true);
  return entries.merge(size, rule, ({ row, column, weight, earlier }) => asymmetry(name, row, column, weight, earlier));
}

function copySparseList(list: SparseList, name: string, givenLabels: unknown, rule: MergeRule): LabelledPairs {
  checkKeys(list, `a sparse ${name}`, ["size", "entries"]);
  checkVariableCount(list.size, `${name} row`);
  const labels = copyLabels(givenLabels, "labels", list.size);
  const form = { name: `${name}.entries`, labels, lengths: [3], item: "[i, j, weight]", allowsDiagonal: true };
  // A list of a symmetric matrix need not name each pair twice.
  return { labels, pairs: copyList(list.entries, form, rule === SYMMETRIC ? EDGES : rule) };
}
