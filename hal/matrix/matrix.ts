/** J on the host, in whichever form takes least room. All are plain data, so they can go to other threads. */
import { bytesOf } from "../../rtl-model/support/basics/bytes.js";
import { type BitPlanes, codeCounts, decodeRow, nonZeroColumns } from "./bit-planes.js";

interface DenseMatrix {
  readonly form: "dense";
  readonly size: number;
  /** Row by row. */
  readonly values: Float32Array;
}

export interface SparseMatrix {
  readonly form: "sparse";
  readonly size: number;
  /** Row i has the entries from `starts[i]` up to `starts[i + 1]`, in ascending columns. None is on the diagonal. */
  readonly starts: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float32Array;
}

export interface CodedMatrix extends BitPlanes {
  readonly form: "coded";
  /** What each code stands for off the diagonal. */
  readonly values: Float32Array;
}

/** Changing `values` one by one gives a matrix of the same form, as long as 0 stays 0. */
export type CouplingMatrix = DenseMatrix | SparseMatrix | CodedMatrix;

/** All but some zeros of a matrix, with how often each occurs if that is not once. */
export interface ValueCounts {
  readonly values: Float32Array;
  readonly counts?: readonly number[];
}

export function valueCountsOf(matrix: CouplingMatrix): ValueCounts {
  if (matrix.form !== "coded") return { values: matrix.values };
  const counts = codeCounts(matrix);
  return { values: matrix.values.filter((_, code) => counts[code] > 0), counts: counts.filter((count) => count > 0) };
}

/** A row's entries in ascending columns. Zeros may be left out. */
export interface Row {
  readonly columns: Uint32Array;
  readonly values: Float32Array;
}

/** Each row that it gives holds until the next is asked for. */
export function rowsOf(matrix: CouplingMatrix): (row: number) => Row {
  const { size, values } = matrix;
  if (matrix.form === "sparse") {
    const { starts, columns } = matrix;
    return (row) => ({
      columns: columns.subarray(starts[row], starts[row + 1]),
      values: values.subarray(starts[row], starts[row + 1]),
    });
  }
  const columns = new Uint32Array(size).map((_, column) => column);
  if (matrix.form === "dense") return (row) => ({ columns, values: values.subarray(row * size, (row + 1) * size) });
  const decoded = new Float32Array(size);
  if (values.length === 2 && Object.is(values[0], 0)) {
    decoded.fill(values[1]);
    return (row) => {
      const count = nonZeroColumns(matrix, row, columns);
      return { columns: columns.subarray(0, count), values: decoded.subarray(0, count) };
    };
  }
  return (row) => ({ columns, values: decodeRow(matrix, row, values, decoded) });
}

export function diagonalOf({ form, size, values }: CouplingMatrix): number[] {
  return Array.from({ length: size }, (_, spin) => (form === "dense" ? values[spin * (size + 1)] : 0));
}

export function toDense(matrix: CouplingMatrix): Float32Array {
  if (matrix.form === "dense") return matrix.values;
  const { size } = matrix;
  const [dense, rowAt] = [new Float32Array(size * size), rowsOf(matrix)];
  for (let row = 0; row < size; row++) {
    const { columns, values } = rowAt(row);
    for (let k = 0; k < columns.length; k++) dense[row * size + columns[k]] = values[k];
  }
  return dense;
}

type MatrixArray = Float32Array | Uint32Array | Int32Array;

export function partsOf(matrix: CouplingMatrix): MatrixArray[] {
  if (matrix.form === "dense") return [matrix.values];
  return [matrix.values, ...(matrix.form === "sparse" ? [matrix.starts, matrix.columns] : matrix.planes)];
}

/** The same matrix on copies of its parts. */
export function copyMatrix(
  matrix: CouplingMatrix,
  copy: <Kind extends MatrixArray>(part: Kind) => Kind,
): CouplingMatrix {
  const values = copy(matrix.values);
  if (matrix.form === "dense") return { ...matrix, values };
  if (matrix.form === "coded") return { ...matrix, values, planes: matrix.planes.map(copy) };
  return { ...matrix, values, starts: copy(matrix.starts), columns: copy(matrix.columns) };
}

/** Bit for bit and in the same form. Parts that the two share are not read. */
export function sameMatrix(a: CouplingMatrix, b: CouplingMatrix): boolean {
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return (
    a.form === b.form &&
    a.size === b.size &&
    ours.length === theirs.length &&
    ours.every((part, k) => part === theirs[k] || bytesOf(part).equals(bytesOf(theirs[k])))
  );
}
