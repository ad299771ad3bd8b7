/** Integer and fixed-point operators, each as wide as its operands are before extension. */
import { onesIn } from "../../../support/basics/numbers.js";
import type { Cell } from "../graph/cell.js";
import { mayBeNegative } from "../graph/known-bits.js";
import type { Fabric } from "./fabrics.js";
import { isGate } from "./gates.js";
import type { Mapping } from "./mapping.js";

/** A factor of up to this many bits, or a constant with up to this many ones, is cheaper as a row of adders. */
const MOST_ROWS_IN_LOGIC = 3;

/** A wider shifter has too many multiplexers to be counted one by one. */
const WIDEST_SHIFTER_AS_GATES = 1024;

export function significantBits({ bits }: Cell): number {
  return bits.high - bits.low;
}

export function timeAdder(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  if (b.value === 0n || (a.value === 0n && cell.kind === "add")) return;
  // Below the second operand's lowest bit the first passes through.
  const low = cell.kind === "add" ? Math.max(a.bits.low, b.bits.low) : b.bits.low;
  const levels = cell.kind === "sub" && needsInverters(mapping, b) ? 2 : 1;
  mapping.addDelay(cell, levels, Math.max(0, cell.high - low));
}

/** A bare carry chain subtracts what has been inverted, by the LUTs that make it or else by LUTs of its own. */
function needsInverters({ fabric }: Mapping, operand: Cell): boolean {
  return fabric.hasBareCarry && !operand.isConstant && !(isGate(operand.driver) && operand.driver.readers === 1);
}

function comparedBits({ operands: [a, b] }: Cell): number {
  return Math.max(a.isConstant ? 0 : significantBits(a), b.isConstant ? 0 : significantBits(b));
}

/** Whether it is a subtraction on a bare carry chain. */
export function isBareComparison({ hasBareCarry, inputs }: Fabric, cell: Cell): boolean {
  return hasBareCarry && cell.kind !== "eq" && comparedBits(cell) > inputs;
}

