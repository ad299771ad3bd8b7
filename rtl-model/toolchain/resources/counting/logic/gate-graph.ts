/** Single-bit gates. Constants are folded as they are made, and a gate that is there already is not made again. */
import { roundUpToPowerOfTwo } from "../../../../support/basics/numbers.js";

/** Twice a node's number, and 1 more for its inverse. */
export type Literal = number;

export const [LOW, HIGH] = [0, 1];

export const Gate = {
  /** A bit from outside or from a block. The operands, if it has any, are what the block needs to make it. */
  Source: 0,
  /** A bit that never changes, but whose value is not known. It takes no input of a LUT. */
  Tied: 1,
  /** A bit of a carry chain, with what drives it and the bit before. */
  Carry: 2,
  /** The LUT beside a bare carry. It has the carry's operands on fixed pins, and is never taken apart. */
  Sum: 3,
  And: 4,
  Xor: 5,
  Mux: 6,
} as const;
export type Gate = (typeof Gate)[keyof typeof Gate];

/** An exclusive or of more terms than this is not searched for those that cancel. */
const MOST_TERMS = 24;

export class GateGraph {
  /** These are by node. Node 0 is the constant. */
  readonly kinds: Gate[] = [Gate.Tied];
  /** Three to a node. */
  readonly operands: Literal[] = [LOW, LOW, LOW];
  /** The lanes that the node stands for. */
  readonly copies: number[] = [1];
  /** Who pays for it. */
  readonly owners: number[] = [0];
  /** LUTs that are known only by their number, and are built if the node is. */
  readonly further = new Map<number, number>();
  /** What new nodes get. */
  readonly making = { copies: 1, owner: 0 };
  /** Of an exclusive or, the other kinds of node that it sums. */
  private readonly terms = new Map<number, readonly number[]>();
  private readonly sums = new Map<string, Literal>();
  private table = new Int32Array(1024);

  /** A sum of at most `lutInputs` terms is rebuilt if some cancel. */
  constructor(private readonly lutInputs: number) {}

  isGate(literal: Literal): boolean {
    return this.kinds[literal >> 1] >= Gate.And;
  }

  /** Whether `literal` is plainly low while `by` is. */
  isHeldBy(by: Literal, literal: Literal): boolean {
    const at = 3 * (literal >> 1);
    const isAnd = !(literal & 1) && this.kinds[literal >> 1] === Gate.And;
    return literal === LOW || literal === by || (isAnd && (this.operands[at] === by || this.operands[at + 1] === by));
  }

  source(kind: Gate = Gate.Source): Literal {
    return 2 * this.add(kind, LOW, LOW, LOW, this.making.copies);
  }

  /** Says what a source needs. */
  drive(source: Literal, a: Literal, b: Literal, c: Literal): void {
    const at = 3 * (source >> 1);
    this.operands[at] = a;
    this.operands[at + 1] = b;
    this.operands[at + 2] = c;
  }

  carry(a: Literal, b: Literal, before: Literal): Literal {
    return this.shared(Gate.Carry, a, b, before);
  }

  sumBit(a: Literal, b: Literal, carry: Literal): Literal {
    return a <= HIGH && b <= HIGH ? carry ^ a ^ b : this.shared(Gate.Sum, a, b, carry);
  }

  and(a: Literal, b: Literal): Literal {
    if (a > b) return this.and(b, a);
    if (a === LOW || a === (b ^ 1)) return LOW;
    if (a === HIGH || a === b) return b;
    if (this.kinds[b >> 1] === Gate.And) {
      const x = this.operands[3 * (b >> 1)];
      const y = this.operands[3 * (b >> 1) + 1];
      if (x === (a ^ 1) || y === (a ^ 1)) return b & 1 ? a : LOW;
      if (x === a || y === a) return b & 1 ? this.and(a, x ^ y ^ a ^ 1) : b;
    }
    return this.shared(Gate.And, a, b, LOW);
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Literal, b: Literal): Literal {
    if (a > b) return this.xor(b, a);
    if (a <= HIGH || a >> 1 === b >> 1) return a ^ b;
    return this.sum(a >> 1, b >> 1) ^ ((a ^ b) & 1);
  }

