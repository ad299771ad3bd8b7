/** Forward pass: folds constants, and finds the bits and lanes of each cell that can vary. */
import { evaluateOperation, type Operator } from "../../netlist/operators.js";
import { isSigned, vector } from "../../../support/numbers/types.js";
import {
  bitLength,
  bitRange,
  type BitRange,
  either,
  NO_BITS,
  rangeOfValues,
  signedTop,
  unsignedTop,
} from "./bit-range.js";
import { type Cell, type Circuit, NO_CELLS } from "./cell.js";

/** Starts from knowing nothing, so each sweep's facts are true, and sweeps until no more are found. */
export function findKnownBits({ cells }: Circuit): void {
  const learntAt = new Int32Array(cells.length);
  const visitedAt = new Int32Array(cells.length);
  for (let time = 1, learnt = true; learnt;) {
    learnt = false;
    for (const cell of cells) {
      let stale = visitedAt[cell.index] === 0;
      for (const operand of cell.operands) stale ||= learntAt[operand.index] >= visitedAt[cell.index];
      if (!stale) continue;
      visitedAt[cell.index] = ++time;
      if (!refine(cell)) continue;
      learntAt[cell.index] = time;
      learnt = true;
    }
  }
}

function refine(cell: Cell): boolean {
  const { kind, bits, distinctLanes } = cell;
  if (kind === "mux") bypassUnusedArm(cell);
  const found = rangeOf(cell);
  // Taking only what is tighter ends the sweeps.
  if (tightness(found) < tightness(bits)) cell.bits = found;
  cell.distinctLanes = distinctLanesOf(cell);
  fold(cell);
  return cell.bits !== bits || cell.kind !== kind || cell.distinctLanes !== distinctLanes;
}

function tightness({ low, high, extended }: BitRange): number {
  return 2 * (high - low) + Number(extended);
}

function bypassUnusedArm(cell: Cell): void {
  const [select, whenHigh, whenLow] = cell.operands;
  const sameArms = whenHigh === whenLow || (whenHigh.value !== undefined && whenHigh.value === whenLow.value);
  if (select.value === undefined && !sameArms) return;
  cell.becomeWire(select.value ? whenHigh : whenLow);
}

function fold(cell: Cell): void {
  const value = constantValue(cell);
  if (value === null) return;
  if (value !== undefined && cell.part.kind !== "constant") cell.bits = rangeOfValues(cell.part.type, [value]);
  if (value !== undefined) cell.distinctLanes = 1;
  cell.kind = "constant";
  cell.value = value;
  cell.operands = NO_CELLS;
}

/** `null` if the cell varies; `undefined` for a constant whose lanes differ. */
function constantValue(cell: Cell): bigint | undefined | null {
  const { kind, part, bits, operands } = cell;
  if (kind === "constant") return part.value;
  if (bits === NO_BITS) return 0n;
  const a = operands[0];
  if (kind === "input" || kind === "memory" || kind === "read") return null;
  if (kind === "register" || kind === "delay") {
    const isNeverEnabled = part.hasEnable && operands[1].value === 0n;
    return part.value !== undefined && (a.value === part.value || isNeverEnabled) ? part.value : null;
  }
  if (kind === "or" && part.type.width === 1 && (a.value === 1n || operands[1].value === 1n)) return 1n;
  for (const operand of operands) if (!operand.isConstant) return null;
  return valueFromConstants(cell);
}

function valueFromConstants({ kind, part, operands }: Cell): bigint | undefined {
  const [{ value: first }] = operands;
  if (kind === "wire" || kind === "gather") return operands.every(({ value }) => value === first) ? first : undefined;
  if (operands.some(({ value }) => value === undefined)) return undefined;
  const operation = {
    operator: kind as Operator,
    type: vector(1, part.type),
    low: part.low,
    operands: operands.map((operand) => operand.part),
  };
  const lanes = operands.map(({ value }) => [value!]);
  return evaluateOperation(operation, lanes)[0];
}

