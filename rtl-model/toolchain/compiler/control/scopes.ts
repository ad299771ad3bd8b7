/** The places in a cycle's code, each named by the tests that lead to it. Equal tests lead to one place. */
import type { Cell } from "../cells.js";
import { isOperation, valueOf } from "./simplify.js";

/** That a selector has a value. Tests of one selector exclude each other. */
export interface Test {
  readonly selector: Cell;
  readonly value: bigint;
}

export class Scope {
  /** From the outermost inwards, this one last. The root is left out. */
  readonly path: readonly Scope[];
  private readonly children = new Map<string, Scope>();

  constructor(
    readonly parent?: Scope,
    readonly test?: Test,
  ) {
    this.path = parent ? [...parent.path, this] : [];
  }

  /** This scope itself if the test is known to hold here, and none if it is known to fail. */
  within(test: Test): Scope | undefined {
    const known = this.path.find((scope) => scope.test!.selector === test.selector);
    if (known) return known.test!.value === test.value ? this : undefined;
    const key = `${test.selector.id} ${test.value}`;
    if (!this.children.has(key)) this.children.set(key, new Scope(this, test));
    return this.children.get(key);
  }

  /** The innermost scope that holds both. */
  around(other: Scope): Scope {
    let [a, b]: Scope[] = [this, other];
    while (a !== b) {
      if (a.path.length >= b.path.length) a = a.parent!;
      else b = b.parent!;
    }
    return a;
  }
}

/** The `case` label that a bit stands for, if it compares a signal with a constant. */
export function labelOf(cell: Cell): Test | undefined {
  if (!isOperation(cell, "eq")) return undefined;
  const value = valueOf(cell.operands[1]);
  return value === undefined ? undefined : { selector: cell.operands[0], value };
}

const MAX_GATE_DEPTH = 6;

/** Tests that all hold just when a bit is at a level. */
export function testsFor(cell: Cell, high: boolean, depth = MAX_GATE_DEPTH): Test[] {
  if (valueOf(cell) === BigInt(high)) return [];
  if (isOperation(cell, "not")) return testsFor(cell.operands[0], !high, depth);
  if (depth > 0 && isOperation(cell, high ? "and" : "or")) {
    return cell.operands.flatMap((operand) => testsFor(operand, high, depth - 1));
  }
  return [(high && labelOf(cell)) || { selector: cell, value: BigInt(high) }];
}
