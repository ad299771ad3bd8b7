/** Bit-exact comparisons: −0 is not 0, and NaN is NaN. */
import { inspect, isDeepStrictEqual } from "node:util";
import { isList } from "../../rtl-model/support/checks.js";
import { EXIT, SbmError } from "../../rtl-model/support/errors.js";

/** Something was not as a bench expected. */
export class Mismatch extends SbmError {
  override readonly name = "Mismatch";
  readonly exitStatus = EXIT.failed;

  constructor(
    /** A signal's path or the bench's own words, then the first lane or field that differs. */
    readonly subject: string,
    readonly expected: unknown,
    readonly actual: unknown,
    /** The signals to put first in the waveform. */
    readonly signals: readonly string[] = [],
  ) {
    super(`${subject}: expected ${show(expected)}, got ${show(actual)}${whereWideDiffer(expected, actual)}`);
  }
}

function isWide(value: unknown): value is bigint {
  return typeof value === "bigint" && (value >= 2n ** 64n || value < -(2n ** 63n));
}

function whereWideDiffer(a: unknown, b: unknown): string {
  if (typeof a !== "bigint" || typeof b !== "bigint" || !(isWide(a) || isWide(b))) return "";
  const differing = a ^ b;
  return `; the lowest bit that differs is ${(differing & -differing).toString(2).length - 1}`;
}

export function show(value: unknown): string {
  if (isWide(value)) return value < 0n ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
  return value === undefined ? "nothing" : inspect(value, { breakLength: Infinity, compact: true, maxArrayLength: 16 });
}

type Difference = [place: string, expected: unknown, actual: unknown];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

function isPlain(value: object): boolean {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function isPending(value: unknown): boolean {
  return typeof value === "object" && typeof (value as Partial<PromiseLike<unknown>> | null)?.then === "function";
}

/** 1, 1n and true are the same bits. */
function plain(value: unknown): unknown {
  const fits = typeof value === "boolean" || (typeof value === "bigint" && Number.isSafeInteger(Number(value)));
  return fits ? Number(value) : value;
}

function firstDifference(expected: unknown, actual: unknown): Difference | undefined {
  if (isPending(expected) || isPending(actual)) throw new TypeError("a promise cannot be compared; await it first");
  if (isList(expected) && isList(actual)) {
    if (expected.length !== actual.length) return [".length", expected.length, actual.length];
    for (let k = 0; k < expected.length; k++) {
      const inner = firstDifference(expected[k], actual[k]);
      if (inner) return [`[${k}]${inner[0]}`, inner[1], inner[2]];
    }
    return undefined;
  }
  if (isRecord(expected) && isRecord(actual)) {
    // Their entries are not keys, so any two would seem equal.
    if (Symbol.iterator in expected || Symbol.iterator in actual) {
      return firstDifference(entriesOf(expected), entriesOf(actual));
    }
    const keys = new Set([...Object.keys(expected), ...Object.keys(actual)]);
    // Nor has a buffer or a date any.
    if (keys.size === 0 && !isDeepStrictEqual(expected, actual) && ![expected, actual].every(isPlain)) {
      return ["", expected, actual];
    }
    for (const key of keys) {
      const inner = firstDifference(expected[key], actual[key]);
      if (inner) return [`.${key}${inner[0]}`, inner[1], inner[2]];
    }
    return undefined;
  }
  return Object.is(plain(expected), plain(actual)) ? undefined : ["", expected, actual];
}

function entriesOf(collection: object): unknown[] {
  return Array.from(collection as Iterable<unknown>);
}

/** Compares numbers, arrays, typed arrays and records, and names the first element that differs. */
export function expectEqual(subject: string, actual: unknown, expected: unknown, signals?: readonly string[]): void {
  const difference = firstDifference(expected, actual);
  if (difference) throw new Mismatch(subject + difference[0], difference[1], difference[2], signals);
}

/** For what is not an equality. `claim` says what should be so. */
export function expectThat(claim: string, holds: boolean): asserts holds {
  if (!isTrue(holds)) throw new Mismatch(claim, true, false);
}

/** Plain JavaScript would take a signal, a promise or a misplaced message for true. */
export function isTrue(condition: unknown): boolean {
  if (!condition || ["boolean", "number", "bigint"].includes(typeof condition)) return Boolean(condition);
  const found = typeof condition === "object" ? `a ${condition.constructor?.name}` : show(condition);
  throw new TypeError(`a condition is true or false, not ${found}`);
}
