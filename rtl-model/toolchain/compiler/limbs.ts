/** The operators on wide lanes, in terms of operators on 32-bit limbs. */
import { range } from "../../support/basics/numbers.js";
import {
  bit,
  bits,
  isSigned,
  isWide,
  sameElement,
  type SignalType,
  signed,
  vector,
} from "../../support/numbers/types.js";
import { type Lanes, wordsPerLane } from "../../support/numbers/values.js";
import { type Operation, type Operator, type Pick } from "../netlist/operators.js";
import type { LongRoutine } from "../wasm/long-arithmetic.js";
import type { Cell, CellGraph } from "./cells.js";

export const LIMB = bits(32);
const TWO_LIMBS = bits(64);

/** A wide value's limbs, the lowest first and zero above its width; or any other value's one cell. */
export interface Split {
  readonly type: SignalType;
  readonly limbs: readonly Cell[];
}

export function limbValues(lanes: Lanes, limb: number): Lanes {
  return lanes.map((lane) => BigInt.asUintN(32, lane >> BigInt(32 * limb)));
}

/** Of all the limbs of a value, lane after lane. */
export function packedType(type: SignalType): SignalType {
  return { ...LIMB, lanes: type.lanes * wordsPerLane(type) };
}

export class LimbArithmetic {
  readonly type: SignalType;

  constructor(
    private readonly graph: CellGraph,
    private readonly lanes: number,
  ) {
    this.type = vector(lanes, LIMB);
  }

  pack(limbs: readonly Cell[]): Cell {
    const picks = range(this.lanes).flatMap((lane) => limbs.map((_, operand) => ({ operand, lane })));
    return this.graph.gather({ ...limbs[0].type, lanes: picks.length }, limbs, picks);
  }

  unpack(packed: Cell): Cell[] {
    const count = packed.type.lanes / this.lanes;
    const picksOf = (limb: number): Pick[] =>
      range(this.lanes).map((lane) => ({ operand: 0, lane: lane * count + limb }));
    return range(count).map((limb) => this.graph.gather(this.type, [packed], picksOf(limb)));
  }

  /** For an operation whose result or one of whose operands is wide. */
  operation({ operator, type, low }: Operation, [a, b, c]: readonly Split[]): readonly Cell[] {
    const each = (limb: (k: number) => Cell): readonly Cell[] => this.fit(type, range(wordsPerLane(type)).map(limb));
    switch (operator) {
      case "and":
      case "or":
      case "xor":
        return a.limbs.map((limb, k) => this.apply(operator, LIMB, limb, b.limbs[k]));
      case "not":
        return each((k) => this.apply("not", LIMB, a.limbs[k]));
      case "mux":
        return this.choose(a.limbs[0], b.limbs, c.limbs);
      case "slice":
        return each((k) => this.window(a, low + 32 * k));
      case "concat":
        return each((k) => this.apply("or", LIMB, this.window(a, 32 * k - b.type.width), this.limb(b, k)));
      case "add":
      case "sub":
        return this.fit(type, this.sum(a.limbs, b.limbs, operator));
      case "mul":
        return this.fit(type, this.long("multiply", a.limbs, b.limbs));
      case "div":
      case "rem":
        return this.fit(type, this.divide(operator, a, b));
      case "eq":
        return [this.isZero(a.limbs.map((limb, k) => this.apply("xor", LIMB, limb, b.limbs[k])))];
      case "lt":
      case "le":
        return [this.compare(operator, a, b)];
      case "shl":
      case "shr":
        return this.fit(type, this.shift(operator, a, b));
      default:
        throw new Error(`${operator} takes no wide lanes`);
    }
  }

  private apply(operator: Operator, element: SignalType, ...operands: Cell[]): Cell {
    return this.graph.operation(vector(this.lanes, element), operator, 0, operands);
  }

  private slice(cell: Cell, element: SignalType, low = 0): Cell {
    if (low === 0 && sameElement(cell.type, element)) return cell;
    return this.graph.operation(vector(this.lanes, element), "slice", low, [cell]);
  }

  private constant(element: SignalType, value: bigint): Cell {
    return this.graph.constant(vector(this.lanes, element), new Array<bigint>(this.lanes).fill(value));
  }

  private choose(select: Cell, whenHigh: readonly Cell[], whenLow: readonly Cell[]): Cell[] {
    return whenHigh.map((limb, k) => this.apply("mux", LIMB, select, limb, whenLow[k]));
  }

  private isZero(limbs: readonly Cell[]): Cell {
    const any = limbs.reduce((x, y) => this.apply("or", LIMB, x, y));
    return this.apply("eq", bit, any, this.constant(LIMB, 0n));
  }

  /** Any limb of a value, which goes on with its sign above and with zeros below. */
  private limb(value: Split, k: number): Cell {
    const { type, limbs } = value;
    const top = wordsPerLane(type) - 1;
    if (k < 0 || (k > top && !isSigned(type))) return this.constant(LIMB, 0n);
    if (k > top) return this.slice(this.slice(this.limb(value, top), signed(1), 31), LIMB);
    if (!isWide(type)) return this.slice(limbs[0], LIMB, 32 * k);
    return k === top && isSigned(type) ? this.slice(this.slice(limbs[k], signed(type.width - 32 * k)), LIMB) : limbs[k];
  }

