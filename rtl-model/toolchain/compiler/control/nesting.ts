/**
 * Puts statements in order, with as few branches as their dependencies allow. Registers are set in place, so one that is
 * read after it is set has its old value saved first.
 */
import { append, dependencyOrder } from "../../netlist/graph.js";
import type { Cell } from "../cells.js";
import type { Statement } from "./placement.js";
import { sourceOf } from "./scopes.js";

export type Step = { readonly size: number } & (
  | { readonly kind: "statement"; readonly statement: Statement }
  | { readonly kind: "branch"; readonly selector: Cell; readonly arms: ReadonlyMap<bigint, readonly Step[]> }
  /** Holds until the end of the list that it is in. */
  | { readonly kind: "save"; readonly register: Cell }
);

/** A statement of the scope itself, or a branch with all that is in it. */
interface Unit {
  readonly selector: Cell | undefined;
  readonly statements: Statement[];
  readonly after: Set<Unit>;
  /** Registers. */
  readonly reads: Set<Cell>;
  readonly writes: Set<Cell>;
}

export function sizeOf(steps: readonly Step[]): number {
  return steps.reduce((sum, { size }) => sum + size, 0);
}

/** Each statement goes as late as it can, where it joins the others on its selector that are as late. */
function unitsOf(statements: readonly Statement[], depth: number): Unit[] {
  const selectorOf = ({ scope }: Statement): Cell | undefined => scope.path[depth]?.test!.selector;
  const leads = new Map(statements.map((statement) => [statement, 0]));
  const units = new Map<Statement | string, Unit>();
  const unitOf = new Map<Statement, Unit>();
  for (const statement of statements) {
    const [selector, lead] = [selectorOf(statement), leads.get(statement)!];
    for (const earlier of statement.after) {
      if (!leads.has(earlier)) continue;
      leads.set(earlier, Math.max(leads.get(earlier)!, lead + Number(selectorOf(earlier) !== selector)));
    }
    const key = selector ? `${selector.id} ${lead}` : statement;
    const unit = units.get(key) ?? { selector, statements: [], after: new Set(), reads: new Set(), writes: new Set() };
    units.set(key, unit);
    unitOf.set(statement, unit);
    unit.statements.push(statement);
    const selectors = statement.scope.path.slice(depth).map(({ test }) => sourceOf(test!.selector));
    for (const cell of [...statement.reads, ...selectors]) if (cell.kind === "register") unit.reads.add(cell);
    if (statement.target?.kind === "register") unit.writes.add(statement.target);
  }
  for (const [statement, unit] of unitOf) {
    for (const earlier of statement.after) unit.after.add(unitOf.get(earlier) ?? unit);
    unit.after.delete(unit);
  }
  return [...units.values()];
}

/** Where it can be, a unit that sets a register comes after those that read it. */
function inOrder(units: readonly Unit[]): Unit[] {
  const readers = new Map<Cell, Unit[]>();
  for (const unit of units) for (const register of unit.reads) append(readers, register, unit);
  const readersOf = (unit: Unit): Unit[] => [...unit.writes].flatMap((register) => readers.get(register) ?? []);
  const awaited = new Set(units.flatMap(({ after }) => [...after]));
  const isLast = (unit: Unit): boolean => !awaited.has(unit);
  const lasts = dependencyOrder(units.filter(isLast).reverse(), (unit) => readersOf(unit).filter(isLast));
  const wanted = lasts.flatMap((unit) => [...readersOf(unit).filter((reader) => !isLast(reader)), unit]);
  return dependencyOrder(wanted, ({ after }) => [...after]);
}

/** The statements share their first `depth` tests, and each precedes those that it must come after. */
export function nest(statements: readonly Statement[], depth = 0, savedBefore: ReadonlySet<Cell> = new Set()): Step[] {
  const units = inOrder(unitsOf(statements, depth));
  const lastRead = new Map<Cell, number>();
  units.forEach(({ reads }, k) => reads.forEach((register) => lastRead.set(register, k)));
  let saved = savedBefore;
  return units.flatMap(({ selector, statements: own, writes }, k): Step[] => {
    const endangered = [...writes].filter((register) => lastRead.get(register)! > k && !saved.has(register));
    if (endangered.length > 0) saved = new Set([...saved, ...endangered]);
    const saves = endangered.map((register): Step => ({ kind: "save", register, size: 1 }));
    if (!selector) return [...saves, { kind: "statement", statement: own[0], size: own[0].size }];
    const byValue = new Map<bigint, Statement[]>();
    for (const statement of own) append(byValue, statement.scope.path[depth].test!.value, statement);
    const arms = new Map([...byValue].map(([value, inner]) => [value, nest(inner, depth + 1, saved)]));
    return [...saves, { kind: "branch", selector, arms, size: arms.size + sizeOf([...arms.values()].flat()) }];
  });
}
