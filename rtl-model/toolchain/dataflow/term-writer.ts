/** Writes terms as SIMD code, four evaluations side by side. Each term is computed outside the loops that it does not vary in. */
import { allOnes } from "../../support/basics/numbers.js";
import { floatToWord, unpackFloat } from "../../support/numbers/floats.js";
import {
  bit,
  exponentBits,
  isNarrowFloat,
  isSigned,
  sameElement,
  type SignalType,
} from "../../support/numbers/types.js";
import { integerOf, type Lanes } from "../../support/numbers/values.js";
import { isFloatOperation } from "../netlist/operators.js";
import { ANY_FLOAT, eitherBounds, FLUSHED, isTiny, NOT_TINY } from "../wasm/floats.js";
import type { Held, SimdWriter } from "../wasm/simd-writer.js";
import { i32, i32x4 } from "../wasm/units.js";
import { clampedDoubles, roundedLow } from "./double-code.js";
import { clamp, leftShift, rounding, signChange } from "./idioms.js";
import { fromLanes, integerViews, laneOf, selection, shiftedLeft, splat64 } from "./integer-code.js";
import { fitsSigned, lowHalves, type Pair, pairOf, Quad, type Range, type Views } from "./quad.js";
import type { Term, TermOf } from "./terms.js";

/** Where a kernel finds what its terms read. */
export interface Sources {
  /** Levels count from 0, outside all loops. Only at the last may the four lanes differ. */
  readonly levels: number;
  levelOf(input: TermOf<"input">): number;
  load(input: TermOf<"input">): Views;
  /** An expression for the address of a table, whose entries take 8 bytes each. */
  addressOf(table: Lanes): string;
}

function constantViews(type: SignalType, value: bigint): Views {
  const number = integerOf(type, value);
  const views = {
    range: [number, number] as const,
    low: () => i32x4.constant(BigInt.asUintN(32, number)),
    wide: () => pairOf(() => splat64(number)),
  };
  if (sameElement(type, bit)) return { ...views, mask: () => i32x4.constant(-number) };
  if (type.kind !== "float") return views;
  const [exponent, fraction] = [
    BigInt.asUintN(exponentBits(type), value >> BigInt(type.fraction)),
    BigInt.asUintN(type.fraction, value),
  ];
  const isSubnormalOrNaN = fraction !== 0n && (exponent === 0n || exponent === allOnes(exponentBits(type)));
  if (isSubnormalOrNaN && isNarrowFloat(type)) return views;
  const word = isSubnormalOrNaN ? Number(value) : floatToWord(unpackFloat(type, Number(value)));
  const bounds = isSubnormalOrNaN ? ANY_FLOAT : isTiny(word) ? FLUSHED : NOT_TINY;
  return { ...views, float: { code: i32x4.constant(word), bounds, looseNaNs: false, loads: 0 } };
}

export class TermWriter {
  /** The code for each level. */
  readonly lines: string[][];
  private readonly quads = new Map<Term, Quad>();

  constructor(
    private readonly w: SimdWriter,
    private readonly sources: Sources,
  ) {
    this.lines = Array.from({ length: sources.levels }, () => []);
  }

  /** Sends the lines that `write` adds to a level. */
  at<T>(level: number, write: () => T): T {
    const start = this.w.lines.length;
    const result = write();
    this.lines[level].push(...this.w.lines.splice(start));
    return result;
  }

  quadOf(term: Term): Quad {
    let quad = this.quads.get(term);
    if (!quad) {
      const operands = term.operands.map((operand) => this.quadOf(operand));
      const level =
        term.kind === "input" ? this.sources.levelOf(term) : Math.max(0, ...operands.map((operand) => operand.level));
      const views = this.at(level, () => this.viewsOf(term, operands));
      this.quads.set(term, (quad = new Quad(this.w, term.type, level, (write) => this.at(level, write), views)));
    }
    return quad;
  }

  private viewsOf(term: Term, operands: readonly Quad[]): Views {
    switch (term.kind) {
      case "input":
        return this.sources.load(term);
      case "constant":
        return constantViews(term.type, term.value);
      case "lookup":
        return this.lookedUp(term, operands[0]);
      case "operation":
        return (
          this.floatViews(term, operands) ??
          this.idiomViews(term) ??
          integerViews(term, operands, ({ level }) => level < this.sources.levels - 1)
        );
    }
  }

