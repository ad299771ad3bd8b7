/** Copies of stock modules with other delays, made by editing the nodes that the stock body has built. */
import { pinsOf } from "../../toolchain/netlist/netlist.js";
import { dependencyOrder } from "../../toolchain/netlist/graph.js";
import { defineModule } from "../../toolchain/hdl/index.js";

/** `node` for all its readers, `cycles` later. */
function delayed(workspace, node, cycles) {
  const init = new Array(node.type.lanes).fill(0n);
  return workspace.add({
    kind: "delay",
    type: node.type,
    operands: [node],
    cycles,
    init,
    reset: node.type.width === 1,
  });
}

function delayInput(workspace, input, cycles) {
  const { nodes, memories, checks } = workspace.netlist;
  const late = delayed(workspace, input, cycles);
  const holders = [
    ...nodes.filter((node) => node !== late).map(({ operands }) => operands),
    ...memories.flatMap(({ writes }) => writes),
    ...checks,
  ];
  for (const holder of holders) for (const key in holder) if (holder[key] === input) holder[key] = late;
}

/** The module's own logic and registers, without what only its assertions read. */
function hardwareOf({ netlist, scope }) {
  const isPin = (node) => node.scope.parent === scope || node.name?.includes(".");
  const written = netlist.memories.flatMap(pinsOf);
  const roots = [...scope.outputs, ...written, ...netlist.nodes.filter((node) => node.kind === "wire" && isPin(node))];
  const nodes = dependencyOrder(roots, ({ operands }) => operands).sort((a, b) => a.id - b.id);
  return nodes.filter((node) => node.scope === scope && node.kind !== "wire" && node.operands.length > 0);
}

const pick = (list, index) => list.slice(index % list.length).slice(0, 1);

/** Each takes the module's workspace, a number that picks a place, and a number of clocks. */
const EDITS = {
  outputs: (w, _, cycles) =>
    w.scope.outputs.forEach((port) => (port.operands[0] = delayed(w, port.operands[0], cycles))),
  inputs: (w, _, cycles) => w.scope.inputs.forEach((port) => delayInput(w, port, cycles)),
  "one output": (w, k, cycles) =>
    pick(w.scope.outputs, k).forEach((port) => (port.operands[0] = delayed(w, port.operands[0], cycles))),
  "one input": (w, k, cycles) => pick(w.scope.inputs, k).forEach((port) => delayInput(w, port, cycles)),
  "one operand"(w, k, cycles) {
    for (const { operands } of pick(hardwareOf(w), k)) {
      operands[k % operands.length] = delayed(w, operands[k % operands.length], cycles);
    }
  },
  "one delay less"(w, k, cycles) {
    for (const node of pick(
      hardwareOf(w).filter(({ kind }) => kind === "delay"),
      k,
    )) {
      if (node.cycles > cycles) node.cycles -= cycles;
      else Object.assign(node, { kind: "wire", name: "undelayed" });
    }
  },
};

const LATENCY_KEYS = ["mulLatency", "addLatency", "latency"];

/** These keep a pipeline balanced, and only change its depth. */
export const WHOLE_EDITS = ["outputs", "inputs", "deeper", "shallower"];
export const ALL_EDITS = [...new Set([...WHOLE_EDITS, ...Object.keys(EDITS)])];

export function retimed(stock, edit, cycles = 1, place = 0) {
  return defineModule(`retimed_${stock.name}`, (m, parameters) => {
    if (edit in EDITS) {
      const ports = stock.body(m, parameters);
      EDITS[edit](m.workspace, place, cycles);
      return ports;
    }
    const changes = LATENCY_KEYS.filter((key) => parameters?.[key]).map((key) => [
      key,
      Math.max(1, parameters[key] + (edit === "deeper" ? cycles : -cycles)),
    ]);
    return stock.body(m, parameters && { ...parameters, ...Object.fromEntries(changes) });
  });
}
