/** Floats as plain numbers and as bits. No BigInt, since hosts convert millions of values. */
import { exponentBias, type SignalType } from "./types.js";

const asFloat = new Float32Array(1);
const asWord = new Uint32Array(asFloat.buffer);

export const QUIET_NAN = 0x7fc00000;
/** The bits of a float32's significand, the hidden one included. */
export const FLOAT32_DIGITS = 24;
const SMALLEST_NORMAL = 2 ** -126;

/** Rounds to binary32, to nearest with ties to even. Every NaN becomes the one quiet NaN. */
export function floatToWord(value: number): number {
  if (Number.isNaN(value)) return QUIET_NAN;
  asFloat[0] = value;
  return asWord[0];
}

export function wordToFloat(word: number): number {
  asWord[0] = word;
  return asFloat[0];
}

/** Rounds an exact result to float32 as the DSP block does, which counts a subnormal as a zero of the same sign. */
export function dspRound(exact: number): number {
  const rounded = Math.fround(exact);
  return Math.abs(rounded) < SMALLEST_NORMAL ? rounded * 0 : rounded;
}

export function infinityCode({ width, fraction }: SignalType): number {
  return (-1 >>> (33 - width)) & (-1 << fraction);
}

export function quietNaNCode(type: SignalType): number {
  return infinityCode(type) | (1 << (type.fraction - 1));
}

/** How far the type's exponent field lies below float32's for the same number, in its place in a float32. */
export function exponentOffset(type: SignalType): number {
  return (127 - exponentBias(type)) << 23;
}

function subnormalStep(type: SignalType): number {
  return wordToFloat(exponentOffset(type) + (1 << 23)) / (1 << type.fraction);
}

/** IEEE 754's bits for a value, which is rounded to float32 first. Subnormals are kept. */
export function floatToCode(type: SignalType, value: number): number {
  const word = floatToWord(value);
  if (type.width === 32) return word;
  if (word === QUIET_NAN) return quietNaNCode(type);
  const sign = (word >>> 31) << (type.width - 1);
  const size = (word & 0x7fffffff) - exponentOffset(type);
  // Doubles from 2^52 up are whole, so the sum rounds to nearest even.
  if (size < 1 << 23) return sign | (Math.abs(wordToFloat(word)) / subnormalStep(type) + 2 ** 52 - 2 ** 52);
  const dropped = 23 - type.fraction;
  const rounded = (size + (1 << (dropped - 1)) - 1 + ((size >>> dropped) & 1)) >>> dropped;
  return sign | Math.min(rounded, infinityCode(type));
}

/** IEEE 754's value for some bits, subnormals included. */
export function codeToFloat(type: SignalType, code: number): number {
  if (type.width === 32) return wordToFloat(code);
  const sign = code >>> (type.width - 1) ? -1 : 1;
  const size = code & (-1 >>> (33 - type.width));
  if (size >= infinityCode(type)) return size === infinityCode(type) ? sign * Infinity : NaN;
  if (size < 1 << type.fraction) return sign * size * subnormalStep(type);
  return sign * wordToFloat((size << (23 - type.fraction)) + exponentOffset(type));
}

function flushCode(type: SignalType, code: number): number {
  return code & infinityCode(type) ? code : (code & (1 << (type.width - 1))) >>> 0;
}

/**
 * The bits that the circuit's `toFloat(type)` gives for a float32: IEEE 754's rounding to nearest even, after which a
 * subnormal becomes a zero of its sign. A subnormal float32 counts as zero to begin with.
 */
export function packFloat(type: SignalType, value: number): number {
  return flushCode(type, floatToCode(type, dspRound(value)));
}

/** The number that the circuit's operators take these bits for: a subnormal is a zero of its sign. */
export function unpackFloat(type: SignalType, code: number): number {
  return codeToFloat(type, flushCode(type, code));
}

/** The number that the circuit's `toFloat(type)` gives for a float32. */
export function roundToFloat(type: SignalType, value: number): number {
  return codeToFloat(type, packFloat(type, value));
}
