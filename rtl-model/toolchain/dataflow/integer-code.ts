/** Integer operators on quads. Each result's range shows when 32 bits are enough, and when nothing can wrap. */
import { allOnes } from "../../support/basics/numbers.js";
import { bit, isSigned, sameElement, type SignalType } from "../../support/numbers/types.js";
import { integerRange } from "../../support/numbers/values.js";
import { scalarOperation, signExtend } from "../wasm/operations.js";
import { i32x4 } from "../wasm/units.js";
import { doubleView, fitsDouble, splatDouble } from "./double-code.js";
import {
  extended,
  fits32,
  fitsSigned,
  lowHalves,
  type Pair,
  pairOf,
  type Quad,
  type Range,
  type Views,
} from "./quad.js";
import type { TermOf } from "./terms.js";

type Numbers = Required<Pick<Views, "range" | "low" | "wide">>;

export function splat64(value: bigint): string {
  return `(v128.const i64x2 ${BigInt.asUintN(64, value)} ${BigInt.asUintN(64, value)})`;
}

function shift64(instruction: "shl" | "shr_s" | "shr_u", value: string, by: number): string {
  return by ? `(i64x2.${instruction} ${value} (i32.const ${by}))` : value;
}

function hull(numbers: readonly bigint[]): Range {
  return [numbers.reduce((a, b) => (b < a ? b : a)), numbers.reduce((a, b) => (b > a ? b : a))];
}

function holds(type: SignalType, [least, most]: Range): boolean {
  const ends = integerRange(type);
  return least >= ends[0] && most <= ends[1];
}

/** The numbers cut down to the type's width. */
function wrapped(type: SignalType, numbers: Numbers): Views {
  if (holds(type, numbers.range)) return numbers;
  const { width } = type;
  const low = (code: string): string => {
    if (width >= 32) return code;
    return isSigned(type) ? signExtend(i32x4, code, type) : i32x4.apply("and", code, i32x4.constant(allOnes(width)));
  };
  const wide = (code: string): string =>
    isSigned(type)
      ? shift64("shr_s", shift64("shl", code, 64 - width), 64 - width)
      : `(v128.and ${code} ${splat64(allOnes(width))})`;
  return { low: () => low(numbers.low()), wide: () => mapPair(numbers.wide(), wide) };
}

function mapPair(pair: Pair, change: (code: string) => string): Pair {
  return pairOf((half) => change(pair[half]));
}

function arithmetic(operator: "add" | "sub" | "mul", a: Quad, b: Quad): Numbers {
  const meaning = {
    add: (x: bigint, y: bigint) => x + y,
    sub: (x: bigint, y: bigint) => x - y,
    mul: (x: bigint, y: bigint) => x * y,
  };
  const widens = operator === "mul" && fitsSigned(a.range) && fitsSigned(b.range);
  return {
    range: hull(a.range.flatMap((x) => b.range.map((y) => meaning[operator](x, y)))),
    low: () => i32x4.apply(operator, a.low(), b.low()),
    wide: () =>
      pairOf((half) =>
        widens
          ? `(i64x2.extmul_${half ? "high" : "low"}_i32x4_s ${a.low()} ${b.low()})`
          : `(i64x2.${operator} ${a.wide()[half]} ${b.wide()[half]})`,
      ),
  };
}

function bitwise(instruction: string, type: SignalType, operands: readonly Quad[]): Views {
  const apply = (view: (operand: Quad) => string): string => `(v128.${instruction} ${operands.map(view).join(" ")})`;
  if (sameElement(type, bit)) return { mask: () => apply((operand) => operand.mask()) };
  const views = {
    low: () => apply((operand) => operand.low()),
    wide: () => pairOf((half) => apply((operand) => operand.wide()[half])),
  };
  // Inverting sets the bits above an unsigned number too.
  return instruction === "not" && !isSigned(type) ? wrapped(type, { range: [-1n, 0n], ...views }) : views;
}

function comparison(operator: "eq" | "lt" | "le", a: Quad, b: Quad): Views {
  const both = hull([...a.range, ...b.range]);
  const instruction = (unsigned: boolean): string =>
    operator === "eq" ? operator : `${operator}_${unsigned ? "u" : "s"}`;
  if (fits32(both)) return { mask: () => i32x4.apply(instruction(!fitsSigned(both)), a.low(), b.low()) };
  // There is no unsigned comparison of 64 bits.
  const ordered = (code: string): string => (both[1] >= 2n ** 63n ? `(v128.xor ${code} ${splat64(2n ** 63n)})` : code);
  return {
    mask: () =>
      lowHalves(
        pairOf((half) => `(i64x2.${instruction(false)} ${ordered(a.wide()[half])} ${ordered(b.wide()[half])})`),
      ),
  };
}

function slice(type: SignalType, low: number, source: Quad): Views {
  if (sameElement(type, bit) && low < Math.min(32, source.type.width)) {
    return { mask: () => i32x4.shift("shr_s", i32x4.shift("shl", source.low(), 31 - low), 31) };
  }
  const range: Range = [source.range[0] >> BigInt(low), source.range[1] >> BigInt(low)];
  const instruction = range[0] < 0n ? "shr_s" : "shr_u";
  const shifted = (): Pair => mapPair(source.wide(), (code) => shift64(instruction, code, low));
  const lowWord = (): string => {
    if (fits32(source.range)) {
      return low < 32 || range[0] < 0n ? i32x4.shift(instruction, source.low(), Math.min(low, 31)) : i32x4.constant(0);
    }
    if (low === 0 || (!holds(type, range) && low + type.width <= 32)) return i32x4.shift("shr_u", source.low(), low);
    // A shift with sign takes several instructions, and up to here it changes only the high word.
    return lowHalves(low <= 32 ? mapPair(source.wide(), (code) => shift64("shr_u", code, low)) : shifted());
  };
  return wrapped(type, { range, low: lowWord, wide: shifted });
}