  /** The 32 bits from any bit up. */
  private window(value: Split, low: number): Cell {
    const [k, offset] = [low >> 5, low & 31];
    if (offset === 0) return this.limb(value, k);
    const high = this.slice(this.limb(value, k + 1), bits(offset));
    return this.apply("concat", LIMB, high, this.slice(this.limb(value, k), bits(32 - offset), offset));
  }

  /** Drops the bits above a type's width. */
  private fit(type: SignalType, limbs: readonly Cell[]): readonly Cell[] {
    if (!isWide(type)) {
      return [this.slice(type.width > 32 ? this.apply("concat", TWO_LIMBS, limbs[1], limbs[0]) : limbs[0], type)];
    }
    const top = limbs.length - 1;
    return limbs.with(top, this.slice(this.slice(limbs[top], bits(type.width - 32 * top)), LIMB));
  }

  private sum(a: readonly Cell[], b: readonly Cell[], operator: "add" | "sub"): Cell[] {
    let carry = this.constant(TWO_LIMBS, 0n);
    return a.map((limb, k) => {
      const partial = this.apply(operator, TWO_LIMBS, this.slice(limb, TWO_LIMBS), this.slice(b[k], TWO_LIMBS));
      const total = this.apply(operator, TWO_LIMBS, partial, carry);
      carry = this.slice(this.slice(total, bit, 32), TWO_LIMBS);
      return this.slice(total, LIMB);
    });
  }

  private long(routine: LongRoutine, a: readonly Cell[], b: readonly Cell[]): Cell[] {
    const lanes = this.lanes * a.length * (routine === "divide" ? 2 : 1);
    return this.unpack(this.graph.long({ ...LIMB, lanes }, routine, a.length, [this.pack(a), this.pack(b)]));
  }

  private divide(operator: "div" | "rem", a: Split, b: Split): Cell[] {
    const count = a.limbs.length;
    const zeros = a.limbs.map(() => this.constant(LIMB, 0n));
    const negatedIf = (sign: Cell, limbs: readonly Cell[]): Cell[] =>
      this.choose(sign, this.sum(zeros, limbs, "sub"), limbs);
    const signs = [a, b].map((value) => this.slice(this.limb(value, count), bit));
    const [dividend, divisor] = [a, b].map((value, k) =>
      negatedIf(
        signs[k],
        range(count).map((n) => this.limb(value, n)),
      ),
    );
    const both = this.long("divide", dividend, divisor);
    const result =
      operator === "div"
        ? negatedIf(this.apply("xor", bit, ...signs), both.slice(0, count))
        : negatedIf(signs[0], both.slice(count));
    return this.choose(this.isZero(b.limbs), zeros, result);
  }

  private compare(operator: "lt" | "le", a: Split, b: Split): Cell {
    const top = a.limbs.length - 1;
    return range(top + 1).reduce(
      (below, k) => {
        const [x, y] = [a, b].map((value) =>
          this.slice(this.limb(value, k), k === top && isSigned(a.type) ? signed(32) : LIMB),
        );
        return this.apply("mux", bit, this.apply("eq", bit, x, y), below, this.apply("lt", bit, x, y));
      },
      this.constant(bit, BigInt(operator === "le")),
    );
  }

  /** By whole limbs first, the longest way first, so that a narrow slice of the result keeps only a tree of multiplexers. */
  private shift(operator: "shl" | "shr", value: Split, amount: Split): Cell[] {
    const count = wordsPerLane(value.type);
    const fill = this.limb(value, operator === "shl" ? -1 : count);
    const toSource = operator === "shl" ? -1 : 1;
    const [by, ...higher] = range(wordsPerLane(amount.type)).map((k) => this.limb(amount, k));
    const stages = Math.ceil(Math.log2(count));
    let limbs = range(count).map((k) => this.limb(value, k));
    for (let stage = stages - 1; stage >= 0; stage--) {
      const moved = limbs.map((_, k) => limbs[k + toSource * 2 ** stage] ?? fill);
      limbs = this.choose(this.slice(by, bit, 5 + stage), moved, limbs);
    }
    const shifted = limbs.map((limb, k) => {
      const neighbour = limbs[k + toSource] ?? fill;
      const pair = this.apply("concat", TWO_LIMBS, ...(operator === "shl" ? [limb, neighbour] : [neighbour, limb]));
      return this.slice(
        this.apply(operator, TWO_LIMBS, pair, this.slice(by, bits(5))),
        LIMB,
        operator === "shl" ? 32 : 0,
      );
    });
    const inRange = this.isZero([this.slice(by, LIMB, 5 + stages), ...higher]);
    return this.choose(
      inRange,
      shifted,
      shifted.map(() => fill),
    );
  }
}
