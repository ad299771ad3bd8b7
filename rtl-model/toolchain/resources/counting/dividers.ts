/** Division as a restoring array: for each bit of the quotient, a row that subtracts the divisor if it can. */
import { integerOf } from "../../../support/numbers/values.js";
import { bitLength, onesIn, unsignedTop } from "../graph/bit-range.js";
import type { Cell } from "../graph/cell.js";
import { mayBeNegative } from "../graph/known-bits.js";
import type { Mapping } from "./mapping.js";

/** For each bit of a row: to compare, to subtract and to choose. A constant divisor leaves only the choice. */
const LUTS_PER_BIT = { signal: 2.5, constant: 1 };

function magnitudeBits(cell: Cell): number {
  return mayBeNegative(cell) ? cell.bits.high : unsignedTop(cell.bits, cell.part.type.width);
}

export function mapDivider(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const aBits = magnitudeBits(a);
  const divisor = b.value === undefined ? undefined : integerOf(b.part.type, b.value);
  const size = divisor !== undefined && divisor < 0n ? -divisor : divisor;
  const addChain = (luts: number, bits: number): void => {
    mapping.addLogic(cell, "smallLut", cell.lanes * Math.ceil(luts));
    mapping.addDelay(cell, 1, bits);
  };
  const isResultSigned = mayBeNegative(a) || (cell.kind === "div" && mayBeNegative(b));
  if (isResultSigned) addChain(cell.high, cell.high);
  // A power of two leaves a shift or a mask.
  if (size !== undefined && onesIn(size) <= 1) return;

  const bBits = size === undefined ? magnitudeBits(b) : bitLength(size);
  const negated = [a, b].filter((operand) => !operand.isConstant && mayBeNegative(operand)).map(magnitudeBits);
  if (negated.length > 0) addChain(negated[0] + (negated[1] ?? 0), Math.max(...negated));
  // Row k works on the dividend's top k bits, of which no more are left than the divisor has, and one.
  const lastRow = cell.kind === "div" ? aBits - cell.low : aBits;
  for (let row = size === undefined ? 1 : bBits; row <= lastRow; row++) {
    const bits = Math.min(row, bBits + 1);
    addChain(bits * (b.isConstant ? LUTS_PER_BIT.constant : LUTS_PER_BIT.signal), bits);
    if (!b.isConstant) mapping.addDelay(cell, 1);
  }
}
