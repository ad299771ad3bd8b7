/** Sets of values, and the bins of a coverpoint. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { checkObject, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { refusedAt } from "../../../rtl-model/support/errors.js";
import { describeType, elementOf, exponentBias, type SignalType } from "../../../rtl-model/support/numbers/types.js";
import { decodeLane, encode, integerRange } from "../../../rtl-model/support/numbers/values.js";
import { isTrue, show } from "../expectations.js";
import { Port } from "../port.js";

export type Sample = number | bigint | boolean | string;

/** Both ends are included, and either may be left out. */
export interface BinRange {
  readonly from?: number | bigint;
  readonly to?: number | bigint;
  /** Makes a bin of each whole number. */
  readonly each?: boolean;
}

/** A value, a range or a predicate, or a list of these. */
export type BinValues = Sample | BinRange | ((value: never) => boolean) | readonly BinValues[];

type Value = number | bigint | string;
type Bound = number | bigint;

/** `is` compares as `Object.is` does, so it tells −0 from 0 and finds NaN. */
type Piece =
  { readonly is: Value } | { readonly from: Bound; readonly to: Bound } | { readonly test: (value: never) => boolean };

export type ValueSet = readonly Piece[];

export interface Bin {
  readonly name: string;
  readonly values: ValueSet;
}

export const MOST_BINS = 65_536;
/** SystemVerilog's `auto_bin_max`. */
const MOST_AUTOMATIC = 64n;

/** In one form for each number, and as a signal of the type would hold it. */
export function valueOf(given: unknown, type?: SignalType): Value {
  if (!["number", "bigint", "boolean", "string"].includes(typeof given)) {
    if (given instanceof Port) throw new RangeError(`${given.path} is a signal, not a value; read it with get()`);
    throw new RangeError(`${show(given)} is not a number, a bigint, a boolean or a string`);
  }
  if (type) return decodeLane(type, encode(elementOf(type), given as number)[0]);
  const isSmall = typeof given === "bigint" && Number.isFinite(Number(given)) && BigInt(Number(given)) === given;
  return isSmall || typeof given === "boolean" ? Number(given) : (given as Value);
}

export function holds(values: ValueSet, value: Value): boolean {
  return values.some((piece) => {
    if ("is" in piece) return Object.is(piece.is, value);
    if ("test" in piece) return isTrue(piece.test(value as never));
    return typeof value !== "string" && value >= piece.from && value <= piece.to;
  });
}

function isIntegral(type: SignalType | undefined): type is SignalType {
  return type?.kind === "bits" || type?.kind === "signed";
}

/** Rounded, but not onto a whole number or ∞: `Number.MIN_VALUE`, `1 + 1e-9` and `Number.MAX_VALUE` mean to leave those out. */
function floatEnd(end: Bound, type: SignalType): Bound {
  const rounded = valueOf(end, type) as number;
  const isLandmark = !Number.isFinite(rounded) || (Number.isInteger(rounded) && !Number.isInteger(Number(end)));
  return isLandmark ? end : rounded;
}

function rangeOf(given: BinRange, type?: SignalType): { from: Bound; to: Bound } {
  checkOptionKeys("a range", given, ["from", "to", "each"], RangeError);
  if (given.from === undefined && given.to === undefined) throw new RangeError("a range needs from or to");
  const [from, to] = [given.from ?? -Infinity, given.to ?? Infinity].map((end) => {
    if (typeof end !== "bigint" && (typeof end !== "number" || Number.isNaN(end))) {
      throw new RangeError(`a range cannot end at ${show(end)}`);
    }
    return type?.kind === "float" ? floatEnd(end, type) : end;
  });
  if (from > to) throw new RangeError(`the range from ${from} to ${to} is empty`);
  if (!type || type.kind === "float") return { from, to };
  const [least, most] = integerRange(type).map((code) => decodeLane(type, BigInt.asUintN(type.width, code)));
  if (to < least || from > most) {
    throw new RangeError(`${describeType(elementOf(type))} has no value from ${from} to ${to}`);
  }
  return { from: from < least ? least : from, to: to > most ? most : to };
}

