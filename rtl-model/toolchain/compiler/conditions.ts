/** Conditions on single bits, as sums of products. Any of them may be loosened, never tightened: extra work is harmless. */
import type { Cell } from "./cells.js";

export interface Literal {
  readonly cell: Cell;
  readonly high: boolean;
}

/** True when all the literals of any one term hold. */
export type Condition = readonly (readonly Literal[])[];

export const ALWAYS: Condition = [[]];
export const NEVER: Condition = [];

const MAX_TERMS = 4;
const MAX_LITERALS = 6;
const MAX_GATE_DEPTH = 4;

function has(term: readonly Literal[], { cell, high }: Literal): boolean {
  return term.some((literal) => literal.cell === cell && literal.high === high);
}

export function either(a: Condition, b: Condition): Condition {
  let terms = a;
  for (const term of b) {
    if (terms.some((kept) => kept.every((literal) => has(term, literal)))) continue;
    terms = [...terms.filter((kept) => !term.every((literal) => has(kept, literal))), term];
  }
  return terms.length <= MAX_TERMS ? terms : [terms[0].filter((literal) => terms.every((term) => has(term, literal)))];
}

export function both(a: Condition, b: Condition): Condition {
  const products = a.flatMap((left) =>
    b
      .filter((right) => !right.some(({ cell, high }) => has(left, { cell, high: !high })))
      .map((right) => [...left, ...right.filter((literal) => !has(left, literal))].slice(0, MAX_LITERALS)),
  );
  return either(NEVER, products);
}

/** That a bit is at a level, looking through a few gates to find the bits that really decide it. */
export function isAt(cell: Cell, high: boolean, depth = MAX_GATE_DEPTH): Condition {
  if (cell.kind === "constant") return (cell.value[0] === 1n) === high ? ALWAYS : NEVER;
  if (cell.kind === "copy") return isAt(cell.operands[0], high, depth);
  if (cell.kind === "operation" && depth > 0) {
    if (cell.operator === "not") return isAt(cell.operands[0], !high, depth - 1);
    if (cell.operator === "and" || cell.operator === "or") {
      const [a, b] = cell.operands.map((operand) => isAt(operand, high, depth - 1));
      const opened = (cell.operator === "and") === high ? both(a, b) : either(a, b);
      if (!isAlways(opened)) return opened;
    }
  }
  return [[{ cell, high }]];
}

/** Loosened to the bits that a sleeping circuit can still tell. */
export function ofQuasiStaticBits(condition: Condition): Condition {
  return either(
    NEVER,
    condition.map((term) => term.filter(({ cell }) => cell.quasiStatic)),
  );
}

export function isAlways(condition: Condition): boolean {
  return condition.some((term) => term.length === 0);
}

/** Equal for conditions with the same terms. */
export function keyOf(condition: Condition): string {
  const terms = condition.map((term) => term.map(({ cell, high }) => `${high ? "+" : "-"}${cell.id}`).sort());
  return JSON.stringify(terms.sort());
}
