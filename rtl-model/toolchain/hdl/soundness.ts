/** The checks that need the whole netlist. */
import { dependencyOrder } from "../netlist/graph.js";
import { combinationalOperands, type Netlist, type Node, pathOf } from "../netlist/netlist.js";
import { ElaborationError, nameOf } from "./errors.js";

const HOPS_SHOWN = 20;

export function requireSound(netlist: Netlist): void {
  refuseUndriven(netlist);
  dependencyOrder(netlist.nodes, combinationalOperands, refuseLoop);
}

function refuseUndriven({ nodes, top }: Netlist): void {
  const driven = new Set<Node>(top.inputs);
  const undriven = nodes.filter(
    (node) => (node.kind === "wire" || node.kind === "register") && node.operands.length === 0 && !driven.has(node),
  );
  if (undriven.length === 0) return;
  const others = undriven.slice(1, HOPS_SHOWN).map((node) => `\n  nor is ${nameOf(node)}`);
  throw new ElaborationError(`${pathOf(undriven[0])} is never driven${others.join("")}`, {
    source: undriven[0].source,
    hint: "call drive() on a wire or next() on a register; connect an input in m.instance()",
  });
}

function refuseLoop(loop: Node[]): never {
  const hops = loop.slice(0, HOPS_SHOWN).map((node) => `\n  ${nameOf(node)} follows`);
  const rest = loop.length > HOPS_SHOWN ? `\n  ${loop.length - HOPS_SHOWN} more signals, and then` : "";
  throw new ElaborationError(`combinational loop:${hops.join("")}${rest}\n  ${nameOf(loop[0])} again`, {
    source: loop[0].source,
    hint: "break the loop with a register",
  });
}
