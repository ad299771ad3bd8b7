import { createHash } from "node:crypto";
import { describeType } from "../../support/numbers/types.js";
import type { Netlist, Node } from "./netlist.js";
import { oncePerOutline } from "./outline.js";

function detailOf(node: Node, netlist: Netlist): unknown {
  switch (node.kind) {
    case "wire":
      return "";
    case "constant":
      return node.value;
    case "operation":
      return [node.operator, node.low];
    case "gather":
      return node.picks.map(({ operand, lane }) => lane * node.operands.length + operand);
    case "read":
      return netlist.memories.indexOf(node.memory);
    case "register":
      return [node.reset, node.init];
    case "delay":
      return [node.cycles, node.reset, node.init];
  }
}

function ids(nodes: readonly Node[]): string {
  return nodes.map((node) => node.id).join();
}

/** Of everything that decides what a circuit does, and of `context`. Source lines and inner names are left out. */
export function fingerprintOf(netlist: Netlist, context: string): string {
  const lines = [
    context,
    ...netlist.nodes.map((n) => `${n.kind} ${describeType(n.type)} ${ids(n.operands)} ${String(detailOf(n, netlist))}`),
    ...netlist.checks.map(({ kind, condition, when }) => `${kind} ${ids([condition, when])}`),
    ...netlist.memories.map(({ element, size, init, writes }) => {
      const ports = ids(writes.flatMap(({ address, data, enable }) => [address, data, enable]));
      return `memory ${describeType(element)} ${size} ${ports} ${init.join()}`;
    }),
  ];
  return createHash("sha256").update(lines.join("\n")).digest("hex");
}

/** The same of a module with all its instances. */
export const outlineFingerprint = oncePerOutline(({ netlist, sockets, declarations }): string => {
  const context = [
    [...netlist.top.inputs, ...netlist.top.outputs].map(({ name, id }) => [name, id]),
    sockets.map((socket) => [outlineFingerprint(socket.outline), ids([...socket.inputs, ...socket.outputs])]),
    declarations.map(({ from, to, cycles }) => [from, to, cycles]),
  ];
  return fingerprintOf(netlist, JSON.stringify(context));
});
