/** Bills gates, adders, comparators and shifters by the LUTs that cover them. */
import { type Cell, type Circuit, passesBitsOn } from "../../graph/cell.js";
import type { Fabric } from "../fabrics.js";
import { isGate } from "../gates.js";
import type { Mapping } from "../mapping.js";
import { cover } from "./cover.js";
import { lower } from "./lower.js";
import { type Region, regionsOf } from "./regions.js";

/** What one instance takes. */
interface Logic {
  fullLut: number;
  smallLut: number;
  carryBit: number;
}

interface Mapped {
  /** By the place in the region of each instance, up to the last that takes any. */
  readonly logic: readonly Logic[];
  /** By the place of each gate among the cells, the LUTs in series that make it, or 0 if that is not known. */
  readonly depths: readonly number[];
}

const INPUTS_OF_SMALL_LUT = 4;
const MOST_CACHED = 20_000;

/** By the size of a LUT and a region's key. Most modules are the same in many instances, and in many designs of a sweep. */
const cache = { 4: new Map<number, Mapped>(), 6: new Map<number, Mapped>() };

/** As JSON can hold it. */
export type LogicCache = Record<Fabric["inputs"], [key: number, mapped: Mapped][]>;

export function logicCache(): LogicCache {
  return { 4: [...cache[4]], 6: [...cache[6]] };
}

/** Takes the place of all that was cached. */
export function loadLogicCache(logic: LogicCache): void {
  for (const inputs of [4, 6] as const) cache[inputs] = new Map(logic[inputs]);
}

/** Comes after the delays of gates and operators, which it cuts where the LUTs show them to be too long. */
export function mapLogic(mapping: Mapping, circuit: Circuit): void {
  const { fabric, bills, device } = mapping;
  const known = cache[fabric.inputs];
  if (known.size > MOST_CACHED) known.clear();
  const sinceSourceNs = new Float64Array(circuit.cells.length);
  for (const region of regionsOf(circuit)) {
    if (!region.hasLogic && !fabric.resetsOnlyIfEnabled) continue;
    const key = region.key();
    let mapped = known.get(key);
    if (!mapped) known.set(key, (mapped = mapRegion(region, fabric)));
    const { logic, depths } = mapped;
    logic.forEach(({ fullLut, smallLut, carryBit }, owner) => {
      bills[region.instances[owner].index].logic +=
        fullLut * device.packing.fullLut + smallLut * device.packing.smallLut + carryBit * device.packing.carryBit;
    });
    limitDelays(mapping, region, depths, sinceSourceNs);
  }
}

/** Words in series need not be bits in series: a shift register's feedback, unrolled, is a few LUTs deep. */
function limitDelays(
  { delayNs, device }: Mapping,
  region: Region,
  depths: readonly number[],
  sinceSourceNs: Float64Array,
): void {
  region.cells.forEach((cell, place) => {
    if (!isGate(cell) && !passesBitsOn(cell)) return;
    let beforeNs = 0;
    for (const operand of cell.operands) {
      // A tree of gates may begin in another region, and is timed where it ends.
      if (region.holds(operand)) beforeNs = Math.max(beforeNs, sinceSourceNs[operand.index]);
      else if (operand.readers === 1 && isGate(operand.driver)) beforeNs = NaN;
    }
    const leftNs = depths[place] * device.delays.lutNs - beforeNs;
    if (depths[place] > 0 && leftNs < delayNs[cell.index]) delayNs[cell.index] = Math.max(0, leftNs);
    sinceSourceNs[cell.index] = beforeNs + delayNs[cell.index];
  });
}

function mapRegion(region: Region, fabric: Fabric): Mapped {
  const { graph, outputs, words, levels } = lower(region, fabric);
  const { luts, bareCarries, inverted, readers, depths } = cover(graph, outputs, fabric.inputs);
  const logic: Logic[] = [];
  const add = (node: number, kind: keyof Logic, count = 1): void => {
    while (logic.length <= graph.owners[node]) logic.push({ fullLut: 0, smallLut: 0, carryBit: 0 });
    logic[graph.owners[node]][kind] += count * graph.copies[node];
  };
  for (const { node, inputs, share } of luts) {
    if (levels.has(node)) add(node, "fullLut", Math.min(1, (fabric.slack * (inputs - 1)) / (fabric.inputs - 1)));
    else add(node, inputs <= INPUTS_OF_SMALL_LUT ? "smallLut" : "fullLut", share);
  }
  for (const [node, count] of graph.further) if (readers[node] > 0) add(node, "smallLut", count);
  // A bare carry shares its cell with the LUT of the sum, and takes nothing inverted.
  if (fabric.hasBareCarry) for (const node of inverted) add(node, "smallLut");
  else for (const node of bareCarries) add(node, "carryBit");

  const depthOf = (cell: Cell): number => {
    let deepest = 0;
    for (const word of words.get(cell)!) for (const bit of word) deepest = Math.max(deepest, depths[bit >> 1]);
    return deepest;
  };
  return { logic, depths: region.cells.map((cell) => (isGate(cell) ? depthOf(cell) : 0)) };
}
