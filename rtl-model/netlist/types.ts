/** What a signal carries: one kind of number, times a lane count. */
export interface SignalType {
  /** `bits` is unsigned; `signed` and `fixed` are two's complement; `float` is IEEE 754 binary32. */
  readonly kind: "bits" | "signed" | "fixed" | "float";
  /** Bits in one lane. */
  readonly width: number;
  /** Bits below the binary point; 0 unless `fixed`. */
  readonly fraction: number;
  readonly lanes: number;
}

export const MAX_WIDTH = 64;
export const MAX_LANES = 65_536;

export function requireWhole(what: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
  }
}

function scalar(kind: SignalType["kind"], width: number, fraction = 0): SignalType {
  requireWhole("the width of a lane", width, 1, MAX_WIDTH);
  requireWhole("the number of fraction bits", fraction, 0, MAX_WIDTH);
  return { kind, width, fraction, lanes: 1 };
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
export const float32: SignalType = scalar("float", 32);

/** `lanes` of the element type; any lane count that `element` has is replaced. */
export function vector(lanes: number, element: SignalType): SignalType {
  requireWhole("a lane count", lanes, 1, MAX_LANES);
  return { ...element, lanes };
}

/** The narrowest unsigned type that holds 0 to `largest`. */
export function bitsFor(largest: number): SignalType {
  return bits(Math.max(0, largest).toString(2).length);
}

export function elementOf(type: SignalType): SignalType {
  return vector(1, type);
}

export function isSigned(type: SignalType): boolean {
  return type.kind === "signed" || type.kind === "fixed";
}

export function sameElement(a: SignalType, b: SignalType): boolean {
  return a.kind === b.kind && a.width === b.width && a.fraction === b.fraction;
}

export function sameType(a: SignalType, b: SignalType): boolean {
  return sameElement(a, b) && a.lanes === b.lanes;
}

export function describeType({ kind, width, fraction, lanes }: SignalType): string {
  const element = kind === "float" ? `float${width}` : `${kind}(${width}${kind === "fixed" ? `, ${fraction}` : ""})`;
  return lanes === 1 ? element : `${lanes} x ${element}`;
}
