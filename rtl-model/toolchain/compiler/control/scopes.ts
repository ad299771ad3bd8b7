/** The places in a cycle's code, each named by the tests that lead to it. Equal tests lead to one place. */
import { type Cell, isComputed } from "../cells.js";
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

  /** The innermost scope that holds both, and within it the other tests that they share and that can be made anywhere. */
  around(other: Scope): Scope {
    let [a, b]: Scope[] = [this, other];
    while (a !== b) {
      if (a.path.length >= b.path.length) a = a.parent!;
      else b = b.parent!;
    }
    const isShared = ({ selector, value }: Test): boolean =>
      other.path.some(({ test }) => test!.selector === selector && test!.value === value);
    const tests = this.path.slice(a.path.length).map(({ test }) => test!);
    return tests
      .filter((test) => isAtHand(test.selector) && isShared(test))
      .reduce((scope, test) => scope.within(test)!, a);
  }
}

/** Whether a value is stored, or so quickly had from one stored value that it is worked out at each use. */
export function isAtHand(cell: Cell): boolean {
  if (!isComputed(cell)) return true;
  const isQuick = cell.kind === "operation" && ["eq", "not", "slice"].includes(cell.operator);
  return isQuick && !isComputed(cell.operands[0]) && cell.operands.slice(1).every(({ kind }) => kind === "constant");
}

/** The register or the variable, if any, that using a value reads. */
export function sourceOf(cell: Cell): Cell {
  return isComputed(cell) && isAtHand(cell) ? cell.operands[0] : cell;
}

/** The `case` label that a bit stands for, if it compares a signal with a constant. */
function labelOf(cell: Cell): Test | undefined {
  if (!isOperation(cell, "eq")) return undefined;
  const value = valueOf(cell.operands[1]);
  return value === undefined ? undefined : { selector: cell.operands[0], value };
}

const MAX_GATE_DEPTH = 6;
/** What a statement with several labels does is written out for each. */
const MAX_LABELS = 3;

/** The labels of one signal that a bit is the OR of, or none. */
export function labelsOf(cell: Cell, depth = MAX_LABELS): Test[] {
  if (!isOperation(cell, "or") || depth === 0) return [labelOf(cell) ?? []].flat();
  const sides = cell.operands.map((operand) => labelsOf(operand, depth - 1));
  const labels = sides.flat();
  const isCase =
    sides.every((side) => side.length > 0) && labels.every(({ selector }) => selector === labels[0].selector);
  return isCase && labels.length <= MAX_LABELS && new Set(labels.map(({ value }) => value)).size === labels.length
    ? labels
    : [];
}

/** Tests that all hold just when a bit is at a level. */
export function testsFor(cell: Cell, high: boolean, depth = MAX_GATE_DEPTH): Test[] {
  if (valueOf(cell) === BigInt(high)) return [];
  if (isOperation(cell, "not")) return testsFor(cell.operands[0], !high, depth);
  if (depth > 0 && isOperation(cell, high ? "and" : "or")) {
    return cell.operands.flatMap((operand) => testsFor(operand, high, depth - 1));
  }
  const ruledOut = isOperation(cell, "mux")
    ? [1, 2].find((arm) => valueOf(cell.operands[arm]) === BigInt(!high))
    : undefined;
  if (depth > 0 && ruledOut) {
    return [
      ...testsFor(cell.operands[0], ruledOut === 2, depth - 1),
      ...testsFor(cell.operands[3 - ruledOut], high, depth - 1),
    ];
  }
  return [(high && labelOf(cell)) || { selector: cell, value: BigInt(high) }];
}
