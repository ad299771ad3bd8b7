/** The faults that can be planted in a netlist, and their names. */
import { append, dependencyOrder } from "../../rtl-model/toolchain/netlist/graph.js";
import {
  holdsState,
  inputsOf,
  type Memory,
  type Netlist,
  type Node,
  pathOf,
  pinsOf,
  type Scope,
  type SourceLine,
} from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Operator } from "../../rtl-model/toolchain/netlist/operators.js";
import { isClamp } from "./clamps.js";

export type FaultKind =
  | "delay one longer"
  | "delay one shorter"
  | "comparison's equal case flipped"
  | "mux arms swapped"
  | "enable stuck high"
  | "enable stuck low"
  | "reset dropped"
  | "operator changed";

/** A node, or a memory's write port. */
export type Site = { readonly node: Node } | { readonly memory: Memory; readonly port: number };

/** A slip in a module's source, so it is in every instance of the module. */
export interface Fault {
  /** `module.signal: kind`. It holds no node number or line, so it names the same fault in any netlist with the module. */
  readonly id: string;
  readonly module: string;
  readonly kind: FaultKind;
  readonly source: SourceLine;
  /** It is in a module that the user wrote. */
  readonly isUsers: boolean;
  readonly sites: Site[];
}

export const FLIPPED_COMPARISON: Partial<Record<Operator, Operator>> = { lt: "le", le: "lt", flt: "fle", fle: "flt" };

/** Planted only in users' modules. An inversion is dropped. */
export const CHANGED_OPERATOR: Partial<Record<Operator, Operator>> = {
  ...{ and: "or", or: "and", xor: "or", not: "slice", eq: "lt" },
  ...{ add: "sub", sub: "add", mul: "add", fadd: "fsub", fsub: "fadd", fmul: "fadd" },
};

const STOCK_SOURCE = /^rtl-model[/\\]circuit[/\\]/;
const STUCK: FaultKind[] = ["enable stuck high", "enable stuck low"];

function kindsAt(node: Node, users: readonly Node[], isUsers: boolean): FaultKind[] {
  const kinds: FaultKind[] = [];
  if (node.kind === "delay") kinds.push("delay one longer", "delay one shorter");
  if (node.kind === "register" && node.operands.length > 1) kinds.push(...STUCK);
  if (holdsState(node) && (node.reset || (node.kind === "register" && node.asyncReset))) kinds.push("reset dropped");
  if (node.kind === "operation" && node.operator === "mux") kinds.push("mux arms swapped");
  if (node.kind === "operation" && FLIPPED_COMPARISON[node.operator] && !isClamp(node, users)) {
    kinds.push("comparison's equal case flipped");
  }
  if (isUsers && node.kind === "operation" && CHANGED_OPERATOR[node.operator]) kinds.push("operator changed");
  return kinds;
}

function describeChange(node: Node): string {
  const { operator } = node as Node & { readonly operator: Operator };
  return operator === "not" ? "not dropped" : `${operator} changed to ${CHANGED_OPERATOR[operator]}`;
}

/** A signal's name as the source of `scope` sees it: its own, or a child's port. */
function nameIn(scope: Scope, named: Node | Memory): string {
  return pathOf(named).slice(scope.parent ? pathOf({ scope }).length + 1 : 0);
}

/** What a port or a memory depends on. The rest serves only assertions and cover points, and is not hardware. */
function hardwareOf({ nodes, memories }: Netlist): Node[] {
  const ports = [...new Set(nodes.map(({ scope }) => scope))].flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  return dependencyOrder<Node>([...ports, ...memories.flatMap(pinsOf)], inputsOf).sort((a, b) => a.id - b.id);
}

/** For each unnamed node, the first named signal or memory that it feeds. */
function targetsOf(nodes: readonly Node[], memories: readonly Memory[]): Map<Node, Node | Memory> {
  const targets = new Map<Node, Node | Memory>();
  const claim = (target: Node | Memory, operands: readonly Node[]): void => {
    const isFree = (node: Node): boolean => node.name === undefined && !targets.has(node);
    const cone = dependencyOrder(operands.filter(isFree), (node) => node.operands.filter(isFree));
    for (const node of cone) targets.set(node, target);
  };
  for (const node of nodes) if (node.name !== undefined) claim(node, inputsOf(node));
  for (const memory of memories) claim(memory, pinsOf(memory));
  return targets;
}

/** The nearest named signal or memory behind a node, first operands first. */
function originOf(start: Node): Node | Memory | undefined {
  const reached = new Set(
    start.kind === "operation" && start.operator === "mux" ? [start.operands[0]] : start.operands,
  );
  for (const node of reached) {
    if (node.kind === "read") return node.memory;
    if (node.name !== undefined) return node;
    for (const operand of node.operands) reached.add(operand);
  }
  return undefined;
}

/** What a user builds with one of the card's functions, such as `beyondWalls`, is shown at the signal that it feeds. */
function usersLine({ source }: Node, target: Node | Memory): SourceLine {
  const shown = (): SourceLine => (STOCK_SOURCE.test(String(source)) ? target.source : source);
  return { toString: () => String(shown()), locate: () => shown().locate?.() };
}

/** Every fault of every kind, by id, in the order of the source. */
export function faultsOf(netlist: Netlist, isUsers: (scope: Scope) => boolean = () => false): Map<string, Fault> {
  const faults = new Map<string, Fault>();
  const namesakes = new Map<string, number>();
  const add = ({ scope, source }: Pick<Node, "scope" | "source">, kind: FaultKind, words: string, site: Site): void => {
    const inInstance = `${pathOf({ scope })} ${words}`;
    const count = (namesakes.get(inInstance) ?? 0) + 1;
    namesakes.set(inInstance, count);
    const id = `${scope.moduleName}.${words}${count > 1 ? ` #${count}` : ""}`;
    if (!faults.has(id)) {
      faults.set(id, { id, module: scope.moduleName, kind, source, isUsers: isUsers(scope), sites: [] });
    }
    faults.get(id)!.sites.push(site);
  };

  const nodes = hardwareOf(netlist);
  const targets = targetsOf(nodes, netlist.memories);
  const users = new Map<Node, Node[]>();
  for (const node of nodes) for (const operand of node.operands) append(users, operand, node);
  for (const node of nodes) {
    const { scope } = node;
    const target = targets.get(node) ?? node;
    const source = isUsers(scope) ? usersLine(node, target) : node.source;
    for (const kind of kindsAt(node, users.get(node) ?? [], isUsers(scope))) {
      const origin = node.name === undefined ? originOf(node) : undefined;
      const from = origin ? ` (from ${nameIn(node.scope, origin)})` : "";
      const what = kind === "operator changed" ? describeChange(node) : kind;
      add({ scope, source }, kind, `${nameIn(scope, target)}: ${what}${from}`, { node });
    }
  }
  for (const memory of netlist.memories) {
    for (const port of memory.writes.keys()) {
      for (const kind of STUCK) add(memory, kind, `${memory.name}: write ${kind}`, { memory, port });
    }
  }
  return faults;
}
