/** The netlist's operators as WebAssembly text. A lane is held as its bits, zero above its width. */
import { allOnes } from "../../support/basics/numbers.js";
import { isFloatOperation, type Operation } from "../netlist/operators.js";
import { isSigned, type SignalType } from "../../support/numbers/types.js";
import { conversionFunction } from "./conversion-functions.js";
import { i32, i32x4, i64, scalarUnit, type Unit } from "./units.js";

type UnitFor = (width: number) => Unit;

function wrap(unit: Unit, value: string, width: number): string {
  return width === unit.width ? value : unit.apply("and", value, unit.constant(allOnes(width)));
}

function move(value: string, from: Unit, to: Unit): string {
  if (from === to) return value;
  return to === i64 ? `(i64.extend_i32_u ${value})` : `(i32.wrap_i64 ${value})`;
}

/** Puts the sign bit at the top, where signed instructions look for it. */
function alignTop(unit: Unit, value: string, { width }: SignalType): string {
  return unit.shift("shl", value, unit.width - width);
}

export function signExtend(unit: Unit, value: string, type: SignalType, thenDrop = 0): string {
  return unit.shift("shr_s", alignTop(unit, value, type), unit.width - type.width + thenDrop);
}

function slice({ type, low, operands }: Operation, value: string, unitFor: UnitFor): string {
  const from = operands[0].type;
  const work = unitFor(Math.max(from.width, type.width));
  const result = unitFor(type.width);
  const moved = move(value, unitFor(from.width), work);
  const extendsSign = isSigned(from) && low + type.width > from.width;
  const shifted = extendsSign ? signExtend(work, moved, from, low) : work.shift("shr_u", moved, low);
  const fitted = move(shifted, work, result);
  return extendsSign || from.width - low > type.width ? wrap(result, fitted, type.width) : fitted;
}

/** The operators that read alike on scalar and SIMD units. */
function integerOperation(operation: Operation, [a, b]: readonly string[], unitFor: UnitFor): string {
  const { operator, type, operands } = operation;
  const first = operands[0].type;
  const unit = unitFor(first.width);
  switch (operator) {
    case "add":
    case "sub":
    case "mul":
      return wrap(unit, unit.apply(operator, a, b), type.width);
    case "and":
    case "or":
    case "xor":
      return unit.apply(operator, a, b);
    case "not":
      return unit.apply("xor", a, unit.constant(allOnes(type.width)));
    case "eq":
      return unit.compare("eq", a, b);
    case "lt":
    case "le":
      if (!isSigned(first)) return unit.compare(`${operator}_u`, a, b);
      return unit.compare(`${operator}_s`, alignTop(unit, a, first), alignTop(unit, b, first));
    case "slice":
      return slice(operation, a, unitFor);
    case "concat": {
      const result = unitFor(type.width);
      const lowWidth = operands[1].type.width;
      const high = result.shift("shl", move(a, unit, result), lowWidth);
      return result.apply("or", high, move(b, unitFor(lowWidth), result));
    }
    default:
      throw new Error(`${operator} is not an integer operation`);
  }
}

/** WebAssembly takes shift amounts modulo the unit's width; the netlist shifts everything out. */
function shift({ operator, type, operands }: Operation, value: string, by: string): string {
  const unit = scalarUnit(type.width);
  const amountUnit = scalarUnit(operands[1].type.width);
  const amount = move(by, amountUnit, unit);
  const inRange = amountUnit.compare("lt_u", by, amountUnit.constant(unit.width));
  if (operator === "shr" && isSigned(type)) {
    const limited = `(select ${amount} ${unit.constant(unit.width - 1)} ${inRange})`;
    return wrap(unit, unit.apply("shr_s", signExtend(unit, value, type), limited), type.width);
  }
  const shifted = wrap(unit, unit.apply(operator === "shl" ? "shl" : "shr_u", value, amount), type.width);
  return `(select ${shifted} ${unit.constant(0)} ${inRange})`;
}

/** WebAssembly traps on a divisor of 0 and on the most negative number over −1. For both, the quotient is the product. */
function divide({ operator, type }: Operation, dividend: string, divisor: string): string {
  const unit = scalarUnit(type.width);
  const [a, b] = [dividend, divisor].map((value) => (isSigned(type) ? signExtend(unit, value, type) : value));
  const isSafe = isSigned(type)
    ? unit.compare("gt_u", unit.apply("add", b, unit.constant(1)), unit.constant(1))
    : unit.compare("ne", b, unit.constant(0));
  const result = unit.apply(`${operator}_${isSigned(type) ? "s" : "u"}`, a, b);
  const otherwise = operator === "div" ? unit.apply("mul", a, b) : unit.constant(0);
  return wrap(unit, `(if (result ${unit.name}) ${isSafe} (then ${result}) (else ${otherwise}))`, type.width);
}

/** One lane. Operands may be used more than once, so they must have no effects. */
export function scalarOperation(operation: Operation, operands: readonly string[]): string {
  const [a, b, c] = operands;
  const { type } = operation.operands[0];
  switch (operation.operator) {
    case "mux":
      return `(select ${b} ${c} ${a})`;
    case "shl":
    case "shr":
      return shift(operation, a, b);
    case "div":
    case "rem":
      return divide(operation, a, b);
    case "fconvert":
      return `(call ${conversionFunction(type, operation.type)} ${a})`;
    case "toFloat": {
      const converted = isSigned(type) ? `(f32.convert_i32_s ${signExtend(i32, a, type)})` : `(f32.convert_i32_u ${a})`;
      return `(i32.reinterpret_f32 ${converted})`;
    }
    default:
      if (isFloatOperation(operation)) return `(call $${operation.operator} ${a} ${b})`;
      return integerOperation(operation, operands, scalarUnit);
  }
}

/** Four lanes of at most 32 bits. Float comparisons need flushed operands; `SimdWriter` does float arithmetic. */
export function simdOperation(operation: Operation, operands: readonly string[]): string {
  const [a, b, c] = operands;
  const { type } = operation.operands[0];
  if (operation.operator === "mux") return i32x4.apply("bitselect", b, c, i32x4.apply("neg", a));
  if (operation.operator === "toFloat") {
    return isSigned(type) ? `(f32x4.convert_i32x4_s ${signExtend(i32x4, a, type)})` : `(f32x4.convert_i32x4_u ${a})`;
  }
  if (!isFloatOperation(operation)) return integerOperation(operation, operands, () => i32x4);
  return i32x4.shift("shr_u", `(f32x4.${operation.operator.slice(1)} ${a} ${b})`, 31);
}
