/** Backward pass: finds the bits and lanes of each cell on which an output depends. The rest is never built. */
import { isSigned, MAX_WIDTH } from "../../../support/numbers/types.js";
import type { Cell, Circuit } from "./cell.js";

export function findNeededBits({ cells, outputs }: Circuit): void {
  const waiting = new Uint8Array(cells.length);
  let grown = false;

  const need = (cell: Cell, from: number, to: number, lowLane = 0, highLane = cell.part.type.lanes): void => {
    const { bits } = cell;
    const low = Math.max(bits.extended ? Math.min(from, bits.high - 1) : from, bits.low);
    const high = Math.min(to, bits.high);
    if (to <= from || high <= low || highLane <= lowLane) return;
    if (low >= cell.low && high <= cell.high && lowLane >= cell.lowLane && highLane <= cell.highLane) return;
    const isFirst = cell.high === 0;
    cell.low = isFirst ? low : Math.min(cell.low, low);
    cell.lowLane = isFirst ? lowLane : Math.min(cell.lowLane, lowLane);
    cell.high = Math.max(cell.high, high);
    cell.highLane = Math.max(cell.highLane, highLane);
    waiting[cell.index] = 1;
    grown = true;
  };

  const passOn = (cell: Cell): void => {
    const { kind, part, operands, lowLane, highLane } = cell;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      const low = lowestNeeded(cell, k);
      const high = highestNeeded(cell, k);
      if (kind === "gather") need(operand, low, high, part.laneUses![k].low, part.laneUses![k].high);
      else if (kind === "memory" || operand.part.type.lanes === 1) need(operand, low, high);
      else need(operand, low, high, lowLane, highLane);
    }
  };

  for (const output of outputs) need(output, 0, MAX_WIDTH);
  while (grown) {
    grown = false;
    for (let index = cells.length - 1; index >= 0; index--) {
      if (!waiting[index]) continue;
      waiting[index] = 0;
      passOn(cells[index]);
    }
  }

  for (const cell of cells) {
    if (!cell.isBuilt) continue;
    for (const operand of cell.operands) operand.onlyReader = operand.readers++ === 0 ? cell : undefined;
  }
  for (const output of outputs) {
    output.readers++;
    output.onlyReader = undefined;
  }
}

/** Whether each bit of the cell depends on that same bit of operand `k` alone. */
function isBitwise({ kind }: Cell, k: number): boolean {
  switch (kind) {
    case "wire":
    case "gather":
    case "not":
    case "and":
    case "or":
    case "xor":
    case "delay":
      return true;
    case "register":
      return k === 0;
    case "mux":
    case "read":
      return k > 0;
    case "memory":
      return k % 3 === 1;
    default:
      return false;
  }
}

function lowestNeeded(cell: Cell, k: number): number {
  const { kind, part, operands, low } = cell;
  if (kind === "concat") return k === 1 ? low : Math.max(0, low - operands[1].part.type.width);
  if (kind !== "slice") return isBitwise(cell, k) ? low : 0;
  const { type } = operands[0].part;
  return isSigned(type) ? Math.min(low + part.low, type.width - 1) : low + part.low;
}

function highestNeeded(cell: Cell, k: number): number {
  const { kind, part, operands, high } = cell;
  if (kind === "slice") return high + part.low;
  if (kind === "concat") {
    return k === 1 ? Math.min(high, operands[1].part.type.width) : high - operands[1].part.type.width;
  }
  const carriesUpwards = kind === "add" || kind === "sub" || kind === "mul" || (kind === "shl" && k === 0);
  return carriesUpwards || isBitwise(cell, k) ? high : MAX_WIDTH;
}