  mux(select: Literal, high: Literal, low: Literal): Literal {
    if (select & 1) return this.mux(select ^ 1, low, high);
    if (select === LOW || high === low) return low;
    high = this.given(select, high, HIGH);
    low = this.given(select, low, LOW);
    if (high === low) return low;
    if (high <= HIGH) return high ? this.or(select, low) : this.and(select ^ 1, low);
    if (low <= HIGH) return low ? this.or(select ^ 1, high) : this.and(select, high);
    if (high === (low ^ 1)) return this.xor(select, low);
    return this.shared(Gate.Mux, select, high ^ (low & 1), low & ~1) ^ (low & 1);
  }

  /** What `arm` is while `select` has that value. */
  private given(select: Literal, arm: Literal, value: Literal): Literal {
    if (arm >> 1 === select >> 1) return value ^ (arm & 1);
    const at = 3 * (arm >> 1);
    const isNested = this.kinds[arm >> 1] === Gate.Mux && this.operands[at] === select;
    return isNested ? this.operands[at + 2 - value] ^ (arm & 1) : arm;
  }

  /** Sums with the same terms are one node, in whatever order they were written. */
  private sum(a: number, b: number): Literal {
    if (this.kinds[a] !== Gate.Xor && this.kinds[b] !== Gate.Xor) return this.shared(Gate.Xor, 2 * a, 2 * b, LOW);
    const [left, right] = [this.termsOf(a), this.termsOf(b)];
    const terms = unshared(left, right);
    if (terms.length < 2) return 2 * (terms[0] ?? 0);
    if (terms.length === 2) return this.shared(Gate.Xor, 2 * terms[0], 2 * terms[1], LOW);
    if (terms.length > MOST_TERMS) {
      const whole = this.shared(Gate.Xor, 2 * a, 2 * b, LOW);
      this.terms.set(whole >> 1, [whole >> 1]);
      return whole;
    }
    const key = terms.join();
    let sum = this.sums.get(key);
    if (sum !== undefined) return sum;
    if (terms.length < left.length + right.length && terms.length <= this.lutInputs) {
      sum = terms.reduce((before, term) => this.xor(before, 2 * term), LOW);
    } else {
      sum = this.shared(Gate.Xor, 2 * a, 2 * b, LOW);
      this.terms.set(sum >> 1, terms);
    }
    this.sums.set(key, sum);
    return sum;
  }

  private termsOf(node: number): readonly number[] {
    if (this.kinds[node] !== Gate.Xor) return [node];
    return this.terms.get(node) ?? [this.operands[3 * node] >> 1, this.operands[3 * node + 1] >> 1];
  }

  private shared(kind: Gate, a: Literal, b: Literal, c: Literal): Literal {
    if (2 * this.kinds.length > this.table.length) this.grow();
    const slot = this.slotOf(kind, a, b, c);
    if (this.table[slot] === 0) {
      const { copies } = this;
      const isByLane = copies[a >> 1] > 1 || copies[b >> 1] > 1 || copies[c >> 1] > 1;
      this.table[slot] = this.add(kind, a, b, c, isByLane ? this.making.copies : 1);
    }
    return 2 * this.table[slot];
  }

  private slotOf(kind: Gate, a: Literal, b: Literal, c: Literal): number {
    const { table, kinds, operands } = this;
    const hash = Math.imul(a + kind, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      slot &= table.length - 1;
      const node = table[slot];
      const at = 3 * node;
      if (node === 0) return slot;
      if (kinds[node] === kind && operands[at] === a && operands[at + 1] === b && operands[at + 2] === c) return slot;
    }
  }

  private grow(): void {
    const { kinds, operands } = this;
    this.table = new Int32Array(roundUpToPowerOfTwo(6 * kinds.length));
    for (let node = 1; node < kinds.length; node++) {
      if (kinds[node] < Gate.Carry) continue;
      this.table[this.slotOf(kinds[node], operands[3 * node], operands[3 * node + 1], operands[3 * node + 2])] = node;
    }
  }

  private add(kind: Gate, a: Literal, b: Literal, c: Literal, copies: number): number {
    this.operands.push(a, b, c);
    this.copies.push(copies);
    this.owners.push(this.making.owner);
    return this.kinds.push(kind) - 1;
  }
}

/** What is in just one of two sorted lists. */
function unshared(a: readonly number[], b: readonly number[]): number[] {
  const found: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (j === b.length || (i < a.length && a[i] < b[j])) found.push(a[i++]);
    else if (i === a.length || b[j] < a[i]) found.push(b[j++]);
    else [i, j] = [i + 1, j + 1];
  }
  return found;
}