function rangeOf(cell: Cell): BitRange {
  const { part, operands } = cell;
  const { width } = part.type;
  const a = operands.length > 0 ? operands[0].bits : NO_BITS;
  const b = operands.length > 1 ? operands[1].bits : NO_BITS;
  switch (cell.kind) {
    case "wire":
      return a;
    case "register":
    case "delay":
      return either(width, a, part.bits);
    case "gather":
      return rangeOfAny(cell, NO_BITS, 0, 1);
    case "memory":
      return rangeOfAny(cell, part.bits, 1, 3);
    case "read":
      return b;
    case "mux":
      return either(width, b, operands[2].bits);
    case "or":
    case "xor":
      return either(width, a, b);
    case "and":
      if (a.extended && b.extended) return bitRange(width, Math.max(a.low, b.low), Math.max(a.high, b.high), true);
      return bitRange(width, Math.max(a.low, b.low), Math.min(unsignedTop(a, width), unsignedTop(b, width)));
    case "not":
      return bitRange(width, 0, signedTop(a), true);
    case "add":
      return either(width, a, b, 1);
    case "sub": {
      if (b === NO_BITS) return a;
      const high = a.extended || b.extended ? Math.max(signedTop(a), signedTop(b)) : Math.max(a.high, b.high);
      return bitRange(width, a === NO_BITS ? b.low : Math.min(a.low, b.low), high + 1, true);
    }
    case "mul":
      if (a === NO_BITS || b === NO_BITS) return NO_BITS;
      return bitRange(width, a.low + b.low, a.high + b.high, a.extended || b.extended);
    case "div":
    case "rem":
      return a === NO_BITS || b === NO_BITS ? NO_BITS : rangeOfDivision(cell);
    case "shl":
    case "shr":
      return a === NO_BITS ? a : part.bits;
    case "slice":
      return rangeOfSlice(cell);
    case "concat": {
      const below = operands[1].part.type.width;
      if (a === NO_BITS) return bitRange(width, b.low, unsignedTop(b, below));
      return bitRange(width, b === NO_BITS ? below + a.low : b.low, below + a.high, a.extended);
    }
    case "fconvert":
      return bitRange(width, Math.max(0, part.type.fraction - operands[0].part.type.fraction));
    case "toFloat":
      return a === NO_BITS ? a : bitRange(width, Math.max(0, part.type.fraction + 1 - (a.high - a.low)));
    default:
      return part.bits;
  }
}

/** Holds `start`, and every `step`-th operand from the `first`. */
function rangeOfAny({ part, operands }: Cell, start: BitRange, first: number, step: number): BitRange {
  let range = start;
  for (let k = first; k < operands.length; k += step) range = either(part.type.width, range, operands[k].bits);
  return range;
}

/** Whether the value can be below 0. */
export function mayBeNegative({ part: { type }, bits }: Cell): boolean {
  return isSigned(type) && unsignedTop(bits, type.width) === type.width;
}

function rangeOfDivision({ kind, part, operands: [a, b] }: Cell): BitRange {
  const { width } = part.type;
  const [aTop, bTop] = [a, b].map((cell) => (mayBeNegative(cell) ? cell.bits.high : unsignedTop(cell.bits, width)));
  if (mayBeNegative(a) || mayBeNegative(b)) {
    return bitRange(width, 0, (kind === "div" ? aTop : Math.min(aTop, bTop)) + 1, true);
  }
  if (kind === "div") return bitRange(width, 0, b.value ? aTop + 1 - bitLength(b.value) : aTop);
  return bitRange(width, 0, Math.min(aTop, b.value ? bitLength(b.value - 1n) : bTop));
}

function rangeOfSlice({ part, operands: [whole] }: Cell): BitRange {
  const { width } = part.type;
  const from = whole.part.type;
  const { low, high, extended } = whole.bits;
  const copies = isSigned(from) ? extended || high === from.width : extended && part.low + width <= from.width;
  if (copies) return bitRange(width, Math.max(0, low - part.low), Math.max(1, high - part.low), true);
  return bitRange(width, Math.max(0, low - part.low), unsignedTop(whole.bits, from.width) - part.low);
}

function distinctLanesOf({ kind, part, operands, distinctLanes }: Cell): number {
  const { lanes } = part.type;
  if (lanes === 1 || kind === "read" || operands.length === 0) return distinctLanes;
  if (part.cycles > 0 && part.value === undefined) return lanes;
  let count = kind === "gather" ? 0 : 1;
  for (let k = 0; k < operands.length; k++) {
    if (kind === "gather") count += Math.min(part.laneUses![k].count, operands[k].distinctLanes);
    else count = Math.min(lanes, count * operands[k].distinctLanes);
  }
  return Math.min(lanes, count);
}
