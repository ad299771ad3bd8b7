/** Registers and delay lines. */
import type { Cell } from "../graph/cell.js";
import type { Mapping } from "./mapping.js";
import type { RamBlocks } from "./ram-blocks.js";

/** Whether the cell holds an operator's result, so that its stages stand for the operator's own pipeline. */
export function followsOperator(cell: Cell): boolean {
  const { driver } = cell.operands[0];
  return driver.instance === cell.instance && driver.operands.length > 0 && !driver.holdsState && !isJoin(driver);
}

function isJoin({ kind }: Cell): boolean {
  return kind === "gather" || kind === "concat";
}

export function mapRegisters(mapping: Mapping, ram: RamBlocks, cell: Cell): void {
  const { leastCycles, mostCycles, depth, logicPerBit } = mapping.device.delayLines;
  const absorbed = mapping.absorbedStages[cell.index];
  const bits = cell.width * cell.lanes;
  let stages = cell.part.cycles - absorbed;
  const isPipeline = followsOperator(cell);
  // RAM cannot be reset. The last stage stays in flip-flops.
  if (stages >= leastCycles && !cell.part.reset && !(isPipeline && stages <= depth)) {
    if (stages > mostCycles) ram.add(cell, { depth: stages - 1, laneBits: 1, lanes: bits, portLanes: bits });
    else mapping.billOf(cell).logic += bits * logicPerBit * Math.ceil((stages - 1) / depth);
    stages = 1;
  }
  mapping.billOf(cell).registers += bits * stages;
  const besideLuts = isPipeline && absorbed === 0 ? 1 : 0;
  mapping.addLogic(cell, "looseRegister", bits * Math.max(0, stages - besideLuts));
}
