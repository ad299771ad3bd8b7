/** Checks that the options of every call share. */
import { suggest } from "./basics/suggest.js";
import { InputError } from "./errors.js";
import { show } from "./basics/wording.js";

type ErrorClass = new (message: string) => Error;

export function checkObject(name: string, value: unknown, Refusal: ErrorClass = InputError): asserts value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new Refusal(`${name} must be an object, not ${show(value)}`);
  }
}

/**
 * Plain JavaScript would drop a misspelt key unseen, and do something else than was meant. `owner` is what takes the
 * options, or else says what one of the keys is called.
 */
export function checkOptionKeys(
  owner: string | { readonly key: string },
  options: unknown,
  known: readonly string[],
  Refusal: ErrorClass = InputError,
): void {
  const isNamed = typeof owner === "string";
  checkObject(isNamed ? `the options of ${owner}` : `the ${owner.key}s`, options, Refusal);
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const cause = isNamed ? `${owner} has no option` : `unknown ${owner.key}`;
    throw new Refusal(`${cause} ${show(key)}; ${suggest(key, known)}`);
  }
}

export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw new InputError(`unknown ${name} ${show(value)}; ${suggest(String(value), choices)}`);
}

export function checkCount(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${show(value)}`);
}

export function checkBoolean(name: string, value: unknown, Refusal: ErrorClass = InputError): void {
  if (typeof value !== "boolean") throw new Refusal(`${name} must be true or false, not ${show(value)}`);
}

const MOST_SECONDS = 1e6;

export function checkTimeout(seconds: unknown): void {
  if (typeof seconds === "number" && seconds > 0 && seconds <= MOST_SECONDS) return;
  throw new InputError(`timeout must be more than 0 and at most ${MOST_SECONDS} seconds, not ${show(seconds)}`);
}

export function checkCallbacks(callbacks: Record<string, unknown>, signal: AbortSignal | undefined): void {
  for (const [name, callback] of Object.entries(callbacks)) {
    if (callback !== undefined && typeof callback !== "function") {
      throw new InputError(`${name} must be a function, not ${show(callback)}`);
    }
  }
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new InputError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  signal?.throwIfAborted();
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
