/** Parts of a netlist as modules of their own. */
import { defineModule, type ModuleDefinition } from "../../../rtl-model/toolchain/hdl/index.js";
import { Signal } from "../../../rtl-model/toolchain/hdl/signal.js";
import { append, dependencyOrder } from "../../../rtl-model/toolchain/netlist/graph.js";
import {
  driversOf,
  holdsState,
  inputsOf,
  type Memory,
  type Netlist,
  type Node,
  pinsOf,
  type Scope,
} from "../../../rtl-model/toolchain/netlist/netlist.js";

/** Where to cut, by the ports' names. Nodes are known by id, so one cut serves a netlist and its mutants. */
export interface Cut {
  readonly name: string;
  readonly inputs: ReadonlyMap<string, number>;
  readonly outputs: ReadonlyMap<string, number>;
}

const portsAt = (nodes: Iterable<Node>, nameOf: (node: Node, k: number) => string): Map<string, number> =>
  new Map([...nodes].map((node, k) => [nameOf(node, k), node.id]));

export function cutAtPorts({ moduleName, inputs, outputs }: Scope): Cut {
  const [from, to] = [inputs, outputs].map((ports) => portsAt(ports, ({ name }) => name!));
  return { name: moduleName, inputs: from, outputs: to };
}

/**
 * Round some nodes of an instance: forwards to the next registers, memories and outputs, and backwards through that many
 * registers or delay lines.
 */
export function cutAround({ nodes, memories }: Netlist, instance: Scope, centre: readonly Node[], stages: number): Cut {
  const users = new Map<Node, Node[]>();
  for (const node of nodes) for (const input of inputsOf(node)) append(users, input, node);
  const exits = new Set<Node>([...instance.outputs, ...memories.flatMap(pinsOf)]);
  const [reached, ends] = [new Set(centre), new Set<Node>()];
  for (const node of reached) {
    if (exits.has(node)) ends.add(node);
    for (const user of instance.outputs.some((port) => port === node) ? [] : (users.get(node) ?? [])) {
      if (holdsState(user) || user.kind === "read") ends.add(node);
      else reached.add(user);
    }
  }

  const opened = new Set(centre);
  const isStart = (node: Node): boolean => node.kind === "read" || instance.inputs.some((port) => port === node);
  const isCut = (node: Node): boolean => isStart(node) || (holdsState(node) && !opened.has(node));
  const edge = (): Node[] => dependencyOrder(ends, (node) => (isCut(node) ? [] : inputsOf(node))).filter(isCut);
  for (let stage = 0; stage < stages; stage++) for (const node of edge()) opened.add(node);
  const [inputs, outputs] = [portsAt(edge(), (_, k) => `in${k}`), portsAt(ends, (_, k) => `out${k}`)];
  return { name: instance.moduleName, inputs, outputs };
}

/** All that lies between the cut's inputs and its outputs, without checks. */
export function cutOut({ nodes }: Netlist, { name, inputs, outputs }: Cut): ModuleDefinition {
  return defineModule(name, (m) => {
    const { workspace } = m;
    workspace.allowsDots = true;
    const copies = new Map([...inputs].map(([port, id]) => [nodes[id], m.input(port, nodes[id].type).node]));
    const behind = (node: Node): readonly Node[] => (copies.has(node) ? [] : driversOf(node));
    const inner = dependencyOrder(
      [...outputs.values()].map((id) => nodes[id]),
      behind,
    ).filter((node) => !copies.has(node));
    for (const node of inner) {
      copies.set(node, workspace.addUnclaimed({ ...node, name: undefined, operands: [] } as Node));
    }
    const copyOf = (node: Node): Node => copies.get(node)!;

    const memories = new Map<Memory, Memory>();
    for (const memory of new Set(inner.flatMap((node) => (node.kind === "read" ? [node.memory] : [])))) {
      const writes = memory.writes.map(({ address, data, enable }) => ({
        address: copyOf(address),
        data: copyOf(data),
        enable: copyOf(enable),
      }));
      memories.set(memory, { ...memory, scope: workspace.scope, writes });
    }
    workspace.netlist.memories.push(...memories.values());
    for (const node of inner) {
      const copy = copyOf(node);
      copy.operands.push(...node.operands.map(copyOf));
      if (node.kind === "read") Object.assign(copy, { memory: memories.get(node.memory) });
      if (node.kind === "register" && node.asyncReset) {
        Object.assign(copy, { asyncReset: { ...node.asyncReset, signal: copyOf(node.asyncReset.signal) } });
      }
    }
    for (const [port, id] of outputs) m.output(port, new Signal(workspace, copyOf(nodes[id])));
    return {};
  });
}
