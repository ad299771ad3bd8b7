/** From a feed-forward netlist to terms, by erasing its delays. */
import { arrivalOf, scheduleInputs } from "../latency/arrival.js";
import { dependencyOrder } from "../netlist/graph.js";
import { holdsState, inputsOf, type Memory, type Netlist, type Node, pathOf } from "../netlist/netlist.js";
import type { InputType } from "../netlist/outline.js";
import { areEquivalent } from "./equivalence.js";
import { combine, type InputTerms, type PortTerms } from "./port-terms.js";
import { isConstant, type Term, Terms } from "./terms.js";

/** What keeps a circuit from being a function of one word of its inputs. */
export interface Obstacle {
  readonly at: Node | Memory;
  readonly reason: string;
}

function nameIn(item: Node | Memory): string {
  return item.name === undefined ? `a signal of ${item.scope.moduleName}` : pathOf(item);
}

/** The named outputs of a circuit whose pipeline is balanced. A register's enable must be known to be high. */
export function eraseDelays(
  terms: Terms,
  { top }: Netlist,
  inputs: InputTerms,
  outputs: readonly string[],
): PortTerms | Obstacle {
  const roots = top.outputs.filter(({ name }) => outputs.includes(name));
  let loop: Node[] | undefined;
  const order = dependencyOrder<Node>(roots, inputsOf, (found) => (loop ??= found));
  const state = loop?.find(holdsState);
  if (state) return { at: state, reason: `${nameIn(state)} feeds back on itself` };

  const values = new Map<Node, readonly Term[]>();
  for (const node of order) {
    const operands = node.operands.map((operand) => values.get(operand)!);
    if (node.kind === "read" && node.memory.writes.length > 0) {
      return { at: node.memory, reason: `the memory ${nameIn(node.memory)} is written to` };
    }
    if (node.kind === "register" && operands.length > 1 && !isConstant(operands[1][0], 1n)) {
      return { at: node, reason: `${nameIn(node)} may keep an earlier value` };
    }
    if (node.kind === "register" && node.asyncReset) {
      const { signal, activeLow } = node.asyncReset;
      const isIdle = isConstant(values.get(signal)![0], BigInt(activeLow));
      if (!isIdle) return { at: node, reason: `${nameIn(node)} may be reset during a run` };
    }
    if (holdsState(node) && node.clock) {
      return { at: node, reason: `${nameIn(node)} is on the clock "${node.clock.name}"` };
    }
    values.set(node, holdsState(node) ? operands[0] : combine(terms, node, operands, inputs));
  }
  return new Map(roots.map((port) => [port.name, values.get(port)!]));
}

/** Whether all paths from the inputs that are not steady line up, so that each output follows from one word of them. */
export function isBalanced(netlist: Netlist, inputTypes: ReadonlyMap<string, InputType>): boolean {
  const outline = { netlist, sockets: [], source: "", inputTypes, returned: {}, declarations: [], stages: [] };
  const arrivals = new Map([...inputTypes].map(([name, type]) => [name, arrivalOf(type)]));
  return typeof scheduleInputs(outline, arrivals, (name) => inputTypes.get(name)) !== "function";
}

/** Whether two feed-forward circuits with the same ports compute the same, operation for operation. */
export function sameDataflow(first: Netlist, second: Netlist, inputTypes: ReadonlyMap<string, InputType>): boolean {
  const terms = new Terms();
  const names = first.top.outputs.map(({ name }) => name);
  const inputs: InputTerms = ({ name, type }, lane) => terms.input(name, type, lane);
  const [a, b] = [first, second].map((netlist) => eraseDelays(terms, netlist, inputs, names));
  if ("reason" in a || "reason" in b || !isBalanced(second, inputTypes)) return false;
  return areEquivalent(
    names.flatMap((name) => a.get(name)!),
    names.flatMap((name) => b.get(name) ?? []),
  );
}
