import { isKept } from "../kept-nets.js";
import { Cell } from "./cell.js";
import type { Surroundings } from "./checks.js";
import { combinationalOutputs } from "./combinational.js";
import type { Bit } from "./graph.js";

/** Puts a gate that no rule looks through between the logic that drives a net and the net. */
export function keepNets({ g, graph, drivers }: Surroundings, kept: readonly string[]): void {
  const done = new Set<Bit>();
  const isFree = (bit: Bit): boolean => {
    const driver = drivers.get(bit);
    return !done.has(bit) && driver instanceof Cell && combinationalOutputs(driver.type) !== undefined;
  };
  for (const { name, bits, source } of [...graph.nets, ...graph.outputs]) {
    if (!isKept(name, kept) || !bits.every(isFree) || new Set(bits).size < bits.length) continue;
    const driven = g.fresh(bits.length);
    const moved = new Map(bits.map((bit, k) => [bit, driven[k]]));
    for (const { type, ports } of new Set(bits.map((bit) => drivers.get(bit) as Cell))) {
      for (const port of combinationalOutputs(type)!) ports[port] &&= ports[port].map((bit) => moved.get(bit) ?? bit);
    }
    g.add("or", [driven, driven], bits, { source });
    for (const bit of bits) done.add(bit);
  }
}
