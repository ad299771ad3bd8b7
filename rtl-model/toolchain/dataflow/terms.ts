/** What a circuit computes, without its clocks: single lanes, each a function of inputs. Equal functions are one object. */
import { allOnes } from "../../support/basics/numbers.js";
import { elementOf, type SignalType } from "../../support/numbers/types.js";
import type { Lanes } from "../../support/numbers/values.js";
import { dependencyOrder } from "../netlist/graph.js";
import { evaluateOperation, type Operator } from "../netlist/operators.js";

interface TermBase {
  readonly id: number;
  readonly type: SignalType;
  readonly operands: readonly Term[];
  /** The longest chain of terms behind it. */
  readonly depth: number;
}

type Detail =
  | { readonly kind: "input"; readonly name: string; readonly lane: number }
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "operation"; readonly operator: Operator; readonly low: number }
  /** The operand's entry in a table, or 0 beyond its end. */
  | { readonly kind: "lookup"; readonly table: Lanes };

/** Plain data, which can go to another thread. */
export type Term = TermBase & Detail;
export type TermOf<Kind extends Term["kind"]> = Extract<Term, { kind: Kind }>;

const COMMUTATIVE: readonly Operator[] = ["add", "mul", "and", "or", "xor", "eq", "fadd", "fmul", "feq"];

function keyOf(detail: Detail, { kind, width, fraction }: SignalType, operands: readonly number[]): string {
  return `${Object.values(detail).join()} ${kind}${width}.${fraction} ${operands.join()}`;
}

export function isConstant(term: Term, value: bigint): boolean {
  return term.kind === "constant" && term.value === value;
}

export class Terms {
  private readonly known = new Map<string, Term>();

  input(name: string, type: SignalType, lane = 0): Term {
    return this.intern({ kind: "input", name, lane }, type, []);
  }

  constant(type: SignalType, value: bigint): Term {
    return this.intern({ kind: "constant", value }, type, []);
  }

  lookup(table: Lanes, type: SignalType, address: Term): Term {
    if (address.kind === "constant") return this.constant(type, table[Number(address.value)] ?? 0n);
    return table.length === 0 ? this.constant(type, 0n) : this.intern({ kind: "lookup", table }, type, [address]);
  }

  /** Folds constants. The operands of a commutative operator are put in order, a constant last. */
  operation(operator: Operator, type: SignalType, low: number, given: readonly Term[]): Term {
    if (given.every((operand) => operand.kind === "constant")) {
      const operation = { operator, type: elementOf(type), low, operands: given };
      return this.constant(
        type,
        evaluateOperation(
          operation,
          given.map(({ value }) => [value]),
        )[0],
      );
    }
    const rank = ({ kind, id }: Term): number => (kind === "constant" ? Infinity : id);
    const operands = COMMUTATIVE.includes(operator) && rank(given[0]) > rank(given[1]) ? given.toReversed() : given;
    const [a, b, c] = operands;
    if (operator === "mux" && (a.kind === "constant" || b === c)) return isConstant(a, 1n) ? b : c;
    if ((operator === "and" || operator === "or") && b.kind === "constant") {
      const [none, all] = [b.value === 0n, b.value === allOnes(type.width)];
      if (none || all) return all === (operator === "and") ? a : b;
    }
    return this.intern({ kind: "operation", operator, low }, type, operands);
  }

  private intern(detail: Detail, type: SignalType, operands: readonly Term[]): Term {
    const key = keyOf(
      detail,
      type,
      operands.map(({ id }) => id),
    );
    let term = this.known.get(key);
    if (!term) {
      const depth = 1 + Math.max(0, ...operands.map((operand) => operand.depth));
      this.known.set(key, (term = { id: this.known.size, type: elementOf(type), operands, depth, ...detail }));
    }
    return term;
  }
}

/** Each after its operands. */
export function termsBehind(roots: readonly Term[]): Term[] {
  return dependencyOrder(roots, ({ operands }) => operands);
}

export function inputsBehind(roots: readonly Term[]): TermOf<"input">[] {
  return termsBehind(roots).filter((term) => term.kind === "input");
}

/** Equal for equal functions. */
export function describeTerms(roots: readonly Term[]): string {
  const terms = termsBehind(roots);
  const places = new Map(terms.map((term, place) => [term, place]));
  const placesOf = (list: readonly Term[]): number[] => list.map((term) => places.get(term)!);
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  const lines = terms.map(({ id, depth, type, operands, ...detail }) => keyOf(detail, type, placesOf(operands)));
  return [...lines, placesOf(roots).join()].join("\n");
}
