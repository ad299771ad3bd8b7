/**
 * Turns multiplexers back into the `if` and `case` statements that they came from, and puts each cell in the innermost
 * scope that holds all its uses. A cycle then works out only what its state calls for.
 */
import { append, dependencyOrder } from "../../netlist/graph.js";
import type { Memory } from "../../netlist/netlist.js";
import type { Addressing } from "../addressing.js";
import { type Cell, isComputed, isVector } from "../cells.js";
import { labelOf, Scope, type Test, testsFor } from "./scopes.js";
import { isOperation } from "./simplify.js";

/** What a function is there to do while a bit is high: set a register, or anything else. */
export type Effect = { readonly when: Cell } & ({ readonly register: Cell; readonly next: Cell } | Action);

export interface Action {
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
  /** The variables and registers that it reads. */
  readonly reads: readonly Cell[];
  /** In operations. */
  readonly size: number;
  /** The statements that must come first. */
  readonly after: Statement[];
}

export interface Placement {
  /** Each before all those in its `after`. */
  readonly statements: readonly Statement[];
  /** The cells that have a variable. Any other is worked out where it is used. */
  readonly variables: ReadonlySet<Cell>;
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
  return cell.kind !== "operation" || ["shl", "shr", "div", "rem"].includes(cell.operator);
}

export function place(effects: readonly Effect[]): Placement {
  const roots = effects.flatMap((effect) => [effect.when, ...("register" in effect ? [effect.next] : effect.operands)]);
  const cells = dependencyOrder(roots, operandsOf).reverse();
  const uses = new Map<Cell, number>();
  // A test may look through a condition's gates, which makes another use of what it finds there.
  const conditions = [
    ...effects.map(({ when }) => when),
    ...cells.flatMap((cell) => (isOperation(cell, "mux") ? cell.operands[0] : [])),
  ];
  const tested = conditions.flatMap((cell) =>
    [...testsFor(cell, true), ...testsFor(cell, false)].map(({ selector }) => selector),
  );
  for (const cell of [...roots, ...cells.flatMap(operandsOf), ...tested]) uses.set(cell, (uses.get(cell) ?? 0) + 1);
  // How much a branch skips shows only once everything is placed, so the first try branches everywhere.
  const trial = new Placer(effects, cells, uses, () => true);
  const worthwhile = trial.worthwhileBranches();
  return new Placer(effects, cells, uses, (mux) => worthwhile.has(mux));
}

class Placer implements Placement {
  readonly statements: Statement[] = [];
  readonly variables = new Set<Cell>();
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
      if ("register" in effect) this.assign(effect.register, effect.next, scope, true);
      else this.add({ scope, action: effect }, effect.operands, false);
    }
    for (const cell of cells) if (this.variables.has(cell)) this.assign(cell, cell, this.homes.get(cell)!, false);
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
    if (!isComputed(cell)) return;
    this.variables.add(cell);
    this.homes.set(cell, this.homes.get(cell)?.around(scope) ?? scope);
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
    return isComputed(cell) && this.uses.get(cell) === 1;
  }

  private isBranch(cell: Cell): boolean {
    return isOperation(cell, "mux") && this.branches(cell);
  }

  /** Returns the statements that set the target. `isIntact` says that it is a register which still has its old value. */
  private assign(target: Cell, value: Cell, scope: Scope, isIntact: boolean): Statement[] {
    const holds = (chosen: Cell): boolean => isIntact && chosen === target;
    if (holds(value)) return [];
    const opens = value === target ? isComputed(value) : this.isOwned(value);
    if (!opens || !this.isBranch(value) || scope.path.length >= MAX_DEPTH) {
      return [this.add({ scope, target, value }, [value], opens)];
    }
    const arm = (mux: Cell, tests: readonly Test[], chosen: Cell, intact = isIntact): Statement[] => {
      const inner = this.enter(scope, tests);
      if (inner) append(this.arms, mux, inner);
      return inner ? this.assign(target, chosen, inner, intact) : [];
    };
    const { cases, otherwise } = this.caseStatement(value);
    const ofCases = (intact: boolean): Statement[] =>
      cases.flatMap((mux) => arm(mux, [labelOf(mux.operands[0])!], mux.operands[1], intact));
    if (cases.length > 0 && !isComputed(otherwise)) {
      // Setting a plain default first is quicker than finding that no label matches.
      const overrides = ofCases(holds(otherwise));
      const first = this.assign(target, otherwise, scope, isIntact);
      for (const statement of overrides) statement.after.push(...first);
      return [...overrides, ...first];
    }
    if (cases.length > 1 && scope.path.length + cases.length < MAX_DEPTH) {
      const noMatch = cases.map((mux) => ({ selector: mux.operands[0], value: 0n }));
      return [...ofCases(isIntact), ...arm(value, noMatch, otherwise)];
    }
    const [selector, whenHigh, whenLow] = value.operands;
    return [
      ...arm(value, holds(whenLow) ? testsFor(selector, true) : [{ selector, value: 1n }], whenHigh),
      ...arm(value, holds(whenHigh) ? testsFor(selector, false) : [{ selector, value: 0n }], whenLow),
    ];
  }

  /** The chain of multiplexers from this one on that compare one signal with different constants. */
  private caseStatement(first: Cell): { cases: Cell[]; otherwise: Cell } {
    const [cases, values] = [[] as Cell[], new Set<bigint>()];
    const selector = labelOf(first.operands[0])?.selector;
    let rest = first;
    while (isOperation(rest, "mux") && (rest === first || this.isOwned(rest))) {
      const label = labelOf(rest.operands[0]);
      if (!label || label.selector !== selector || values.has(label.value)) break;
      values.add(label.value);
      cases.push(rest);
      rest = rest.operands[2];
    }
    return { cases, otherwise: rest };
  }

  /** With `opens`, the operands are worked out in the statement itself. */
  private add(
    parts: Omit<Statement, "reads" | "size" | "after">,
    operands: readonly Cell[],
    opens: boolean,
  ): Statement {
    const [reads, memories] = [[] as Cell[], [] as Memory[]];
    let size = 1;
    const visit = (cell: Cell, isOpen: boolean, depth: number): void => {
      if (!isOpen) {
        this.need(cell, parts.scope);
        if (isComputed(cell) || cell.kind === "register") reads.push(cell);
        return;
      }
      size++;
      const memory = memoryRead(cell);
      if (memory) memories.push(memory);
      const mayOpen = depth < MAX_DEPTH && !repeatsOperands(cell);
      for (const operand of operandsOf(cell)) {
        visit(operand, mayOpen && this.isOwned(operand) && !this.isBranch(operand), depth + 1);
      }
    };
    for (const operand of operands) visit(operand, opens, 0);
    const statement = { ...parts, reads, size, after: [] };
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
