/** Fixed point clamps after every operation, and whether a clamp takes in its own limit makes no difference. */
import type { Node } from "../../rtl-model/toolchain/netlist/netlist.js";
import { evaluateOperation } from "../../rtl-model/toolchain/netlist/operators.js";
import type { Lanes } from "../../rtl-model/support/numbers/values.js";

/** The signal of which this is only another reading of the same bits. */
function bitsBehind(node: Node): Node {
  const isRetyped = node.kind === "operation" && node.operator === "slice" && node.low === 0;
  return isRetyped && node.operands[0].type.width === node.type.width ? bitsBehind(node.operands[0]) : node;
}

/** A node's value while `given` has these bits, if it depends on nothing else. */
function valueWhen(node: Node, given: Node, bits: Lanes): Lanes | undefined {
  if (node === given) return bits;
  if (node.kind === "constant") return node.value;
  if (node.kind !== "operation") return undefined;
  const operands: Lanes[] = [];
  for (const operand of node.operands) {
    const value = valueWhen(operand, given, bits);
    if (!value) return undefined;
    operands.push(value);
  }
  return evaluateOperation(node, operands);
}

/** Whether an integer's comparison with a constant only chooses between arms that are equal where the two are. */
export function isClamp(comparison: Node, users: readonly Node[]): boolean {
  const limit = comparison.operands.find((operand) => operand.kind === "constant");
  const compared = comparison.operands.find((operand) => operand !== limit);
  if (!limit || !compared || limit.type.kind === "float") return false;
  return (
    users.length > 0 &&
    users.every((user) => {
      if (user.kind !== "operation" || user.operator !== "mux" || user.operands.lastIndexOf(comparison) > 0) {
        return false;
      }
      const [high, low] = user.operands.slice(1).map((arm) => valueWhen(arm, bitsBehind(compared), limit.value));
      return high !== undefined && low !== undefined && high.every((lane, k) => lane === low[k]);
    })
  );
}
