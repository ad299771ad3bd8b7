/** Conversions to and from floats. */
import { infinityCode } from "../../support/numbers/floats.js";
import {
  bits,
  describeType,
  exponentBias,
  exponentBits,
  float32,
  sameElement,
  signed,
  type SignalType,
} from "../../support/numbers/types.js";
import { integerRange } from "../../support/numbers/values.js";
import { choose } from "./conversions.js";
import { ElaborationError, typesOf } from "./errors.js";
import type { Signal } from "./signal.js";

const MAX_CONVERTED_WIDTH = 32;

function toFloat32(signal: Signal): Signal {
  const { kind, width, fraction } = signal.type;
  if (kind === "float") return width === 32 ? signal : signal.apply("fconvert", float32, [signal]);
  if (width > MAX_CONVERTED_WIDTH) {
    throw new ElaborationError(`toFloat takes at most ${MAX_CONVERTED_WIDTH} bits, but ${typesOf(signal.node)}`);
  }
  if (kind !== "fixed") return signal.apply("toFloat", float32, [signal]);
  return toFloat32(signal.bitsAs(signed(width))).mul(2 ** -fraction);
}

export function toFloat(signal: Signal, to: SignalType): Signal {
  if (to.kind !== "float") throw new ElaborationError(`toFloat makes a float, not ${describeType(to)}`);
  if (sameElement(signal.type, to)) return signal;
  const wide = toFloat32(signal);
  return to.width === 32 ? wide : wide.apply("fconvert", to, [wide]);
}

/** The float's size in steps of 2^-fraction, rounded to nearest even, for sizes with 0 to `word.width` whole bits. */
function roundedSize(float: Signal, wholeBits: Signal, word: SignalType): Signal {
  const { fraction } = float.type;
  const significand = float
    .slice(0, fraction)
    .bitsAs(word)
    .or(2 ** fraction)
    .shl(word.width - 1 - fraction);
  const kept = significand.shr(wholeBits.matching("toFixed", word.width).subWrap(wholeBits));
  const rest = significand.shl(wholeBits);
  const up = rest.or(kept.and(1)).gt(2 ** (word.width - 1));
  return kept.addWrap(up.bitsAs(word));
}

export function toFixed(signal: Signal, to: SignalType): Signal {
  const from = signal.type;
  if (from.kind !== "float") {
    throw new ElaborationError(`toFixed takes a float, but ${typesOf(signal.node)}`, {
      hint: "convert other types with extend(), round(), truncate() or saturate()",
    });
  }
  if (to.kind === "float" || to.width > MAX_CONVERTED_WIDTH) {
    throw new ElaborationError(
      `toFixed makes a fixed-point number or integer of at most ${MAX_CONVERTED_WIDTH} bits, not ${describeType(to)}`,
    );
  }
  const word = bits(Math.max(to.width, from.fraction + 1));
  const exponent = signal.slice(from.fraction, exponentBits(from));
  const wholeBits = exponent.bitsAs(signed(10)).addWrap(to.fraction + 1 - exponentBias(from));
  const size = roundedSize(signal, wholeBits.slice(0, 6), word);

  const unsigned = signal.slice(0, from.width - 1);
  const negative = signal.isNegative();
  const [least, most] = integerRange(to);
  const limit = choose(negative, -least, size.matching("toFixed", most));
  const tooLarge = unsigned.eq(infinityCode(from)).or(wholeBits.gt(to.width)).or(size.gt(limit));
  const vanishes = exponent
    .eq(0)
    .or(wholeBits.isNegative())
    .or(unsigned.gt(infinityCode(from)));
  const clamped = choose(vanishes, 0, choose(tooLarge, limit, size));
  return choose(negative, clamped.not().addWrap(1), clamped).bitsAs(to);
}