export function timeComparator(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const inputs = a.isConstant
    ? decidingBits(cell, b, a)
    : b.isConstant
      ? decidingBits(cell, a, b)
      : significantBits(a) + significantBits(b);
  if (inputs <= 1) return;
  const { fabric } = mapping;
  if (isBareComparison(fabric, cell)) {
    mapping.addDelay(cell, 1.5, comparedBits(cell));
  } else if (cell.kind === "eq" || inputs <= fabric.inputs || a.isConstant || b.isConstant) {
    mapping.addDelay(cell, Math.log(inputs) / Math.log(fabric.inputs));
  } else {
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

export function isWideShifter({ part }: Cell): boolean {
  return part.type.width > WIDEST_SHIFTER_AS_GATES;
}

/** A barrel shifter, of which only the multiplexers behind the needed bits are built. */
export function mapShifter(mapping: Mapping, cell: Cell): void {
  const [value, amount] = cell.operands;
  if (amount.isConstant) return;
  const span = cell.kind === "shl" ? cell.high : significantBits(value);
  const stages = Math.min(significantBits(amount), Math.ceil(Math.log2(span + 1)));
  mapping.addDelay(cell, value.isConstant ? 1 : Math.ceil(mapping.muxLevels(2 ** stages)));
  if (!isWideShifter(cell)) return;
  let muxes = 0;
  for (let stage = 0; stage < stages; stage++) muxes += Math.min(span, cell.width * 2 ** stage);
  // A shifted constant is a function of the amount alone.
  const luts = value.isConstant ? cell.width : Math.max(cell.width, muxes * mapping.fabric.shifter);
  mapping.addLogic(cell, "fullLut", cell.lanes * Math.ceil(luts));
}

export function mapMultiplier(mapping: Mapping, cell: Cell): void {
  const [a, b] = cell.operands;
  const [aBits, bBits] = cell.operands.map((operand) => Math.min(significantBits(operand), cell.high - cell.bits.low));
  const [aRows, bRows] = [rowsFor(a, aBits), rowsFor(b, bBits)];
  const rows = Math.min(aRows, bRows);
  const [factor, rowBits] = aRows <= bRows ? [a, bBits] : [b, aBits];
  if (mapping.device.multipliers.modes.length === 0 && rows > 1) {
    return addArray(mapping, cell, rows, rowBits, factor.isConstant);
  }
  if (rows > MOST_ROWS_IN_LOGIC) {
    addProduct(mapping, cell, aBits, bBits);
    mapping.absorbStages(cell, mapping.device.multipliers.stages);
    return;
  }
  const luts = rowBits * (factor.isConstant ? rows - 1 : rows);
  mapping.addLogic(cell, "smallLut", cell.lanes * luts);
  if (luts > 0) mapping.addDelay(cell, rows, rows > 1 ? cell.high : 0);
}

function rowsFor({ value, bits }: Cell, width: number): number {
  return value === undefined ? width : onesIn(BigInt.asUintN(bits.high, value));
}

/** A product without DSP blocks: a tree of full adders, of two LUTs each, and a carry chain. */
function addArray(mapping: Mapping, cell: Cell, rows: number, rowBits: number, isConstant: boolean): void {
  const isInteger = cell.kind === "mul";
  const dropped = isInteger ? Math.max(0, rows + rowBits - (cell.high - cell.bits.low)) : 0;
  const terms = rows * rowBits - (dropped * (dropped - 1)) / 2;
  // Yosys extends a signed factor to the product's width.
  const extension = isInteger && cell.operands.some(mayBeNegative) ? 1.15 : 1;
  const luts = isConstant ? 2 * (terms - rowBits) : 2.5 * terms;
  mapping.addLogic(cell, "smallLut", cell.lanes * luts * extension);
  mapping.addDelay(cell, 2 + Math.log(rows / 2) / Math.log(3 / 2), (2 / 3) * (rows + rowBits));
}

/** Tiles a product in each lane with the device's multipliers, and sums the tiles in logic. */
export function addProduct(mapping: Mapping, cell: Cell, aBits: number, bBits: number): void {
  const { modes, delayNs } = mapping.device.multipliers;
  if (modes.length === 0) return addArray(mapping, cell, Math.min(aBits, bBits), Math.max(aBits, bBits), false);
  const [aSign, bSign] = cell.operands.map((factor) => Number(cell.kind !== "mul" || !mayBeNegative(factor)));
  let [blocks, tiles, sumBits] = [Infinity, 1, 0];
  for (const { a, b, perBlock, step } of modes) {
    // Ports that are signed need a further bit for a factor that is not.
    const pieces = (bits: number, sign: number, port: number): number =>
      step ? 1 + Math.max(0, Math.ceil((bits + sign - port) / step)) : Math.ceil(bits / port);
    const count = Math.min(
      pieces(aBits, aSign, a) * pieces(bBits, bSign, b),
      pieces(aBits, aSign, b) * pieces(bBits, bSign, a),
    );
    if (count / perBlock < blocks || (count / perBlock === blocks && count < tiles)) {
      // However wide the factors, a tile adds only its own product to the sum.
      const factorBits = Math.max(aBits, bBits);
      const tileBits = factorBits > 64 ? a + b : step ? Math.min(a + b, (aBits + bBits) * 0.6) : factorBits;
      [blocks, tiles, sumBits] = [count / perBlock, count, (count - 1) * tileBits];
    }
  }
  mapping.billOf(cell).dsp += cell.lanes * blocks;
  mapping.addLogic(cell, "smallLut", cell.lanes * sumBits);
  mapping.delayNs[cell.index] += delayNs;
  if (tiles > 1) mapping.addDelay(cell, Math.ceil(Math.log2(tiles)), aBits + bBits);
}
