import { emptyNetlist, type Netlist, newScope, type Node, type Scope, type WireNode } from "../../netlist/netlist.js";

/** A user's module as the only instance in a top module of ours, which has the usual clock, reset and port names. */
export function wrapped({ top: inner, clocks }: Netlist): Netlist {
  const netlist = { ...emptyNetlist(`${inner.moduleName}_top`), clocks };
  const { top, nodes } = netlist;
  const child = { ...newScope(inner.moduleName, inner.moduleName, top), external: inner.external };
  top.children.push(child);
  const add = (port: WireNode, scope: Scope, side: "inputs" | "outputs", operands: Node[]): WireNode => {
    const node = { ...port, id: nodes.length, scope, operands };
    nodes.push(node);
    scope[side].push(node);
    return node;
  };
  for (const port of inner.inputs) add(port, child, "inputs", [add(port, top, "inputs", [])]);
  for (const port of inner.outputs) add(port, top, "outputs", [add(port, child, "outputs", [])]);
  return netlist;
}
