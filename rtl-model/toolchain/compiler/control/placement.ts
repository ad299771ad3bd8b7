/**
 * Turns multiplexers back into the `if` and `case` statements that they came from, and puts each cell in the innermost
 * scope that holds all its uses. A cycle then works out only what its state calls for.
 */
import { append, dependencyOrder } from "../../netlist/graph.js";
import type { Memory } from "../../netlist/netlist.js";
import type { Addressing } from "../addressing.js";
import { type Cell, isComputed, isVector } from "../cells.js";
import { isAtHand, labelsOf, Scope, sourceOf, type Test, testsFor } from "./scopes.js";
import { isOperation } from "./simplify.js";

/** What a function is there to do while a bit is high: set a register, or anything else. */
export type Effect = { readonly when: Cell } & ({ readonly register: Cell; readonly next: Cell } | Action);

interface Action {
  readonly operands: readonly Cell[];
  code(at: Addressing): string;
  readonly writes?: Memory;
}

export interface Statement {
  readonly scope: Scope;
  /** A register, or the cell whose variable is set. */
  readonly target?: Cell;
  readonly value?: Cell;
  readonly action?: Action;
  /** What it reads, among which are variables and registers. */
  readonly reads: readonly Cell[];
  /** The cells that it works out itself. */
  readonly inlined: ReadonlySet<Cell>;
  /** In operations. */
  readonly size: number;
  /** The statements that must come first. */
  readonly after: Statement[];
}

/** With less than this behind it, a branch costs more than choosing between both results. */
const FEWEST_WORTH_A_BRANCH = 6;
/** Scopes and expressions are written out by recursion. */
const MAX_DEPTH = 40;

/** A lane of a vector needs only the address that the vector is read from. */
function operandsOf(cell: Cell): readonly Cell[] {
  return cell.operands.length > 0 && isVector(cell.operands[0]) ? cell.operands[0].operands : cell.operands;
}

function memoryRead(cell: Cell): Memory | undefined {
  const stored = cell.kind === "gather" ? cell.operands[0] : cell;
  return stored.kind === "read" ? stored.memory : undefined;
}

/** Their code names an operand several times. */
function repeatsOperands(cell: Cell): boolean {
  if (cell.kind !== "operation") return true;
  return (
    ["div", "rem"].includes(cell.operator) ||
    (["shl", "shr"].includes(cell.operator) && cell.operands[1].kind !== "constant")
  );
}

/** Each statement precedes all those in its `after`. */
export function place(effects: readonly Effect[]): Statement[] {
  const roots = effects.flatMap((effect) => [effect.when, ...("register" in effect ? [effect.next] : effect.operands)]);
  const cells = dependencyOrder(roots, operandsOf).reverse();
  const uses = new Map<Cell, number>();
  for (const cell of [...roots, ...cells.flatMap(operandsOf)]) uses.set(cell, (uses.get(cell) ?? 0) + 1);
  // How much a branch skips shows only once everything is placed, so the first try branches everywhere.
  const trial = new Placer(effects, cells, uses, () => true);
  const worthwhile = trial.worthwhileBranches();
  return new Placer(effects, cells, uses, (mux) => worthwhile.has(mux)).statements;
}

class Placer {
  readonly statements: Statement[] = [];
  /** Of the cells that have a variable. */
  private readonly homes = new Map<Cell, Scope>();
  private readonly arms = new Map<Cell, Scope[]>();
  private readonly memoryReads = new Map<Memory, Statement[]>();

