/** Verilog does not say which clock an input follows, nor where a signal may cross. Both are read off a trial netlist. */
import { type ClockDomain, clockOf } from "../../netlist/clocks.js";
import { Domains } from "../../netlist/domains.js";
import { append } from "../../netlist/graph.js";
import { holdsState, type Netlist, type Node, pathOf, pinsOf } from "../../netlist/netlist.js";
import { markOf, writesOf } from "./builder.js";

/** The first clock that samples each input, or else that of an output which it reaches. */
export function clocksOfInputs(netlist: Netlist): Map<string, ClockDomain> {
  const found = new Map<Node, ClockDomain>();
  const claim = (roots: readonly Node[], clock: ClockDomain, passesCrossings: boolean): void => {
    for (const waiting = [...roots]; waiting.length > 0;) {
      const node = waiting.pop()!;
      if (found.has(node) || holdsState(node) || (node.kind === "wire" && node.crossing && !passesCrossings)) continue;
      found.set(node, clock);
      waiting.push(...node.operands);
    }
  };
  const users = usersOf(netlist);
  const states = netlist.nodes.filter(holdsState);
  const isHead = (node: Node): boolean => isSynchronizer(node, users);
  for (const node of states.filter((one) => !isHead(one))) claim(node.operands, clockOf(node), false);
  for (const port of netlist.memories.flatMap(({ writes }) => writes)) {
    claim([port.address, port.data, port.enable], clockOf(port), false);
  }
  const domains = new Domains(netlist);
  for (const output of netlist.top.outputs) {
    const own = [...domains.launchersOf(output)].find(
      ([, launcher]) => !("kind" in launcher) || launcher.kind !== "wire",
    );
    if (own) claim([output], own[0], false);
  }
  for (const node of states.filter(isHead)) claim(node.operands, clockOf(node), false);
  return new Map(netlist.top.inputs.flatMap((input) => (found.has(input) ? [[input.name, found.get(input)!]] : [])));
}

/** Without the nets that only give a name to something. */
function usersOf({ nodes, memories, top }: Netlist): Map<Node, (Node | undefined)[]> {
  const users = new Map<Node, (Node | undefined)[]>();
  const ports = memories.flatMap(pinsOf);
  for (const node of [...ports, ...top.outputs]) append(users, node, undefined);
  const seen = new Set([...users.keys(), ...nodes.filter(holdsState)]);
  for (const node of seen) {
    for (const operand of node.operands) {
      append(users, operand, node);
      seen.add(operand);
    }
  }
  return users;
}

function isFixed(node: Node): boolean {
  return (
    node.kind === "constant" ||
    node.kind === "reset" ||
    (!holdsState(node) && node.operands.length > 0 && node.operands.every(isFixed))
  );
}

/** Wiring, or a synchronous reset. */
function passesOn(node: Node): readonly Node[] | undefined {
  if (node.kind === "wire" || node.kind === "gather") return node.operands;
  if (node.kind !== "operation") return undefined;
  if (node.operator === "mux") return node.operands.slice(1).some(isFixed) ? node.operands.slice(1) : undefined;
  return node.operator === "slice" || node.operator === "concat" ? node.operands : undefined;
}

/** The first of two registers in a row: no logic before it, and none between the two. */
function isSynchronizer(first: Node, users: ReturnType<typeof usersOf>): boolean {
  if (first.kind !== "register" || first.operands.length > 1) return false;
  const isBare = (node: Node): boolean => holdsState(node) || isFixed(node) || (passesOn(node)?.every(isBare) ?? false);
  const isCaught = (node: Node): boolean =>
    (users.get(node) ?? []).every((user) => {
      if (!user || !holdsState(user)) {
        return user !== undefined && passesOn(user)?.includes(node) === true && isCaught(user);
      }
      return clockOf(user) === clockOf(first) && user.operands[0] === node;
    });
  // In `s <= {s, d}`, the higher bits are the later stages.
  const feedsItself = (node: Node): boolean => node === first || (passesOn(node)?.some(feedsItself) ?? false);
  return isBare(first.operands[0]) && (feedsItself(first.operands[0]) || (users.has(first) && isCaught(first)));
}

/** The marks for two-flop synchronisers, for memories that are read on another clock, and for what `isAllowed` names. */
export function crossingsIn(netlist: Netlist, isAllowed: (path: string) => boolean): Set<string> {
  const marks = new Set<string>();
  const domains = new Domains(netlist);
  const users = usersOf(netlist);
  const mark = ({ scope, name }: Pick<Node, "scope" | "name">): unknown => marks.add(markOf(scope.moduleName, name!));
  const isForeign = (inputs: readonly Node[], clock: ClockDomain): boolean => {
    const foreign = inputs.flatMap((input) => [...domains.launchersOf(input)]).filter(([other]) => other !== clock);
    for (const [, launcher] of foreign) if (!("kind" in launcher)) mark(launcher);
    return foreign.some(([, launcher]) => "kind" in launcher);
  };
  for (const node of netlist.nodes.filter(holdsState)) {
    if (isForeign(node.operands, clockOf(node)) && (isAllowed(pathOf(node)) || isSynchronizer(node, users))) mark(node);
  }
  for (const memory of netlist.memories) {
    const crosses = memory.writes.map((port) => isForeign([port.address, port.data, port.enable], clockOf(port)));
    if (crosses.includes(true) && isAllowed(pathOf(memory))) mark({ ...memory, name: writesOf(memory.name) });
  }
  for (const output of netlist.top.outputs) {
    const clock = [...domains.launchersOf(output)].find(([, launcher]) => "kind" in launcher)?.[0];
    if (clock && isForeign([output], clock) && isAllowed(output.name)) mark(output);
  }
  return marks;
}
