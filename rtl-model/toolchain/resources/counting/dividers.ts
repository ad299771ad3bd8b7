/** Division as a restoring array: for each bit of the quotient, a row that subtracts the divisor if it can. */
import { onesIn, sum } from "../../../support/basics/numbers.js";
import { integerOf } from "../../../support/numbers/values.js";
import { unsignedTop } from "../graph/bit-range.js";
import type { Cell } from "../graph/cell.js";
import { mayBeNegative } from "../graph/known-bits.js";
import type { Mapping } from "./mapping.js";

function magnitudeBits(cell: Cell): number {
  return mayBeNegative(cell) ? cell.bits.high : unsignedTop(cell.bits, cell.part.type.width);
}

function isPowerOfTwo({ value, part }: Cell): boolean {
  if (value === undefined) return false;
  const divisor = integerOf(part.type, value);
  return onesIn(divisor < 0n ? -divisor : divisor) === 1;
}

export function mapDivider(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const isShift = isPowerOfTwo(b);
  const addChain = (kind: "smallLut" | "carryBit", count: number, bits: number, levels = 1): void => {
    mapping.addLogic(cell, kind, cell.lanes * Math.ceil(count));
    mapping.addDelay(cell, levels, bits);
  };
  // A result that may be negative is rounded up after a shift, and negated after an array.
  if (mayBeNegative(a) || (cell.kind === "div" && mayBeNegative(b))) {
    addChain(isShift ? "carryBit" : "smallLut", cell.high, cell.high);
  }
  if (isShift) return;

  const negated = [a, b].filter((operand) => !operand.isConstant && mayBeNegative(operand)).map(magnitudeBits);
  if (negated.length > 0) addChain("smallLut", sum(negated), Math.max(...negated));
  // Row k works on the dividend's top k bits. The quotient's low bits come last, and may not be needed.
  const rows = magnitudeBits(a) - (cell.kind === "div" && !mayBeNegative(cell) ? cell.low : 0);
  const bits = (rows * (rows + 1)) / 2;
  const { constant, signal, levels } = mapping.fabric.divider;
  addChain("smallLut", bits * (b.isConstant ? constant : signal), bits, levels * rows);
}