  /** `cells` are users first. */
  constructor(
    effects: readonly Effect[],
    cells: readonly Cell[],
    private readonly uses: ReadonlyMap<Cell, number>,
    private readonly branches: (mux: Cell) => boolean,
  ) {
    const root = new Scope();
    const tests = effects.map(({ when }) => testsFor(when, true));
    const sharers = new Map<Cell, number>();
    for (const { selector } of tests.flat()) sharers.set(selector, (sharers.get(selector) ?? 0) + 1);
    for (const [k, effect] of [...effects.entries()].reverse()) {
      // The most widely shared tests go outermost.
      tests[k].sort((a, b) => sharers.get(b.selector)! - sharers.get(a.selector)! || a.selector.id - b.selector.id);
      const scope = this.enter(root, tests[k]);
      if (!scope) continue;
      if ("register" in effect) this.define(effect.register, effect.next, scope);
      else this.add({ scope, action: effect }, effect.operands, false);
    }
    for (const cell of cells) if (this.homes.has(cell)) this.define(cell, cell, this.homes.get(cell)!);
    this.link();
  }

  /** The multiplexers whose arms, with those of all others on the same selector, hold enough. */
  worthwhileBranches(): Set<Cell> {
    const sizes = new Map<Scope | undefined, Map<Cell, number>>();
    for (const { scope, size } of this.statements) {
      for (const { parent, test } of scope.path) {
        const bySelector = sizes.get(parent) ?? new Map<Cell, number>();
        sizes.set(parent, bySelector.set(test!.selector, (bySelector.get(test!.selector) ?? 0) + size));
      }
    }
    const isWorth = ({ parent, test }: Scope): boolean =>
      !test || (sizes.get(parent)?.get(test.selector) ?? 0) >= FEWEST_WORTH_A_BRANCH;
    return new Set([...this.arms].filter(([, arms]) => arms.some(isWorth)).map(([mux]) => mux));
  }

  private need(cell: Cell, scope: Scope): void {
    if (!isAtHand(cell)) this.homes.set(cell, this.homes.get(cell)?.around(scope) ?? scope);
  }

  private enter(outer: Scope, tests: readonly Test[]): Scope | undefined {
    let scope: Scope | undefined = outer;
    for (const test of tests) {
      if (scope) this.need(test.selector, scope);
      scope = scope?.within(test);
    }
    return scope;
  }

  private isOwned(cell: Cell): boolean {
    return !isAtHand(cell) && this.uses.get(cell) === 1;
  }

  private isBranch(cell: Cell): boolean {
    return isOperation(cell, "mux") && this.branches(cell);
  }

  private opens(target: Cell, value: Cell): boolean {
    return value === target ? isComputed(value) : this.isOwned(value);
  }

  /** A plain value that several arms choose is set first, once, so that those arms need no code. */
  private define(target: Cell, value: Cell, scope: Scope): void {
    const counts = new Map<Cell, number>();
    const waiting = [value];
    for (const cell of waiting) {
      if (this.opens(target, cell) && this.isBranch(cell)) waiting.push(...cell.operands.slice(1));
      else if (!isComputed(cell)) counts.set(cell, (counts.get(cell) ?? 0) + 1);
    }
    const [[commonest, count] = []] = [...counts].sort(([, a], [, b]) => b - a);
    if (counts.has(target) || !(count! > 1)) this.assign(target, value, scope, counts.has(target) ? target : undefined);
    else this.override(target, commonest!, scope, undefined, () => this.assign(target, value, scope, commonest));
  }

  private override(
    target: Cell,
    plain: Cell,
    scope: Scope,
    held: Cell | undefined,
    arms: () => Statement[],
  ): Statement[] {
    const [overrides, first] = [arms(), this.assign(target, plain, scope, held)];
    for (const statement of overrides) statement.after.push(...first);
    return [...overrides, ...first];
  }

