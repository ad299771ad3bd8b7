import { createHash } from "node:crypto";
import { describeType } from "../../support/numbers/types.js";
import { type Netlist, type Node, pinsOf } from "./netlist.js";
import { blackBoxesOf } from "./black-boxes.js";
import type { External } from "./external.js";
import { oncePerOutline } from "./outline.js";
import { type Clocked, clockOf } from "./clocks.js";

function detailOf(node: Node, netlist: Netlist): unknown {
  switch (node.kind) {
    case "wire":
    case "reset":
      return "";
    case "constant":
      return node.value;
    case "operation":
      return [node.operator, node.low];
    case "gather":
      return node.picks.map(({ operand, lane }) => lane * node.operands.length + operand);
    case "read":
      return netlist.memories.indexOf(node.memory);
    case "register": {
      const { reset, init, asyncReset } = node;
      return [reset, init, ...(asyncReset ? [asyncReset.signal.id, asyncReset.activeLow, asyncReset.value] : [])];
    }
    case "delay":
      return [node.cycles, node.reset, node.init];
  }
}

function ids(nodes: readonly Node[]): string {
  return nodes.map((node) => node.id).join();
}

/** None for one clock, so that stored fingerprints of such circuits hold. */
function clockLines({ clocks, nodes, checks, memories }: Netlist): string[] {
  if (clocks.length === 1) return [];
  const clocked = [...nodes, ...checks, ...memories.flatMap(({ writes }) => writes)] as Clocked[];
  return [JSON.stringify(clocks), clocked.map((item) => clocks.indexOf(clockOf(item))).join()];
}

function blackBoxLine({ sources, module, parameters, clocks, resets, portNames }: External): string {
  const texts = [...sources.files, ...sources.headers].map(({ text }) => text);
  const values = Object.entries(parameters).map(String);
  return JSON.stringify([texts, sources.defines, module, values, [...clocks], resets, portNames]);
}

/** Of everything that decides what a circuit does, and of `context`. Source lines and inner names are left out. */
export function fingerprintOf(netlist: Netlist, context: string): string {
  const lines = [
    context,
    ...netlist.nodes.map((n) => `${n.kind} ${describeType(n.type)} ${ids(n.operands)} ${String(detailOf(n, netlist))}`),
    ...netlist.checks.map(({ kind, condition, when }) => `${kind} ${ids([condition, when])}`),
    ...netlist.memories.map((m) => `memory ${describeType(m.element)} ${m.size} ${ids(pinsOf(m))} ${m.init.join()}`),
    ...clockLines(netlist),
    ...blackBoxesOf(netlist).map(({ external }) => blackBoxLine(external!)),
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
