/** The delays of bitwise logic. A tree of gates, each read only by the next, is timed as a whole. */
import { onesIn } from "../../../support/basics/numbers.js";
import { unsignedTop } from "../graph/bit-range.js";
import type { Cell } from "../graph/cell.js";
import type { Mapping } from "./mapping.js";

export function isGate({ kind }: Cell): boolean {
  return kind === "and" || kind === "or" || kind === "xor" || kind === "not" || kind === "mux";
}

/** `gates` are in settling order. */
export function timeGates(mapping: Mapping, gates: readonly Cell[]): void {
  const { inputs, muxes } = mapping.fabric;
  // For one lane of the tree that ends at each cell: the LUTs that its gates would fill, and its bits that have any.
  const filled = new Float64Array(mapping.delayNs.length);
  const busyBits = new Uint32Array(mapping.delayNs.length);
  for (const cell of gates) {
    const { index } = cell;
    const bits = cell.kind === "mux" ? muxBits(mapping, cell) : gateBits(cell);
    const choosing = cell.kind === "mux" ? Math.min(bits, sharedBits(cell, cell.operands[1], cell.operands[2])) : 0;
    filled[index] += choosing / muxes + (bits - choosing) / (inputs - 1);
    busyBits[index] = Math.max(busyBits[index], bits);
    if (busyBits[index] === 0) continue;

    const reader = treeAfter(cell);
    if (reader) {
      filled[reader.index] += filled[index];
      busyBits[reader.index] = Math.max(busyBits[reader.index], busyBits[index]);
      continue;
    }
    const perBit = filled[index] / busyBits[index];
    // Part of a level for part of a LUT, since a mapper copies small gates into their readers to save time.
    mapping.addDelay(cell, mapping.muxLevels(1 + muxes * perBit));
  }
}

/** The gate that alone reads this one, bit for bit. */
function treeAfter(gate: Cell): Cell | undefined {
  let last = gate;
  while (last.onlyReader?.isWiring && last.onlyReader.width === gate.width) last = last.onlyReader;
  const reader = last.onlyReader;
  if (!reader || !isGate(reader) || reader.lanes !== gate.lanes) return undefined;
  const steersMany = reader.kind === "mux" && reader.operands[0] === last && reader.width > 1;
  return steersMany ? undefined : reader;
}

/** The cell's bits in which both operands vary. */
function sharedBits(cell: Cell, a: Cell, b: Cell): number {
  if (a.isConstant || b.isConstant) return 0;
  const high = Math.min(cell.high, unsignedTop(a.bits, cell.high), unsignedTop(b.bits, cell.high));
  return Math.max(0, high - Math.max(cell.low, a.bits.low, b.bits.low));
}

/** An inverter, or a gate with a constant, goes into the LUT before or after it. */
function gateBits(cell: Cell): number {
  return cell.kind === "not" ? 0 : sharedBits(cell, cell.operands[0], cell.operands[1]);
}

function muxBits({ fabric }: Mapping, cell: Cell): number {
  const [select, a, b] = cell.operands;
  if (select.isConstant || (a.isConstant && b.isConstant)) return 0;
  if (fabric.hasBareCarry && (fitsInAdder(a, b) || fitsInAdder(b, a))) return 0;
  // A flip-flop's own synchronous input loads a constant, unless a reset that overrides the enable has taken it.
  const reader = cell.onlyReader;
  const isTaken = reader?.part.hasAsyncReset || (reader?.part.reset && reader.part.hasEnable);
  const loads = reader !== undefined && reader.part.cycles > 0 && !isTaken && reader.operands[0] === cell;
  const bits = loads && cell.width > 1 ? sharedBits(cell, a, b) : cell.width;
  return Math.min(bits, flippedBits(a, b), flippedBits(b, a));
}

/** Beside a bare carry, the LUT of a sum has an input to spare for the select, and two if it adds a constant. */
function fitsInAdder({ driver: sum }: Cell, other: Cell): boolean {
  if ((sum.kind !== "add" && sum.kind !== "sub") || sum.readers > 1) return false;
  return other.isConstant || sum.operands.some((term) => term.isConstant || term.driver === other.driver);
}

/** The levels of trees over lanes or bits, as `reduceLanes` makes: each has two halves, which the next level merges. */
export function halvedAmong(gates: readonly Cell[]): Set<Cell> {
  const halved = new Set<Cell>();
  for (const { kind, operands, width, lanes } of gates) {
    if (kind === "mux" || kind === "not" || !operands[0].isWiring || !operands[1].isWiring) continue;
    const { driver } = operands[0];
    if (driver === operands[1].driver && 3 * width * lanes >= driver.width * driver.lanes) halved.add(driver);
  }
  return halved;
}

/** If `changed` is `original` with some bits inverted, as a negated float is, their number. */
function flippedBits(changed: Cell, original: Cell): number {
  const gate = underCasts(changed);
  const mask = gate.kind === "xor" ? gate.operands[1].value : undefined;
  return mask !== undefined && underCasts(gate.operands[0]) === underCasts(original) ? onesIn(mask) : Infinity;
}

function underCasts(cell: Cell): Cell {
  const isCast = cell.kind === "slice" && cell.part.type.width === cell.operands[0].part.type.width;
  return isCast && cell.part.low === 0 ? underCasts(cell.operands[0]) : cell;
}
