/** Conversions among the integer and fixed-point types, built from the primitive operators. */
import { describeType, fixed, isSigned, type SignalType } from "../../support/numbers/types.js";
import { integerRange } from "../../support/numbers/values.js";
import { ElaborationError, typesOf } from "./errors.js";
import type { Operand, Signal } from "./signal.js";

function integerBits(type: SignalType): number {
  return type.width - type.fraction - (isSigned(type) ? 1 : 0);
}

/** The same bits as a whole number, so that literals compare with its raw code. */
function asWhole(type: SignalType): SignalType {
  return { ...type, kind: isSigned(type) ? "signed" : "bits", fraction: 0 };
}

/** A mux. The public one cannot be imported here, since `Signal` imports this file. */
export function choose(select: Signal, whenHigh: Operand, whenLow: Signal): Signal {
  return whenLow.apply("mux", whenLow.type, [select, whenLow.matching("mux", whenHigh), whenLow]);
}

export function truncate(signal: Signal, to: SignalType): Signal {
  if (to.kind === "float") throw new ElaborationError(`${typesOf(signal.node)}; use toFloat() to make it a float`);
  const dropped = signal.type.fraction - to.fraction;
  if (dropped < 0) return signal.bitsAs(to).shl(-dropped);
  return dropped < signal.type.width ? signal.bitsAs(to, dropped) : signal.shr(dropped).bitsAs(to);
}

export function extend(signal: Signal, to: SignalType): Signal {
  const from = signal.type;
  if (to.fraction < from.fraction || integerBits(to) < integerBits(from) || (isSigned(from) && !isSigned(to))) {
    throw new ElaborationError(`${typesOf(signal.node)}, which ${describeType(to)} cannot hold`, {
      hint: "narrow it with truncate() or saturate()",
    });
  }
  return truncate(signal, to);
}

export function saturate(signal: Signal, to: SignalType): Signal {
  const code = signal.reinterpret(asWhole(signal.type));
  const dropped = BigInt(signal.type.fraction - to.fraction);
  const [least, most] = integerRange(to);
  const [leastCode, mostCode] = integerRange(code.type);
  // The range of source codes whose value, rounded down, the new type holds.
  const lowest = -(-least << dropped);
  const highest = dropped >= 0n ? ((most + 1n) << dropped) - 1n : most >> -dropped;

  let result = truncate(signal, to).reinterpret(asWhole(to));
  if (highest < mostCode) result = choose(code.gt(highest), most, result);
  if (lowest > leastCode) result = choose(code.lt(lowest), least, result);
  return result.reinterpret(to);
}

export function round(signal: Signal, fraction: number): Signal {
  const { kind, width } = signal.type;
  const dropped = signal.type.fraction - fraction;
  if (kind !== "fixed" || !Number.isInteger(dropped) || fraction < 0 || dropped < 1 || dropped >= width) {
    throw new ElaborationError(`cannot round to ${fraction} fraction bits: ${typesOf(signal.node)}`);
  }
  const kept = signal.bitsAs(fixed(width - dropped + 1, fraction), dropped);
  const half = signal.bit(dropped - 1);
  const odd = signal.bit(dropped);
  const up = half.and(dropped === 1 ? odd : odd.or(signal.slice(0, dropped - 1).ne(0)));
  return kept.addWrap(up.bitsAs(kept.type));
}
