/** TE's operations in any format. Floats round as the DSP does; fixed point rounds to nearest even and saturates. */
import type { Design } from "../../spec/design/design.js";
import { numericsOf } from "../../spec/design/numerics.js";
import { bits, concat, fixed, type Signal, type SignalType } from "../../toolchain/hdl/index.js";
import { sameElement } from "../../support/numbers/types.js";

/** Each takes its operator's latency and gives the type of x, unless told another. A single lane serves all. */
export interface Arithmetic {
  times(a: Signal, b: Signal, type?: SignalType): Signal;
  plus(a: Signal, b: Signal, type?: SignalType): Signal;
  minus(a: Signal, b: Signal, type?: SignalType): Signal;
}

export function convert(value: Signal, type: SignalType): Signal {
  if (sameElement(value.type, type)) return value;
  if (type.kind === "float") return value.toFloat(type);
  if (value.type.kind === "float") return value.toFixed(type);
  return (value.type.fraction > type.fraction ? value.round(type.fraction) : value).saturate(type);
}

/** Two fixed-point values in the narrowest type that holds both. */
export function commonFormat(a: Signal, b: Signal): [Signal, Signal] {
  const fraction = Math.max(a.type.fraction, b.type.fraction);
  const whole = Math.max(a.type.width - a.type.fraction, b.type.width - b.type.fraction);
  return [a.extend(fixed(whole + fraction, fraction)), b.extend(fixed(whole + fraction, fraction))];
}

export function arithmeticOf(design: Design): Arithmetic {
  const { state, isFixed } = numericsOf(design);
  const operator =
    (name: "mul" | "add" | "sub", latency: number) =>
    (a: Signal, b: Signal, type: SignalType = state): Signal => {
      const lanes = Math.max(a.type.lanes, b.type.lanes);
      const prepared = !isFixed ? [convert(a, type), convert(b, type)] : name === "mul" ? [a, b] : commonFormat(a, b);
      const [left, right] = prepared.map((value) => (value.type.lanes < lanes ? value.broadcast(lanes) : value));
      return convert(left[name](right), type).delay(latency);
    };
  const { mulLatency, addLatency } = design;
  return { times: operator("mul", mulLatency), plus: operator("add", addLatency), minus: operator("sub", addLatency) };
}

export function beyondWalls(x: Signal): Signal {
  return x.type.kind === "float" ? x.abs().gt(1) : x.gt(1).or(x.lt(-1));
}

/** Whether a value is as large as its type allows: for a float, infinite or NaN. */
export function atLimit(value: Signal): Signal {
  const { kind, width, fraction } = value.type;
  if (kind === "float") return value.abs().lt(Infinity).not();
  const largest = (2 ** (width - 1) - 1) / 2 ** fraction;
  return value.ge(largest).or(value.le(-largest));
}

/** What J multiplies: x, or in a discrete design its sign as −1, 0 or 1. */
export function driveOf(design: Design, x: Signal): Signal {
  const { discrete, drive } = numericsOf(design);
  if (!discrete) return x;
  const negative = x.lt(0);
  return concat(negative, negative.or(x.gt(0))).reinterpret(drive);
}

/** A drive as an operand of the sums, which are float32 in every float format. */
export function widenDrive(design: Design, drive: Signal): Signal {
  const { isFixed, discrete, control } = numericsOf(design);
  if (isFixed) return drive;
  if (!discrete) return convert(drive, control);
  // The exponent of 1.0 is seven ones, and that of 0 none.
  const exponent = concat(drive.bit(0), ...Array<Signal>(6).fill(drive.bit(0)));
  return concat(drive.isNegative(), exponent.extend(bits(31)).shl(23)).reinterpret(control);
}
