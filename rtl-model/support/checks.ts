/** Checks that the options of every call share. */
import { suggest } from "./basics/suggest.js";
import { InputError } from "./errors.js";
import { show } from "./basics/wording.js";

export function checkObject(name: string, value: unknown): asserts value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new InputError(`${name} must be an object, not ${show(value)}`);
  }
}

export function checkOptionKeys(caller: string, options: unknown, known: readonly string[]): void {
  checkObject(`the options of ${caller}`, options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new InputError(`${caller} has no option ${show(unknown)}; ${suggest(unknown, known)}`);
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
