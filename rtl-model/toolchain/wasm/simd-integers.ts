/**
 * Integer arithmetic in SIMD registers that puts off masking and sign extension until they change something. Each value
 * carries the span of the whole numbers that its lanes stand for, so an adder tree that grows a bit a level is bare adds.
 */
import type { Operation } from "../netlist/operators.js";
import { isSigned, type SignalType } from "../../support/numbers/types.js";
import { integerRange } from "../../support/numbers/values.js";
import { signExtend, simdOperation } from "./operations.js";
import type { Held, SimdWriter, Span } from "./simd-writer.js";
import { i32x4 } from "./units.js";

type Ends = readonly [least: number, most: number];

/** An expression, and the numbers that it may give modulo 2^32. */
type Spanned = readonly [code: string, ends: Ends];

function endsOf({ span }: Held, { width }: SignalType): Ends {
  return span ? [span.least, span.most] : [0, 2 ** width - 1];
}

/** The lanes as the numbers that the type takes them for. */
function asNumbers(writer: SimdWriter, value: Held, type: SignalType): Spanned {
  const [least, most] = integerRange(type).map(Number);
  const ends = endsOf(value, type);
  if (ends[0] >= least && ends[1] <= most) return [value.code, ends];
  return [isSigned(type) ? signExtend(i32x4, value.code, type) : writer.exact(value).code, [least, most]];
}

function slice(writer: SimdWriter, { type, low, operands }: Operation, value: Held): Spanned {
  const from = operands[0].type;
  if (low === 0 && type.width <= from.width) return [value.code, endsOf(value, from)];
  const [code, [least, most]] = asNumbers(writer, value, from);
  const shifted = i32x4.shift(isSigned(from) ? "shr_s" : "shr_u", code, low);
  return [shifted, [Math.floor(least / 2 ** low), Math.floor(most / 2 ** low)]];
}

function hull(numbers: readonly number[]): Ends {
  return [Math.min(...numbers), Math.max(...numbers)];
}

function spanned(writer: SimdWriter, operation: Operation, inputs: readonly Held[]): Spanned | undefined {
  const { operator, operands } = operation;
  const [a, b, c] = inputs.map((input, k) => endsOf(input, operands[k].type));
  const arithmetic = (ends: Ends): Spanned => [i32x4.apply(operator, inputs[0].code, inputs[1].code), ends];
  switch (operator) {
    case "add":
      return arithmetic([a[0] + b[0], a[1] + b[1]]);
    case "sub":
      return arithmetic([a[0] - b[1], a[1] - b[0]]);
    case "mul":
      return arithmetic(hull(a.flatMap((x) => b.map((y) => x * y))));
    case "slice":
      return slice(writer, operation, inputs[0]);
    case "mux":
      return [
        simdOperation(operation, [writer.exact(inputs[0]).code, inputs[1].code, inputs[2].code]),
        hull([...b, ...c]),
      ];
    default:
      return undefined;
  }
}

/** Undefined for an operation that needs exact operands anyway. */
export function looseInteger(
  writer: SimdWriter,
  operation: Operation,
  inputs: readonly Held[],
): { code: string; span: Span } | undefined {
  if ([operation, ...operation.operands].some(({ type }) => type.kind === "float")) return undefined;
  const result = spanned(writer, operation, inputs);
  if (!result) return undefined;
  const [code, [least, most]] = result;
  return { code, span: { least, most, width: operation.type.width } };
}
