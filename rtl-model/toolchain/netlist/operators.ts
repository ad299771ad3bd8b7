/** What each operator means. The interpreter and constant folding run this table; other back ends are tested against it. */
import { packFloat, unpackFloat } from "../../support/numbers/floats.js";
import type { SignalType } from "../../support/numbers/types.js";
import { integerOf, type Lanes } from "../../support/numbers/values.js";

export interface Operation {
  readonly operator: Operator;
  readonly type: SignalType;
  /** For `slice`, the lowest bit kept; otherwise 0. */
  readonly low: number;
  readonly operands: readonly { readonly type: SignalType }[];
}

/** Takes one lane of each operand, signed where its type is. The result is wrapped to the result's width. */
type Meaning = (operands: bigint[], operation: Operation) => bigint | boolean;

/** Float operators work in float32, whose result is then narrowed if the type is narrow. */
function onFloats(meaning: (a: number, b: number) => number | boolean): Meaning {
  return (lanes, { type, operands }) => {
    const [a, b] = lanes.map((lane) => unpackFloat(operands[0].type, Number(lane)));
    const exact = meaning(a, b);
    return typeof exact === "boolean" ? exact : BigInt(packFloat(type, exact));
  };
}

const meanings: Record<Operator, Meaning> = {
  add: ([a, b]) => a + b,
  sub: ([a, b]) => a - b,
  mul: ([a, b]) => a * b,
  /** Rounds towards zero. Both give 0 for a divisor of 0. */
  div: ([a, b]) => (b === 0n ? 0n : a / b),
  rem: ([a, b]) => (b === 0n ? 0n : a % b),
  and: ([a, b]) => a & b,
  or: ([a, b]) => a | b,
  xor: ([a, b]) => a ^ b,
  not: ([a]) => ~a,
  eq: ([a, b]) => a === b,
  lt: ([a, b]) => a < b,
  le: ([a, b]) => a <= b,
  shl: ([a, amount], { type }) => (amount < type.width ? a << amount : 0n),
  shr: ([a, amount], { type }) => a >> (amount < type.width ? amount : BigInt(type.width)),
  /** Also widens, narrows and reinterprets: bits above the operand's repeat its sign, if it has one. */
  slice: ([a], { low }) => a >> BigInt(low),
  concat: ([high, low], { operands }) => (high << BigInt(operands[1].type.width)) | low,
  /** The select may have one lane for all. */
  mux: ([select, whenHigh, whenLow]) => (select ? whenHigh : whenLow),
  fadd: onFloats((a, b) => a + b),
  fsub: onFloats((a, b) => a - b),
  fmul: onFloats((a, b) => a * b),
  feq: onFloats((a, b) => a === b),
  flt: onFloats((a, b) => a < b),
  fle: onFloats((a, b) => a <= b),
  /** Between float32 and a narrow float, in either direction. */
  fconvert: onFloats((a) => a),
  /** To float32, from `bits` or `signed` of at most 32 bits. */
  toFloat: ([a], { type }) => BigInt(packFloat(type, Number(a))),
};

export type Operator =
  | ("add" | "sub" | "mul" | "div" | "rem" | "and" | "or" | "xor" | "not" | "eq" | "lt" | "le" | "shl" | "shr")
  | ("slice" | "concat" | "mux" | "fadd" | "fsub" | "fmul" | "feq" | "flt" | "fle" | "fconvert" | "toFloat");

/** Arithmetic and comparisons, but not conversions. */
export function isFloatOperation({ operator }: { readonly operator: Operator }): boolean {
  return ["fadd", "fsub", "fmul", "feq", "flt", "fle"].includes(operator);
}

export function evaluateOperation(operation: Operation, operands: readonly Lanes[]): Lanes {
  const meaning = meanings[operation.operator];
  const lanes: bigint[] = [];
  for (let lane = 0; lane < operation.type.lanes; lane++) {
    const values = operands.map((all, k) => integerOf(operation.operands[k].type, all[all.length === 1 ? 0 : lane]));
    lanes.push(BigInt.asUintN(operation.type.width, BigInt(meaning(values, operation))));
  }
  return lanes;
}

/** Where one lane of a gather comes from. */
export interface Pick {
  readonly operand: number;
  readonly lane: number;
}

export function evaluateGather(picks: readonly Pick[], operands: readonly Lanes[]): Lanes {
  return picks.map(({ operand, lane }) => operands[operand][lane]);
}
