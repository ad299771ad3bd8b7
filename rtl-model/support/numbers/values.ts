import { isWhole } from "../basics/numbers.js";
import { codeToFloat, floatToCode } from "./floats.js";
import { describeType, isSigned, type SignalType } from "./types.js";

/** The bits of each lane, as unsigned numbers. Never changed once made. */
export type Lanes = readonly bigint[];

/** One lane as people write it. Integers wider than 53 bits read back as bigint. */
export type LaneValue = number | bigint | boolean;

/** One value for all lanes, or one for each. */
export type Value = LaneValue | ArrayLike<LaneValue>;

/** The lane's bits as a whole number, with its sign if the type has one. */
export function integerOf(type: SignalType, lane: bigint): bigint {
  return isSigned(type) ? BigInt.asIntN(type.width, lane) : lane;
}

export function integerRange(type: SignalType): [least: bigint, most: bigint] {
  const count = 1n << BigInt(type.width);
  return isSigned(type) ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** What `toFixed(type)` gives: the nearest value, ties to even, clamped to the type's range; 0 for NaN. */
export function roundToFixed({ width, fraction }: SignalType, value: number): number {
  const end = 2 ** (width - 1);
  const code = Math.max(-end, Math.min(end - 1, value * 2 ** fraction)) || 0;
  // Doubles from 2^52 up are whole, so the sum rounds to nearest even.
  return (code + 1.5 * 2 ** 52 - 1.5 * 2 ** 52) / 2 ** fraction;
}

function encodeLane(type: SignalType, value: LaneValue): bigint {
  if (!["number", "bigint", "boolean"].includes(typeof value)) throw new RangeError(`${String(value)} is not a number`);
  if (type.kind === "float") return BigInt(floatToCode(type, Number(value)));
  const scaled = typeof value === "bigint" ? value << BigInt(type.fraction) : Number(value) * 2 ** type.fraction;
  // Most constants are small, and need no range worked out in BigInt.
  if (isWhole(scaled, 0, 2 ** Math.min(31, type.width - 1) - 1)) return BigInt(scaled);
  const [least, most] = integerRange(type);
  if ((typeof scaled === "number" && !Number.isInteger(scaled)) || scaled < least || scaled > most) {
    const isInRange = scaled >= least && scaled <= most;
    const nearest = isInRange
      ? ` exactly; the nearest value is ${Math.round(Number(scaled)) / 2 ** type.fraction}`
      : "";
    throw new RangeError(`${value} does not fit ${describeType({ ...type, lanes: 1 })}${nearest}`);
  }
  return BigInt.asUintN(type.width, BigInt(scaled));
}

/** Floats are rounded; any other value that the type cannot hold exactly is refused. */
export function encode(type: SignalType, value: Value): Lanes {
  if (typeof value !== "object") return new Array<bigint>(type.lanes).fill(encodeLane(type, value));
  if (value.length !== type.lanes) throw new RangeError(`${value.length} values do not fit ${describeType(type)}`);
  return Array.from(value, (lane) => encodeLane(type, lane));
}

export function decodeLane(type: SignalType, lane: bigint): number | bigint {
  if (type.kind === "float") return codeToFloat(type, Number(lane));
  const integer = integerOf(type, lane);
  if (type.kind === "fixed") return Number(integer) / 2 ** type.fraction;
  return type.width > 53 ? integer : Number(integer);
}

export function isUniform(lanes: Lanes): boolean {
  return lanes.every((lane) => lane === lanes[0]);
}

/** Lanes are stored in 32-bit words, the low word first. */
export function wordsPerLane(type: SignalType): number {
  return (type.width + 31) >> 5;
}

export function lanesToWords(type: SignalType, lanes: Lanes): Uint32Array {
  const perLane = wordsPerLane(type);
  if (perLane === 1) return Uint32Array.from(lanes, Number);
  if (perLane === 2) return new Uint32Array(BigUint64Array.from(lanes).buffer);
  return Uint32Array.from({ length: lanes.length * perLane }, (_, word) =>
    Number(BigInt.asUintN(32, lanes[Math.floor(word / perLane)] >> BigInt(32 * (word % perLane)))),
  );
}

export function wordsToLanes(type: SignalType, words: Uint32Array): Lanes {
  const perLane = wordsPerLane(type);
  if (perLane === 1) return Array.from(words, BigInt);
  if (perLane === 2) return Array.from(new BigUint64Array(words.slice().buffer));
  return Array.from({ length: words.length / perLane }, (_, lane) =>
    words.subarray(lane * perLane, (lane + 1) * perLane).reduceRight((high, word) => (high << 32n) | BigInt(word), 0n),
  );
}

export function wordsFor(bits: number): number {
  return Math.ceil(bits / 32);
}

function isAligned({ lanes, width }: SignalType): boolean {
  return lanes === 1 || width % 32 === 0;
}

/** From a word boundary for each lane to one flat vector, as in Verilog. */
export function packed(type: SignalType, words: Uint32Array): Uint32Array {
  if (isAligned(type)) return words;
  const all = wordsToLanes(type, words).reduceRight((high, lane) => (high << BigInt(type.width)) | lane, 0n);
  return Uint32Array.from({ length: wordsFor(type.lanes * type.width) }, (_, k) =>
    Number(BigInt.asUintN(32, all >> BigInt(32 * k))),
  );
}

/** The inverse of `packed`. */
export function unpacked(type: SignalType, words: Uint32Array): Uint32Array {
  if (isAligned(type)) return words;
  const all = words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  const { lanes, width } = type;
  return lanesToWords(
    type,
    Array.from({ length: lanes }, (_, k) => BigInt.asUintN(width, all >> BigInt(width * k))),
  );
}
