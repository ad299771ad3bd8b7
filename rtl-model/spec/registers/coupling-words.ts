/** J and h as the words that DMA carries, for the host that writes them and the fast engine that reads them. */
import { type NumericSettings, numericsOf } from "../design/numerics.js";
import { dspRound, floatToWord, packFloat, roundToFloat, unpackFloat } from "../../support/numbers/floats.js";
import { roundToFixed } from "../../support/numbers/values.js";

type Conversion = (value: number) => number;

/** To the nearest value that J memory holds. Integer codes keep a range that is symmetric about 0. */
export function roundCoupling(settings: NumericSettings): Conversion {
  const { coupling } = numericsOf(settings);
  if (coupling.kind === "float") return (value) => roundToFloat(coupling, value);
  const most = 2 ** (coupling.width - 1) - 1;
  return (value) => Math.sign(value) * Math.min(most, Math.round(Math.abs(value))) + 0;
}

export function roundField(settings: NumericSettings): Conversion {
  const { field } = numericsOf(settings);
  return field.kind === "float" ? dspRound : (value) => roundToFixed(field, value);
}

/** For a J of at most 16 bits. */
export function encodeCoupling(settings: NumericSettings): Conversion {
  const { coupling } = numericsOf(settings);
  const mask = 2 ** coupling.width - 1;
  return coupling.kind === "float" ? (value) => packFloat(coupling, value) : (value) => value & mask;
}

/** What the MACs take a slot's bits for. */
export function decodeCoupling(settings: NumericSettings, bipolar: boolean): Conversion {
  const { coupling, oneBit } = numericsOf(settings);
  if (oneBit) return (word) => word || (bipolar ? -1 : 0);
  if (coupling.kind === "float") return (word) => unpackFloat(coupling, word);
  const unused = 32 - coupling.width;
  return (word) => (word << unused) >> unused;
}

export function encodeField(settings: NumericSettings): Conversion {
  const { field } = numericsOf(settings);
  return field.kind === "float" ? floatToWord : (value) => (value * 2 ** field.fraction) >>> 0;
}
