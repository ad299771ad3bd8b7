/** The terms of a netlist's ports and nodes, lane by lane. */
import { range } from "../../support/basics/numbers.js";
import type { Node, WireNode } from "../netlist/netlist.js";
import type { Term, Terms } from "./terms.js";

/** By port name, a term for each lane. */
export type PortTerms = ReadonlyMap<string, readonly Term[]>;

export type InputTerms = (port: WireNode, lane: number) => Term;

/** Any node but a register or a delay. */
export function combine(
  terms: Terms,
  node: Node,
  operands: readonly (readonly Term[])[],
  inputs: InputTerms,
): readonly Term[] {
  const { type } = node;
  const byLane = (term: (lane: number) => Term): Term[] => range(type.lanes).map(term);
  switch (node.kind) {
    case "constant":
      return node.value.map((value) => terms.constant(type, value));
    case "reset":
      return [terms.constant(type, 0n)];
    case "gather":
      return node.picks.map(({ operand, lane }) => operands[operand][lane]);
    case "operation":
      return byLane((lane) =>
        terms.operation(
          node.operator,
          type,
          node.low,
          operands.map((all) => all[lane] ?? all[0]),
        ),
      );
    case "read":
      return byLane((lane) =>
        terms.lookup(
          node.memory.init.filter((_, k) => k % type.lanes === lane),
          type,
          operands[0][0],
        ),
      );
    default:
      return operands[0] ?? byLane((lane) => inputs(node as WireNode, lane));
  }
}