  private lookedUp({ table, type }: TermOf<"lookup">, address: Quad): Views {
    const unit = type.width > 32 ? "i64" : "i32";
    return fromLanes(type, (lane) => {
      const index = laneOf(address, lane);
      const entry = i32.apply("add", this.sources.addressOf(table), i32.shift("shl", index, 3));
      return `(if (result ${unit}) ${i32.compare("lt_u", index, i32.constant(table.length))} (then (${unit}.load ${entry})) (else (${unit}.const 0)))`;
    });
  }

  /** Floats stay float32 for as long as nothing looks at their bits. */
  private floatViews(term: TermOf<"operation">, [a, b, c]: readonly Quad[]): Views | undefined {
    const { w } = this;
    const { operator, type } = term;
    const held = (code: string, like: Held): Views => ({ float: { ...like, code: w.bind(code) } });
    if (isFloatOperation(term)) {
      const instruction = operator.slice(1) as "add" | "sub" | "mul";
      if (type.kind !== "float") {
        return { mask: () => `(f32x4.${instruction} ${a.flushed().code} ${b.flushed().code})` };
      }
      return { float: w.narrowed(w.arithmetic(instruction, a.flushed(), b.flushed()), type) };
    }
    if (operator === "fconvert") return { float: { ...w.narrowed(a.flushed(), type), looseNaNs: true } };
    if (operator === "toFloat") {
      const code = `(f32x4.convert_i32x4_${fitsSigned(a.range) ? "s" : "u"} ${a.low()})`;
      return held(code, { code, bounds: NOT_TINY, looseNaNs: false, loads: 0 });
    }
    if (operator === "mux" && type.kind === "float") {
      if (!b.hasFloat || !c.hasFloat) return selection(type, a, b, c);
      const [high, low] = [b.exact(), c.exact()];
      const chosen =
        b.range[1] === 0n
          ? i32x4.apply("andnot", low.code, a.mask())
          : i32x4.apply("bitselect", high.code, low.code, a.mask());
      return held(chosen, { ...low, bounds: eitherBounds(high.bounds, low.bounds) });
    }
    if (
      operator === "slice" &&
      a.type.kind === "float" &&
      a.hasFloat &&
      term.low === a.type.width - 1 &&
      sameElement(type, bit)
    ) {
      return { mask: () => i32x4.shift("shr_s", a.exact().code, 31) };
    }
    const sign = signChange(term);
    const source = sign && this.quadOf(sign.float);
    if (!sign || !source?.hasFloat) return undefined;
    const before = sign.change === "abs" ? source.float() : source.exact();
    return held(`(f32x4.${sign.change} ${before.code})`, before);
  }

  private idiomViews(term: Term): Views | undefined {
    const shift = leftShift(term);
    if (shift) return shiftedLeft(this.quadOf(shift.value), shift.by);
    const clamped = clamp(term);
    if (clamped && this.quadOf(clamped.value).isDouble && fitsSigned([clamped.least, clamped.most])) {
      const { value, least, most } = clamped;
      const double = (): Pair => clampedDoubles(this.quadOf(value), least, most);
      return { range: [least, most], double, low: () => roundedLow(this.quadOf(term).double()) };
    }
    if (clamped && fitsSigned(this.quadOf(clamped.value).range) && fitsSigned([clamped.least, clamped.most])) {
      const { value, least, most } = clamped;
      const capped = (): string => i32x4.apply("min_s", this.quadOf(value).low(), i32x4.constant(most));
      return { range: [least, most], low: () => i32x4.apply("max_s", capped(), i32x4.constant(least)) };
    }
    const rounded = rounding(term);
    if (!rounded || !isSigned(term.type) || !isSigned(rounded.value.type)) return undefined;
    // Adding just under a half, and one more where the kept bits are odd, rounds ties to even.
    const [value, dropped] = [this.quadOf(rounded.value), rounded.dropped];
    const range: Range = [value.range[0] >> BigInt(dropped), (value.range[1] >> BigInt(dropped)) + 1n];
    if (!fitsSigned(range) || dropped > 32) return undefined;
    if (value.isDouble) return { range, low: () => roundedLow(value.double(), dropped) };
    const down = (code: string): string => `(i64x2.shr_u ${code} ${i32.constant(dropped)})`;
    const bias = (code: string): string =>
      `(i64x2.add (v128.and ${down(code)} ${splat64(1n)}) ${splat64((1n << BigInt(dropped - 1)) - 1n)})`;
    return {
      range,
      low: () => lowHalves(pairOf((half) => down(`(i64x2.add ${value.wide()[half]} ${bias(value.wide()[half])})`))),
    };
  }
}
