/**
 * Tells that terms compute the same although they are typed and wired otherwise, as they are after a trip through
 * Verilog. Logic is compared bit by bit, and arithmetic by its operands' bits. A "no" only means that it is not evident.
 */
import { range } from "../../support/basics/numbers.js";
import { isSigned } from "../../support/numbers/types.js";
import { type Term, termsBehind } from "./terms.js";

/** An even number and the next are each other's complement. 0 and 1 are the constants. */
type Literal = number;

class Literals {
  private readonly known = new Map<string, Literal>();
  private readonly values = new Map<Term, readonly Literal[]>();
  private next = 2;

  of(roots: readonly Term[]): string {
    for (const term of termsBehind(roots)) this.values.set(term, this.bitsOf(term));
    return roots.map((term) => this.values.get(term)).join(";");
  }

  private word(key: string, width: number): Literal[] {
    if (!this.known.has(key)) this.known.set(key, (this.next += 2 * width) - 2 * width);
    const first = this.known.get(key)!;
    return range(width).map((k) => first + 2 * k);
  }

  private and(given: readonly Literal[]): Literal {
    const open = [...new Set(given)].filter((literal) => literal !== 1).sort((a, b) => a - b);
    return open.length <= 1 || open[0] === 0 ? (open[0] ?? 1) : this.word(`and ${open.join()}`, 1)[0];
  }

  private xor(a: Literal, b: Literal): Literal {
    const [low, high] = [Math.min(a, b) & ~1, Math.max(a, b) & ~1];
    return (low === high ? 0 : low === 0 ? high : this.word(`xor ${low} ${high}`, 1)[0]) ^ ((a ^ b) & 1);
  }

  private mux(select: Literal, high: Literal, low: Literal): Literal {
    return high === low ? low : this.and([this.and([select, high]) ^ 1, this.and([select ^ 1, low]) ^ 1]) ^ 1;
  }

  private bitsOf(term: Term): readonly Literal[] {
    const { width, fraction, kind } = term.type;
    const operands = term.operands.map((operand) => this.values.get(operand)!);
    const [a, b, c] = operands;
    if (term.kind === "constant") return range(width).map((k) => Number((term.value >> BigInt(k)) & 1n));
    if (term.kind === "input") return this.word(`input ${term.name} ${term.lane} ${width}`, width);
    if (term.kind === "lookup") return this.word(`lookup ${width} ${term.table.join()} at ${a.join()}`, width);
    const { operator, low } = term;
    const from = term.operands[0].type;
    if (operator === "slice") return range(width).map((k) => a[low + k] ?? (isSigned(from) ? a.at(-1)! : 0));
    if (operator === "concat") return b.concat(a);
    if (operator === "not") return a.map((bit) => bit ^ 1);
    if (operator === "and") return a.map((bit, k) => this.and([bit, b[k]]));
    if (operator === "or") return a.map((bit, k) => this.and([bit ^ 1, b[k] ^ 1]) ^ 1);
    if (operator === "xor") return a.map((bit, k) => this.xor(bit, b[k]));
    if (operator === "mux") return b.map((bit, k) => this.mux(a[0], bit, c[k]));
    if (operator === "eq") return [this.and(a.map((bit, k) => this.xor(bit, b[k]) ^ 1))];
    if ((operator === "add" || operator === "sub") && b.every((bit) => bit === 0)) return a;
    const lists = operands.map(String);
    if (["add", "mul", "fadd", "fmul", "feq"].includes(operator)) lists.sort();
    const wraps = ["add", "sub", "mul", "shl"].includes(operator);
    const formats = [!wraps && isSigned(from), from.kind === "float" && from.fraction, kind === "float" && fraction];
    return this.word(`${operator} ${width} ${formats.join()} ${lists.join(";")}`, width);
  }
}

/** Inputs are matched by name and lane, so the terms may come from different tables. */
export function areEquivalent(first: readonly Term[], second: readonly Term[]): boolean {
  if (first.length === second.length && first.every((term, k) => term === second[k])) return true;
  const literals = new Literals();
  return literals.of(first) === literals.of(second);
}
