/** Which ports of a cell are outputs. A cell that cannot be simulated is refused here. */
import { suggest } from "../../../support/basics/suggest.js";
import { isSet, type JsonModule, moduleNameOf } from "../yosys/json.js";
import { Cell } from "./cell.js";
import { combinationalOutputs } from "./combinational.js";
import { isFlipFlop, isLatch } from "./flip-flops.js";
import { isConstant } from "./graph.js";

export const CHECKS = /^\$(assert|assume|cover|check)$/;

export function outputsOf(cell: Cell, child: JsonModule | undefined): readonly string[] {
  const { type } = cell;
  if (child) {
    const ports = Object.keys(child.ports);
    const unknown = Object.keys(cell.ports).find((port) => !ports.includes(port));
    if (unknown) {
      throw cell.refusal(`${moduleNameOf(type)} has no port ${unknown}; ${suggest(unknown, [...ports, ""])}`);
    }
    const outputs = ports.filter((port) => child.ports[port].direction === "output");
    // `read_slang`, which names a module after its instance, ties an output that a list leaves open to its initial value.
    for (const port of /^[^$]+\$/.test(type) ? outputs : []) {
      if (cell.ports[port]?.every(isConstant)) cell.ports[port] = [];
    }
    if (!isSet(child.attributes?.blackbox) || outputs.length === 0) return outputs;
    throw cell.refusal(`the module ${moduleNameOf(type)} is a black box, with no logic to simulate`);
  }
  if (type[0] !== "$") {
    throw cell.refusal(`the module ${type} is missing; give its file, or a folder with -y in a file list`);
  }
  if (isFlipFlop(type) || isLatch(type)) return ["Q"];
  if (type.startsWith("$memrd")) return ["DATA"];
  if (type === "$initstate") return ["Y"];
  if (CHECKS.test(type) || /^\$mem(wr|init)/.test(type)) return [];
  const outputs = combinationalOutputs(type);
  if (outputs) return outputs;
  throw cell.refusal(`Yosys's cell ${type} cannot be simulated${type === "$fsm" ? "; run fsm_map first" : ""}`);
}
