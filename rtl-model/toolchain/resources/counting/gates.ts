/** Bitwise logic. A tree of gates, each read only by the next, is packed into LUTs as a whole. */
import { onesIn, unsignedTop } from "../graph/bit-range.js";
import type { Cell } from "../graph/cell.js";
import { GATES_PER_LUT, type Mapping, MUXES_PER_LUT } from "./mapping.js";

/** Up to three gates, or a multiplexer and a gate, have four inputs. */
const SMALL_LUT = 3 / GATES_PER_LUT;
const ROUNDING = 1e-9;

export function isGate({ kind }: Cell): boolean {
  return kind === "and" || kind === "or" || kind === "xor" || kind === "not" || kind === "mux";
}

/** `gates` are in settling order. */
export function mapGates(mapping: Mapping, gates: readonly Cell[]): void {
  // For one lane of the tree that ends at each cell: the LUTs that its gates would fill, and its bits that have any.
  const filled = new Float64Array(mapping.delayNs.length);
  const busyBits = new Uint32Array(mapping.delayNs.length);
  for (const cell of gates) {
    const { index } = cell;
    const bits = cell.kind === "mux" ? muxBits(cell) : gateBits(cell);
    const choosing = cell.kind === "mux" ? Math.min(bits, sharedBits(cell, cell.operands[1], cell.operands[2])) : 0;
    filled[index] += choosing / MUXES_PER_LUT + (bits - choosing) / GATES_PER_LUT;
    busyBits[index] = Math.max(busyBits[index], bits);
    if (busyBits[index] === 0) continue;

    const reader = cell.onlyReader;
    if (reader && joinsTreeOf(reader, cell)) {
      filled[reader.index] += filled[index];
      busyBits[reader.index] = Math.max(busyBits[reader.index], busyBits[index]);
      continue;
    }
    const perBit = filled[index] / busyBits[index];
    const luts = cell.lanes * busyBits[index] * Math.ceil(perBit - ROUNDING);
    mapping.addLogic(cell, perBit <= SMALL_LUT + ROUNDING ? "smallLut" : "fullLut", luts);
    // Part of a level for part of a LUT, since a mapper copies small gates into their readers to save time.
    mapping.addDelay(cell, Math.log2(1 + MUXES_PER_LUT * perBit) / 2);
  }
}

function joinsTreeOf(reader: Cell, gate: Cell): boolean {
  const steersMany = reader.kind === "mux" && reader.operands[0] === gate && reader.width > 1;
  return isGate(reader) && reader.lanes === gate.lanes && !steersMany;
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

function muxBits(cell: Cell): number {
  const [select, a, b] = cell.operands;
  if (select.isConstant || (a.isConstant && b.isConstant)) return 0;
  // A flip-flop's own synchronous input loads a constant, unless an asynchronous reset has taken it.
  const reader = cell.onlyReader;
  const loads =
    reader !== undefined && reader.part.cycles > 0 && !reader.part.hasAsyncReset && reader.operands[0] === cell;
  if (loads && select.lanes === 1 && cell.width > 1 && (a.isConstant || b.isConstant)) return 0;
  return Math.min(cell.width, flippedBits(a, b), flippedBits(b, a));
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
