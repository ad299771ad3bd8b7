/** Finds the registers that may go metastable, which synthesis must keep as flip-flops and place side by side. */
import { append } from "../../netlist/graph.js";
import { holdsState, inputsOf, type Netlist, type Node, pinsOf } from "../../netlist/netlist.js";

/** On the wire that `m.crossing` marks, for `importVerilog`. */
export const CROSSING_ATTRIBUTE = "(* sbm_crossing *)";

/** Vivado's, then Quartus's. */
export const SYNCHRONIZER_ATTRIBUTES =
  '(* ASYNC_REG = "TRUE", preserve, altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED" *)';

function onlyRewires(node: Node): boolean {
  if (node.kind === "operation") return node.operator === "slice" || node.operator === "concat";
  return node.kind === "wire" || node.kind === "gather";
}

/** Each register or delay that samples a crossing with no gate between, and the chain that it alone feeds. */
export function synchronizersOf({ nodes, memories }: Netlist): Set<Node> {
  const crossings = nodes.filter((node) => node.kind === "wire" && node.crossing);
  if (crossings.length === 0) return new Set();
  const users = new Map<Node, Node[]>();
  for (const node of nodes) for (const input of inputsOf(node)) append(users, input, node);
  const pins = new Set(memories.flatMap(pinsOf));

  const stages = new Set<Node>();
  const wiring = new Set(crossings);
  for (const node of wiring) {
    for (const user of users.get(node) ?? []) {
      if (onlyRewires(user)) wiring.add(user);
      else if (holdsState(user) && user.operands[0] === node) stages.add(user);
    }
  }
  const onlyUserOf = (node: Node): Node | undefined =>
    users.get(node)?.length === 1 && !pins.has(node) ? users.get(node)![0] : undefined;
  for (const stage of stages) {
    let [last, next] = [stage, onlyUserOf(stage)];
    while (next?.kind === "wire" && next.scope === stage.scope) [last, next] = [next, onlyUserOf(next)];
    if (next && holdsState(next) && next.operands.length === 1 && next.operands[0] === last) stages.add(next);
  }
  return stages;
}