export function valueSetOf(given: BinValues, type?: SignalType): ValueSet {
  if (Array.isArray(given)) return given.flatMap((one) => valueSetOf(one, type));
  if (typeof given === "function") return [{ test: given }];
  if (typeof given !== "object" || given === null) return [{ is: valueOf(given, type) }];
  if ((given as BinRange).each) throw new RangeError("each is for a range that is a bin's whole definition");
  return [rangeOf(given as BinRange, type)];
}

/** Undefined unless both ends are whole and there are not too many. */
function wholeValues({ from, to }: { from: Bound; to: Bound }, type?: SignalType): Value[] | undefined {
  if ([from, to].some((end) => typeof end === "number" && !Number.isInteger(end))) return undefined;
  const count = BigInt(to) - BigInt(from) + 1n;
  return count > MOST_BINS ? undefined : range(Number(count)).map((k) => valueOf(BigInt(from) + BigInt(k), type));
}

export function namedBins(bins: Readonly<Record<string, BinValues>>, type?: SignalType): Bin[] {
  checkObject("bins", bins, RangeError);
  return Object.entries(bins).flatMap(([name, given]) =>
    explained(`the bin ${name}`, () => {
      if (!(given as BinRange | undefined)?.each) {
        const values = valueSetOf(given, type);
        if (values.length === 0) throw new RangeError("it has no values");
        return [{ name, values }];
      }
      const values = wholeValues(rangeOf(given as BinRange, type), type);
      if (!values) throw new RangeError(`each needs whole ends, and at most ${MOST_BINS} values`);
      return values.map((is) => ({ name: `${name}[${is}]`, values: [{ is }] }));
    }),
  );
}

function floatClasses(type: SignalType): Bin[] {
  const normal = 2 ** (1 - exponentBias(type));
  const classes = (sign: 1 | -1, mark: string): Bin[] => [
    { name: `${mark}0`, values: [{ is: sign * 0 }] },
    { name: `${mark}subnormal`, values: [{ test: (x: number) => sign * x > 0 && sign * x < normal }] },
    { name: `${mark}normal`, values: [{ test: (x: number) => sign * x >= normal && sign * x < Infinity }] },
    { name: `${mark}infinity`, values: [{ is: sign * Infinity }] },
  ];
  return [...classes(-1, "-").reverse(), ...classes(1, "+"), { name: "NaN", values: [{ is: NaN }] }];
}

/** A bin for each value or, as in SystemVerilog, 64 equal ranges. A float has one for each class. */
export function automaticBins(type: SignalType): Bin[] {
  if (type.kind === "float") return floatClasses(type);
  const [least, most] = integerRange(type);
  const count = most - least < MOST_AUTOMATIC ? most - least + 1n : MOST_AUTOMATIC;
  const size = (most - least + 1n) / count;
  return range(Number(count)).map((k) => {
    const first = least + BigInt(k) * size;
    const [from, to] = [first, first + size - 1n].map((code) => decodeLane(type, BigInt.asUintN(type.width, code)));
    return size === 1n
      ? { name: `${from}`, values: [{ is: from }] }
      : { name: `${from}..${to}`, values: [{ from, to }] };
  });
}

/** Whether no value is left of a bin, as far as that can be known. */
export function isEmptied({ values }: Bin, excluded: ValueSet, type?: SignalType): boolean {
  if (excluded.length === 0) return false;
  return values.every((piece) => {
    if ("test" in piece) return false;
    if ("is" in piece) return holds(excluded, piece.is);
    if (excluded.some((other) => "from" in other && other.from <= piece.from && other.to >= piece.to)) return true;
    return (isIntegral(type) && wholeValues(piece, type)?.every((value) => holds(excluded, value))) ?? false;
  });
}

/** For comparing definitions. A predicate's text depends on the compiler, so it is left out. */
export function describeValues(values: ValueSet): string {
  return values.map((piece) => ("test" in piece ? "predicate" : Object.values(piece).map(show).join(".."))).join();
}

/** Puts the place in a definition before an error's message. */
export function explained<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw refusedAt(where, error);
  }
}
