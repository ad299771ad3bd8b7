/** Signals that are declared first and driven later, which is how feedback is written. */
import { type Node, pathOf, type SourceLine } from "../netlist/netlist.js";
import { describeType, sameType } from "../../support/numbers/types.js";
import { ElaborationError, nameOf, typesOf } from "./errors.js";
import { mismatchHint, type Operand, Signal, signalIn, singleBit } from "./signal.js";
import { callerLine, UNTRACED } from "./source-line.js";

const drivenAt = new WeakMap<Node, SourceLine>();

function connect(target: Signal, value: Operand): void {
  const { node, type } = target;
  const driver = signalIn(target.workspace, value, type);
  if (node.operands.length > 0) {
    const earlier = drivenAt.get(node) ?? UNTRACED;
    throw new ElaborationError(`${nameOf(node)} is driven twice: here and at ${String(earlier)}`, {
      hint: "choose between the two values with mux()",
    });
  }
  if (!sameType(driver.type, type)) {
    throw new ElaborationError(`${pathOf(node)} is ${describeType(type)} but its driver ${typesOf(driver.node)}`, {
      hint: mismatchHint(type, driver.type),
    });
  }
  const line = callerLine();
  if (line !== UNTRACED) drivenAt.set(node, line);
  node.operands.push(driver.node);
}

export class Wire extends Signal {
  drive(value: Operand): this {
    connect(this, value);
    return this;
  }
}

export class Register extends Signal {
  /** The value taken at each clock edge at which `enable`, if given, is high. */
  next(value: Operand, enable?: Signal): this {
    connect(this, value);
    if (enable !== undefined) this.node.operands.push(singleBit(this.workspace, enable, "an enable").node);
    return this;
  }
}
