/** What each operator means. The interpreter and constant folding run this table; other back ends are tested against it. */
import type { SignalType } from "./types.js";
import { floatToWord, integerOf, type Lanes, wordToFloat } from "./values.js";

export interface Operation {
  readonly operator: Operator;
  readonly type: SignalType;
  /** For `slice`, the lowest bit kept; otherwise 0. */
  readonly low: number;
  readonly operands: readonly { readonly type: SignalType }[];
}

/** Takes one lane of each operand, signed where its type is. The result is wrapped to the result's width. */
type Meaning = (operands: bigint[], operation: Operation) => bigint | boolean;

export const SMALLEST_NORMAL = 2 ** -126;

/** As the DSP block does, counts a subnormal as a zero of the same sign. */
function flush(value: number): number {
  return Math.abs(value) < SMALLEST_NORMAL ? value * 0 : value;
}

/** Rounds an exact result as the DSP block does. */
export function dspRound(exact: number): number {
  return flush(Math.fround(exact));
}

function operand(lane: bigint): number {
  return flush(wordToFloat(Number(lane)));
}

function result(exact: number): bigint {
  return BigInt(floatToWord(dspRound(exact)));
}

const meanings: Record<Operator, Meaning> = {
  add: ([a, b]) => a + b,
  sub: ([a, b]) => a - b,
  mul: ([a, b]) => a * b,
  and: ([a, b]) => a & b,
  or: ([a, b]) => a | b,
  xor: ([a, b]) => a ^ b,
  not: ([a]) => ~a,
  eq: ([a, b]) => a === b,
  lt: ([a, b]) => a < b,
  le: ([a, b]) => a <= b,
  shl: ([a, amount]) => (amount < 64n ? a << amount : 0n),
  shr: ([a, amount]) => a >> (amount < 64n ? amount : 64n),
  /** Also widens, narrows and reinterprets: bits above the operand's repeat its sign, if it has one. */
  slice: ([a], { low }) => a >> BigInt(low),
  concat: ([high, low], { operands }) => (high << BigInt(operands[1].type.width)) | low,
  /** The select may have one lane for all. */
  mux: ([select, whenHigh, whenLow]) => (select ? whenHigh : whenLow),
  fadd: ([a, b]) => result(operand(a) + operand(b)),
  fsub: ([a, b]) => result(operand(a) - operand(b)),
  fmul: ([a, b]) => result(operand(a) * operand(b)),
  feq: ([a, b]) => operand(a) === operand(b),
  flt: ([a, b]) => operand(a) < operand(b),
  fle: ([a, b]) => operand(a) <= operand(b),
  /** From `bits` or `signed` of at most 32 bits. */
  toFloat: ([a]) => result(Number(a)),
};

export type Operator =
  | ("add" | "sub" | "mul" | "and" | "or" | "xor" | "not" | "eq" | "lt" | "le" | "shl" | "shr")
  | ("slice" | "concat" | "mux" | "fadd" | "fsub" | "fmul" | "feq" | "flt" | "fle" | "toFloat");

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
