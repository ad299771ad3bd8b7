/** Integer and fixed-point operators, each as wide as its operands are before extension. */
import { onesIn, unsignedTop } from "../graph/bit-range.js";
import type { Cell } from "../graph/cell.js";
import { GATES_PER_LUT, type Mapping, MUXES_PER_LUT } from "./mapping.js";

/** A factor of up to this many bits, or a constant with up to this many ones, is cheaper as a row of adders. */
const MOST_ROWS_IN_LOGIC = 3;

export function significantBits({ bits }: Cell): number {
  return bits.high - bits.low;
}

export function mapAdder(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  if (b.value === 0n || (a.value === 0n && cell.kind === "add")) return;
  // Below the second operand's lowest bit the first passes through.
  const low = cell.kind === "add" ? Math.max(a.bits.low, b.bits.low) : b.bits.low;
  const chain = Math.max(0, cell.high - low);
  const bothVary = Math.min(cell.high, unsignedTop(a.bits, cell.high), unsignedTop(b.bits, cell.high)) - low;
  const luts = a.isConstant || b.isConstant ? 0 : Math.max(0, bothVary);
  mapping.addLogic(cell, "smallLut", cell.lanes * luts);
  mapping.addLogic(cell, "carryBit", cell.lanes * (chain - luts));
  mapping.addDelay(cell, 1, chain);
}

export function mapComparator(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const inputs = a.isConstant
    ? decidingBits(cell, b, a)
    : b.isConstant
      ? decidingBits(cell, a, b)
      : significantBits(a) + significantBits(b);
  const luts = Math.ceil((inputs - 1) / GATES_PER_LUT);
  if (luts <= 0) return;
  if (cell.kind === "eq" || luts === 1 || a.isConstant || b.isConstant) {
    mapping.addLogic(cell, inputs <= 4 ? "smallLut" : "fullLut", cell.lanes * luts);
    mapping.addDelay(cell, Math.log(inputs) / Math.log(GATES_PER_LUT + 1));
  } else {
    mapping.addLogic(cell, "smallLut", cell.lanes * Math.ceil(inputs / 2));
    mapping.addDelay(cell, 1, inputs / 2);
  }
}

/** Against a limit such as 0x100 or 0xff, the low bits cannot change the order. */
function decidingBits({ kind, operands }: Cell, varying: Cell, { value }: Cell): number {
  const { low, high } = varying.bits;
  if (kind === "eq" || value === undefined) return high - low;
  const idle = (kind === "lt") === (operands[0] === varying) ? 0n : 1n;
  let lowest = 0;
  while (lowest < high && ((value >> BigInt(lowest)) & 1n) === idle) lowest++;
  return high - Math.max(low, lowest);
}

/** A barrel shifter, of which only the multiplexers behind the needed bits are built. */
export function mapShifter(mapping: Mapping, cell: Cell): void {
  const [value, amount] = cell.operands;
  if (amount.isConstant) return;
  const span = cell.kind === "shl" ? cell.high : significantBits(value);
  const stages = Math.min(significantBits(amount), Math.ceil(Math.log2(span + 1)));
  let muxes = 0;
  for (let stage = 0; stage < stages; stage++) muxes += Math.min(span, cell.width * 2 ** stage);
  // A shifted constant is a function of the amount alone.
  const luts = value.isConstant ? cell.width : Math.max(cell.width, muxes / MUXES_PER_LUT) + cell.width / 2;
  mapping.addLogic(cell, "fullLut", cell.lanes * Math.ceil(luts));
  mapping.addDelay(cell, value.isConstant ? 1 : Math.ceil(stages / 2));
}

export function mapMultiplier(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const [aBits, bBits] = cell.operands.map((operand) => Math.min(significantBits(operand), cell.high - cell.bits.low));
  const [aRows, bRows] = [rowsFor(a, aBits), rowsFor(b, bBits)];
  const rows = Math.min(aRows, bRows);
  if (rows > MOST_ROWS_IN_LOGIC) {
    addProduct(mapping, cell, aBits, bBits);
    mapping.absorbStages(cell, mapping.device.multipliers.stages);
    return;
  }
  const [factor, rowBits] = aRows <= bRows ? [a, bBits] : [b, aBits];
  const luts = rowBits * (factor.isConstant ? rows - 1 : rows);
  mapping.addLogic(cell, "smallLut", cell.lanes * luts);
  if (luts > 0) mapping.addDelay(cell, rows, rows > 1 ? cell.high : 0);
}

function rowsFor({ value, bits }: Cell, width: number): number {
  return value === undefined ? width : onesIn(BigInt.asUintN(bits.high, value));
}

/** Tiles a product in each lane with the device's multipliers, and sums the tiles in logic. */
export function addProduct(mapping: Mapping, cell: Cell, aBits: number, bBits: number): void {
  const { modes, delayNs } = mapping.device.multipliers;
  let [blocks, tiles, tileBits] = [Infinity, 1, 0];
  for (const { a, b, perBlock } of modes) {
    const count = Math.min(Math.ceil(aBits / a) * Math.ceil(bBits / b), Math.ceil(aBits / b) * Math.ceil(bBits / a));
    if (count / perBlock < blocks || (count / perBlock === blocks && count < tiles)) {
      [blocks, tiles, tileBits] = [count / perBlock, count, a + b];
    }
  }
  mapping.billOf(cell).dsp += cell.lanes * blocks;
  // However wide the factors, a tile adds only its own product to the sum.
  const factorBits = Math.max(aBits, bBits);
  mapping.addLogic(cell, "smallLut", cell.lanes * (tiles - 1) * (factorBits > 64 ? tileBits : factorBits));
  mapping.delayNs[cell.index] += delayNs;
  if (tiles > 1) mapping.addDelay(cell, Math.ceil(Math.log2(tiles)), aBits + bBits);
}