function concat(high: Quad, low: Quad): Views {
  const { width } = low.type;
  return {
    range: [0n, (high.range[1] << BigInt(width)) + low.range[1]],
    low: () => (width < 32 ? i32x4.apply("or", i32x4.shift("shl", high.low(), width), low.low()) : low.low()),
    wide: () => pairOf((half) => `(v128.or ${shift64("shl", high.wide()[half], width)} ${low.wide()[half]})`),
  };
}

export function selection(type: SignalType, select: Quad, whenHigh: Quad, whenLow: Quad): Views {
  const choose = (high: string, low: string, mask: string): string => i32x4.apply("bitselect", high, low, mask);
  if (sameElement(type, bit)) return { mask: () => choose(whenHigh.mask(), whenLow.mask(), select.mask()) };
  return {
    range: hull([...whenHigh.range, ...whenLow.range]),
    low: () => choose(whenHigh.low(), whenLow.low(), select.mask()),
    wide: () =>
      pairOf((half) => choose(whenHigh.wide()[half], whenLow.wide()[half], extended(select.mask(), true)[half])),
  };
}

/** A signed number with `by` zeros put below it. */
export function shiftedLeft(value: Quad, by: number): Views {
  const range: Range = [value.range[0] << BigInt(by), value.range[1] << BigInt(by)];
  const double = (): Pair => mapPair(value.double(), (code) => `(f64x2.mul ${code} ${splatDouble(1n << BigInt(by))})`);
  return {
    range,
    low: () => (by < 32 ? i32x4.shift("shl", value.low(), by) : i32x4.constant(0)),
    wide: () => mapPair(value.wide(), (code) => shift64("shl", code, by)),
    ...(value.hasDouble && fitsDouble(range) && (value.isDouble || !fitsSigned(range)) && { double }),
  };
}

/** A signed number moved right by the same amount in every lane. */
function shiftedRight(value: Quad, amount: Quad): Views {
  const by = (): string => `(i32x4.extract_lane 0 ${i32x4.apply("min_u", amount.low(), i32x4.constant(63))})`;
  return {
    range: hull([...value.range, 0n]),
    wide: () => mapPair(value.wide(), (code) => `(i64x2.shr_s ${code} ${by()})`),
  };
}

/** A value's bits in one lane, as a scalar. */
export function laneOf(value: Quad, lane: number): string {
  const { width } = value.type;
  return width > 32
    ? `(i64.and (i64x2.extract_lane ${lane % 2} ${value.wide()[lane >> 1]}) (i64.const ${allOnes(width)}))`
    : `(i32.and (i32x4.extract_lane ${lane} ${value.low()}) (i32.const ${allOnes(width)}))`;
}

/** From each lane's bits, as a scalar. */
export function fromLanes(type: SignalType, bits: (lane: number) => string): Views {
  const build = (shape: string, [first, ...others]: number[]): string =>
    others.reduce(
      (code, lane, k) => `(${shape}.replace_lane ${k + 1} ${code} ${bits(lane)})`,
      `(${shape}.splat ${bits(first)})`,
    );
  const wide = (): Pair => pairOf((half) => build("i64x2", [2 * half, 2 * half + 1]));
  const low = (): string => (type.width > 32 ? lowHalves(wide()) : build("i32x4", [0, 1, 2, 3]));
  return wrapped(type, { range: [0n, allOnes(type.width)], low, wide });
}

/** `isUniform` says whether a value is the same in all four lanes. */
export function integerViews(
  term: TermOf<"operation">,
  operands: readonly Quad[],
  isUniform: (value: Quad) => boolean,
): Views {
  const { operator, type } = term;
  const [a, b, c] = operands;
  const alsoAsDoubles = (views: Views, range: Range): Views =>
    type.kind !== "float" && holds(type, range) ? { ...views, ...doubleView(term, operands, range) } : views;
  switch (operator) {
    case "add":
    case "sub":
    case "mul": {
      const numbers = arithmetic(operator, a, b);
      return alsoAsDoubles(wrapped(type, numbers), numbers.range);
    }
    case "and":
    case "or":
    case "xor":
    case "not":
      return bitwise(operator, type, operands);
    case "eq":
    case "lt":
    case "le":
      return comparison(operator, a, b);
    case "slice":
      return alsoAsDoubles(slice(type, term.low, a), a.range);
    case "concat":
      return concat(a, b);
    case "mux":
      return selection(type, a, b, c);
    default:
      if (operator === "shr" && isSigned(type) && isUniform(b) && b.type.width <= 32) {
        return alsoAsDoubles(shiftedRight(a, b), a.range);
      }
      return fromLanes(type, (lane) =>
        scalarOperation(
          term,
          operands.map((operand) => laneOf(operand, lane)),
        ),
      );
  }
}