  /** Returns the statements that set the target. `held` is the value that it has already, if that is known. */
  private assign(target: Cell, value: Cell, scope: Scope, held: Cell | undefined): Statement[] {
    if (value === held) return [];
    const opens = this.opens(target, value);
    if (!opens || !this.isBranch(value) || scope.path.length >= MAX_DEPTH) {
      return [this.add({ scope, target, value }, [value], opens)];
    }
    const arm = (mux: Cell, tests: readonly Test[], chosen: Cell, before = held): Statement[] => {
      const inner = this.enter(scope, tests);
      if (inner) append(this.arms, mux, inner);
      return inner ? this.assign(target, chosen, inner, before) : [];
    };
    const { cases, otherwise } = this.caseStatement(value);
    const ofCases = (before: Cell | undefined): Statement[] =>
      cases.flatMap((mux) => labelsOf(mux.operands[0]).flatMap((label) => arm(mux, [label], mux.operands[1], before)));
    // Setting a plain default first is quicker than finding that no label matches.
    if (cases.length > 0 && !isComputed(otherwise)) {
      return this.override(target, otherwise, scope, held, () => ofCases(otherwise));
    }
    if (cases.length > 1 && scope.path.length + cases.length < MAX_DEPTH) {
      const noMatch = cases.flatMap((mux) => testsFor(mux.operands[0], false));
      return [...ofCases(held), ...arm(value, noMatch, otherwise)];
    }
    const [selector, whenHigh, whenLow] = value.operands;
    return [
      ...arm(value, whenLow === held ? testsFor(selector, true) : [{ selector, value: 1n }], whenHigh),
      ...arm(value, whenHigh === held ? testsFor(selector, false) : [{ selector, value: 0n }], whenLow),
    ];
  }

  /** The chain of multiplexers from this one on that compare one signal with different constants. */
  private caseStatement(first: Cell): { cases: Cell[]; otherwise: Cell } {
    const [cases, values] = [[] as Cell[], new Set<bigint>()];
    const [label] = labelsOf(first.operands[0]);
    let rest = first;
    while (isOperation(rest, "mux") && (rest === first || this.isOwned(rest))) {
      const labels = labelsOf(rest.operands[0]);
      if (!labels[0] || labels[0].selector !== label.selector || labels.some(({ value }) => values.has(value))) break;
      for (const { value } of labels) values.add(value);
      cases.push(rest);
      rest = rest.operands[2];
    }
    return { cases, otherwise: rest };
  }

  /** With `opens`, the operands are worked out in the statement itself. */
  private add(
    parts: Omit<Statement, "reads" | "inlined" | "size" | "after">,
    operands: readonly Cell[],
    opens: boolean,
  ): Statement {
    const [reads, memories] = [[] as Cell[], [] as Memory[]];
    const inlined = new Set<Cell>();
    const visit = (cell: Cell, isOpen: boolean, depth: number): void => {
      if (!isOpen) {
        this.need(cell, parts.scope);
        reads.push(sourceOf(cell));
        return;
      }
      inlined.add(cell);
      const memory = memoryRead(cell);
      if (memory) memories.push(memory);
      const mayOpen = depth < MAX_DEPTH && !repeatsOperands(cell);
      for (const operand of operandsOf(cell)) {
        visit(operand, mayOpen && this.isOwned(operand) && !this.isBranch(operand), depth + 1);
      }
    };
    for (const operand of operands) visit(operand, opens, 0);
    const statement = { ...parts, reads, inlined, size: 1 + inlined.size, after: [] };
    for (const memory of memories) append(this.memoryReads, memory, statement);
    this.statements.push(statement);
    return statement;
  }

  private link(): void {
    const setters = new Map<Cell, Statement[]>();
    for (const statement of this.statements) {
      if (statement.target && statement.target.kind !== "register") append(setters, statement.target, statement);
    }
    const beforeWrite = new Map(this.memoryReads);
    for (const statement of this.statements.toReversed()) {
      const { reads, scope, action, after } = statement;
      for (const cell of [...reads, ...scope.path.map(({ test }) => test!.selector)]) {
        after.push(...(setters.get(cell) ?? []));
      }
      if (!action?.writes) continue;
      after.push(...(beforeWrite.get(action.writes) ?? []));
      beforeWrite.set(action.writes, [statement]);
    }
  }
}
