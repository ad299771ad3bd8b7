import { isWhole } from "../basics/numbers.js";

/** What a signal carries: one kind of number, times a lane count. */
export interface SignalType {
  /** `bits` is unsigned; `signed` and `fixed` are two's complement; `float` is laid out as in IEEE 754. */
  readonly kind: "bits" | "signed" | "fixed" | "float";
  /** Bits in one lane. */
  readonly width: number;
  /** Bits below the binary point, which for a float are those of its significand; 0 for integers. */
  readonly fraction: number;
  readonly lanes: number;
}

export const MAX_WIDTH = 65_536;
/** Keeps a fixed-point number's scale within a double's range. */
export const MAX_FRACTION = 512;
export const MAX_LANES = 65_536;

export function requireWhole(what: string, value: number, least: number, most: number): void {
  if (!isWhole(value, least, most)) {
    throw new RangeError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
  }
}

/** V8 may hold a whole number from a division or a logarithm as a double, and would then box that field in every node. */
export function unboxed(whole: number): number {
  return whole | 0;
}

function scalar(kind: SignalType["kind"], width: number, fraction = 0): SignalType {
  requireWhole("the width of a lane", width, 1, MAX_WIDTH);
  requireWhole("the number of fraction bits", fraction, 0, MAX_FRACTION);
  return { kind, width: unboxed(width), fraction: unboxed(fraction), lanes: 1 };
}

export function bits(width: number): SignalType {
  return scalar("bits", width);
}

export function signed(width: number): SignalType {
  return scalar("signed", width);
}

/** A signed number of `width` bits in all, `fraction` of them below the point. */
export function fixed(width: number, fraction: number): SignalType {
  return scalar("fixed", width, fraction);
}

export const bit: SignalType = bits(1);
export const float32: SignalType = scalar("float", 32, 23);
/** IEEE 754 binary16: 5 exponent bits and 10 fraction bits. */
export const float16: SignalType = scalar("float", 16, 10);
/** The high half of a float32: 8 exponent bits and 7 fraction bits. */
export const bfloat16: SignalType = scalar("float", 16, 7);

export function exponentBits({ width, fraction }: SignalType): number {
  return width - 1 - fraction;
}

export function exponentBias(type: SignalType): number {
  return (1 << (exponentBits(type) - 1)) - 1;
}

/** `lanes` of the element type; any lane count that `element` has is replaced. */
export function vector(lanes: number, element: SignalType): SignalType {
  requireWhole("a lane count", lanes, 1, MAX_LANES);
  return { kind: element.kind, width: element.width, fraction: element.fraction, lanes: unboxed(lanes) };
}

/** The narrowest unsigned type that holds 0 to `largest`. */
export function bitsFor(largest: number): SignalType {
  if (!Number.isInteger(largest)) throw new RangeError(`bitsFor takes a whole number, not ${largest}`);
  return bits(Math.max(0, largest).toString(2).length);
}

export function isType(value: unknown): value is SignalType {
  return typeof (value as Partial<SignalType> | undefined)?.width === "number";
}

export function elementOf(type: SignalType): SignalType {
  return vector(1, type);
}

export function isSigned(type: SignalType): boolean {
  return type.kind === "signed" || type.kind === "fixed";
}

/** Whether a lane is more than a processor's register holds. */
export function isWide({ width }: SignalType): boolean {
  return width > 64;
}

export function sameElement(a: SignalType, b: SignalType): boolean {
  return a.kind === b.kind && a.width === b.width && a.fraction === b.fraction;
}

export function isNarrowFloat({ kind, width }: SignalType): boolean {
  return kind === "float" && width < 32;
}

export function isFloat32(type: SignalType): boolean {
  return sameElement(type, float32);
}

export function sameType(a: SignalType, b: SignalType): boolean {
  return sameElement(a, b) && a.lanes === b.lanes;
}

export function describeType(type: SignalType): string {
  const { kind, width, fraction, lanes } = type;
  const float = sameElement(type, bfloat16) ? "bfloat16" : `float${width}`;
  const element = kind === "float" ? float : `${kind}(${width}${kind === "fixed" ? `, ${fraction}` : ""})`;
  return lanes === 1 ? element : `${lanes} x ${element}`;
}
